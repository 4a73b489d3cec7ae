package dev.binderwatch.growth;

import static dev.binderwatch.growth.Parameters.DAY;
import static dev.binderwatch.growth.Parameters.FALL_MARGIN;
import static dev.binderwatch.growth.Parameters.LONGEST_RAMP;
import static dev.binderwatch.growth.Parameters.SLOW_LOAD;

import com.google.common.primitives.Doubles;

/**
 * How far one counter's floor must rise to be a leak, or to be undecided. Each term is the most that one kind of healthy
 * load could have added, so a rise has to exceed them all.
 *
 * @param falls what this counter's floor was seen to give back
 * @param lowest its lowest reading
 * @param swing its largest fall, however brief the load; 0 for a stretch of less than a day
 */
record Thresholds(Load load, Falls falls, int lowest, int swing) {
    /** A rise below this share of the slow load is too small to call a leak, however straight it is. */
    private static final double SMALLEST_SHARE = 0.25;

    /** Over days, small steps of load can line up to this share of the slow load. */
    private static final double LINED_UP_SHARE = 0.75;

    /** They add up to at most this many times the counter's largest fall, so a quiet counter has none. */
    private static final double LINED_UP_FALLS = 4;

    /** The share of the slow load that is still allowed for after days, when the caches have filled. */
    private static final double SLOW_LOAD_AFTER_DAYS = 0.5;

    /** A rise of this many times its noise is straight. The load of many owners, added up, is not. */
    private static final double STRAIGHT = 10;

    /** No smaller rise of that length is a leak or undecided. This needs no fit, so most counters cost next to nothing. */
    static double least(Load load, double seconds) {
        return Math.max(load.accepted(), Math.min(load.ordinary(), ramp(load, seconds)));
    }

    /** Load that rises evenly and has yet to fall again. The longer a rise has lasted, the less of it can be that. */
    private static double ramp(Load load, double seconds) {
        double smallest = SMALLEST_SHARE * Math.min(load.largest(), SLOW_LOAD);
        return Math.max(smallest, load.largest() * square(Math.min(1, LONGEST_RAMP / seconds)));
    }

    /** For a rise that has kept its pace for so many seconds, which is longer than healthy load does. */
    double forLongRise(Fit fit, double seconds) {
        double linedUp = Math.min(LINED_UP_SHARE * Math.min(load.largest(), SLOW_LOAD), LINED_UP_FALLS * swing);
        double slowLoad = slowLoad(fit, seconds);
        double longNoise = Significance.URGENT.noise(fit);
        return Doubles.max(ramp(load, seconds), seenFalling(seconds), linedUp, slowLoad, longNoise);
    }

    /** Within a day, a rise may be load that was earlier seen falling. After that, such load shows as noise in the fit. */
    double seenFalling(double seconds) {
        return seconds < DAY ? FALL_MARGIN * falls.largest() : 0;
    }

    /** For a rise that is larger than healthy load, however short. One fall may have been a burst, so the second counts. */
    double forLargeRise(Fit fit) {
        double noise = Significance.URGENT.noise(fit);
        double rough = Math.min(load.roughly(), STRAIGHT * noise);
        double fellTwice = FALL_MARGIN * falls.second();
        return Doubles.max(load.largest(), rough, fellTwice, noise);
    }

    double forLeak(Fit fit, double seconds) {
        return Math.min(forLongRise(fit, seconds), forLargeRise(fit));
    }

    /** For a rise that is neither noise nor what the counter has done before, and is as straight as a leak must be. */
    double forUndecided(Fit fit) {
        double fellOnce = FALL_MARGIN * falls.largest();
        double usualNoise = Significance.USUAL.noise(fit);
        double slowAfterDays = slowLoad(fit, Double.POSITIVE_INFINITY);
        return Doubles.max(load.ordinary(), fellOnce, usualNoise, slowAfterDays);
    }

    /**
     * Caches and the time of day bend the floor, and the bend shows as noise. So a large rise may be rough, and a small one
     * must be straight. Over a part of a day they bend it less, and the threshold is higher.
     */
    private double slowLoad(Fit fit, double seconds) {
        return Math.sqrt(
                load.slow(lowest) * Significance.USUAL.noise(fit) * (SLOW_LOAD_AFTER_DAYS + square(DAY / seconds)));
    }

    private static double square(double value) {
        return value * value;
    }
}
