package dev.binderwatch.growth;

/** The numbers that several parts of the growth test share. Each of the others stands beside the rule that uses it. */
public final class Parameters {
    public static final double HOUR = 3_600;

    /** The slowest cycle of healthy load. Over a part of a day, that load can look nearly straight. */
    public static final double DAY = 24 * HOUR;

    /** The longest that healthy load rises evenly: garbage for two hours, a warm-up for three, and a margin. */
    public static final double LONGEST_RAMP = 4 * HOUR;

    /** With fewer readings, one step of load that was read on its way up could look like steady growth. */
    public static final int FEWEST_READINGS = 5;

    /** Healthy load may rise by this many times what it was seen to give back. */
    public static final double FALL_MARGIN = 1.5;

    /** Batches have stopped coming once the wait for the next is this many times the longest so far. */
    public static final double OVERDUE = 1.5;

    /** What caches and the time of day can add to a small counter. A larger one can double. */
    static final int SLOW_LOAD = 1_200;

    /** This share of a leak comes gradually and stays. A leak under a daily wave shows no more than a third. */
    static final double GRADUAL_SHARE = 0.25;

    private Parameters() {}
}
