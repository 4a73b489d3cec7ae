package dev.binderwatch.growth;

/** Every number that decides a judgement. The only other input is the counter's {@link Load}. */
public final class Parameters {
    public static final double HOUR = 3_600;

    /** The longest that healthy load climbs evenly: garbage for two hours, a warm-up for three, and a margin. */
    public static final double LONGEST_RAMP = 4 * HOUR;

    /** The slowest cycle of healthy load. Over a part of it, that load can be nearly straight. */
    public static final double DAY = 24 * HOUR;

    /** Four rises in a row are the fewest that cannot be one step, caught on its way. */
    public static final int FEWEST_READINGS = 5;

    /** The chance, in one look, that a counter's noise passes for a climb. A run has thousands of looks. */
    static final double CHANCE = 1e-4;

    /** The same where waiting is no longer safe: the climb has outgrown all load, or was judged a leak before. */
    static final double CHANCE_WHEN_URGENT = 1e-3;

    /** What caches and the time of day can add to a small counter. A larger one can double. */
    static final int SLOW_LOAD = 1_200;

    /** The share of it that is still allowed for after days, when caches have filled and the day has shown its size. */
    static final double SLOW_LOAD_AFTER_DAYS = 0.5;

    /** A quarter of that load is too little to call a leak, however straight it is. */
    static final double SMALLEST_SHARE = 0.25;

    /** The share of it that small steps, lined up over days, can add to a counter that is not quiet. */
    static final double LINED_UP_STEPS = 0.75;

    /** Load that was seen to give back so many objects may take this many times as much. */
    public static final double FALL_MARGIN = 1.5;

    /** A climb keeps rising while its second half has this share of the pace of its first. A fill does not. */
    static final double KEPT_PACE = 0.8;

    /** A climb of so many times its noise is straight. The load of many owners, added up, is not. */
    static final double STRAIGHT = 10;

    /** A move of the floor that is this many deviations off the usual one is a step of load. */
    static final double STEP_DEVIATIONS = 4;

    /** So much of a rise must have come by degrees and stayed. A leak under a daily wave shows no more than a third. */
    static final double GRADUAL_SHARE = 0.25;

    /** Batches have stopped coming once the wait for the next is this many times the longest so far. */
    public static final double OVERDUE = 1.5;

    private Parameters() {}
}
