package dev.binderwatch.growth;

/**
 * How much a healthy device can add to a counter.
 *
 * @param ordinary a smaller rise is not worth waiting for, however straight it is
 * @param largest the most that healthy load adds in one steady rise
 * @param roughly the same for a rise that is not straight
 * @param confirmed true if another counter shows that the objects have leaked and are still there. A rise is then a leak
 *     whatever its shape
 * @param accepted no smaller rise is a leak, because the user has accepted one like it; 0 if there is none
 */
public record Load(int ordinary, int largest, int roughly, boolean confirmed, int accepted) {
    public Load(int ordinary, int largest, int roughly) {
        this(ordinary, largest, roughly, false, 0);
    }

    public static Load of(int ordinary, int largest) {
        return new Load(ordinary, largest, largest);
    }

    /** What caches and the time of day can add to a counter at that level. */
    double slow(int baseline) {
        return Math.min(largest, Math.max(Parameters.SLOW_LOAD, baseline));
    }

    public Load atMost(int objects) {
        return new Load(
                Math.min(ordinary, objects),
                Math.min(largest, objects),
                Math.min(roughly, objects),
                confirmed,
                Math.min(accepted, objects));
    }

    /** For a limit that may or may not apply: a straight rise is held to it, and a rough one is not. */
    public Load straightAtMost(int objects) {
        return new Load(Math.min(ordinary, objects), Math.min(largest, objects), roughly, confirmed, accepted);
    }

    /**
     * This load for a process that holds {@code level} objects. One that holds several times the ordinary rise is allowed
     * as many times the load, up to {@code most}.
     */
    public Load scaledTo(int level, Load most) {
        double times = Math.max(1, (double) level / ordinary);
        return of((int) Math.min(most.ordinary, times * ordinary), (int) Math.min(most.largest, times * largest));
    }

    public Load withOrdinary(int objects) {
        return new Load(objects, largest, roughly, confirmed, accepted);
    }

    /** With the same margin as load that was seen falling. */
    public Load withAccepted(int objects) {
        return new Load(ordinary, largest, roughly, confirmed, (int) (Parameters.FALL_MARGIN * objects));
    }

    public Load asConfirmed() {
        return new Load(ordinary, largest, roughly, true, 0);
    }
}
