package dev.binderwatch.growth;

import static dev.binderwatch.growth.Parameters.GRADUAL_SHARE;
import static dev.binderwatch.growth.Parameters.HOUR;

import java.util.stream.IntStream;

/** What became of a rise that was judged a leak. */
public enum RiseOutcome {
    RISING,
    /** Too little has been seen since to say. */
    UNCLEAR,
    /** The counter gave back what it had gained. */
    CAME_DOWN,
    /** It never rose by degrees: steps of load and garbage had lined up. */
    STEPPED,
    /** It slowed down by degrees and levelled off, as a cache does. */
    FILLED,
    /** It kept its pace until it ended, as a leak does whose test phase is over. */
    STOPPED;

    /** A counter that keeps less than this share of a rise has given it back. */
    private static final double KEPT_SHARE = 2.0 / 3;

    /** So many readings in a row, so that one bad one decides nothing. */
    private static final int CONFIRMING_READINGS = 3;

    /** A rise is over when, for the last third of its time, it had less than this share of its pace. */
    private static final double ENDED_PACE = 1.0 / 3;

    /** Its shape is judged over so many times its length. What the counter does later says nothing about it. */
    private static final double LOOKED_AT = 3;

    /** What has by now become of a rise that the test no longer finds. This value is what was last known of it. */
    public RiseOutcome then(Series series, FloorRise found, Load load) {
        if (disproves()) {
            return this;
        }
        if (load.confirmed()) {
            return this == STOPPED || hasEnded(series, found) ? STOPPED : UNCLEAR;
        }
        double kept = found.baseline() + found.rise() * KEPT_SHARE;
        if (series.last() < kept) {
            return IntStream.range(0, CONFIRMING_READINGS).allMatch(back -> series.before(back) < kept)
                    ? CAME_DOWN
                    : this == RISING ? UNCLEAR : this;
        }
        double horizon = found.from() + LOOKED_AT * found.seconds();
        // Garbage on a step of load can look like a stopped leak at first, so the shape is judged again up to the
        // horizon.
        if (this == STOPPED) {
            return series.time(series.size() - 2) > horizon ? STOPPED : shape(series, found, load, horizon);
        }
        return hasEnded(series, found) ? shape(series, found, load, horizon) : UNCLEAR;
    }

    private static RiseOutcome shape(Series series, FloorRise found, Load load, double horizon) {
        int last = Math.min(series.size() - 2, series.indexAt(found.from() + found.seconds()) + 1);
        int plateau =
                Floor.under(series, last, series.size() - 1, Fit.COARSE, 0).median();
        if (new KeptCounts(series, last, plateau).gradual(series.indexAt(found.from()))
                < GRADUAL_SHARE * found.rise()) {
            return STEPPED;
        }
        Floor floor = Floor.under(
                series, series.indexAt(found.from() - found.seconds() / 2), series.indexAt(horizon), 3 * Fit.FINE, 0);
        double middle = found.from() + found.seconds() / 2;
        // The larger the rise, the less likely it is a cache, and the better the curve has to fit.
        double odds = found.rise() / load.slow(series.lowest(0));
        return Levelling.CORNER.deviation(floor, middle) <= odds * Levelling.CURVE.deviation(floor, middle)
                ? STOPPED
                : FILLED;
    }

    public boolean disproves() {
        return this == CAME_DOWN || this == STEPPED || this == FILLED;
    }

    private static boolean hasEnded(Series series, FloorRise found) {
        double lately = (series.lastTime() - found.from()) / 3;
        Fit recent = Fit.since(series, series.indexAt(series.lastTime() - lately));
        return recent != null
                && recent.slope() + recent.error() / recent.seconds() <= ENDED_PACE * found.ratePerHour() / HOUR;
    }
}
