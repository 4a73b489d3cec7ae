package dev.binderwatch.trend;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The three tests for growth. The first tooth of a sawtooth looks exactly like a leak, so a climb is believed either
 * when it has outlasted any tooth ({@link #creep}) or when it is too large to wait for that ({@link #surge}).
 */
public final class Trends {
    /** The longest sawtooth period that must not be taken for a leak. */
    public static final double LONGEST_TOOTH = 2 * Trend.HOUR;

    private static final double[] CREEP_HOURS = {504, 336, 216, 144, 96, 68, 48, 34, 24, 17, 12, 9, 7, 5};
    private static final int SMALLEST_CREEP = 180;
    private static final double LONGEST_RATE = 72 * Trend.HOUR;

    /** Over less than this, a few changes of load can line up by chance, and the floor must rise clear of them. */
    private static final double SHORT_CREEP = 20 * Trend.HOUR;

    private Trends() {}

    /** A steady climb of at least {@code objects}, however quick, that is larger than the counter's known garbage. */
    public static @Nullable Growth surge(Trend trend, int objects) {
        int garbage = trend.likelyGarbage();
        int needed = Math.max(objects + (trend.releases() > 1 ? garbage / 3 : 0), garbage * 5 / 4);
        // A longer climb gives a truer rate, and may slow down more without being a warm-up.
        for (int times = 8; times >= 1; times /= 2) {
            Growth growth = climb(trend, times * needed, times > 1 ? 0.55 : 0.72);
            if (growth != null) {
                return growth;
            }
        }
        Growth ramp = Ramp.of(trend, needed);
        if (ramp != null) {
            return ramp;
        }
        // With large strides, the next reading may already be well past the mark.
        Growth nearly = climb(trend, needed * 2 / 3, 0.8);
        int stride = trend.last() - trend.before(1);
        return nearly != null && nearly.floor() - nearly.baseline() + stride > needed * 6 / 5 ? nearly : null;
    }

    /** A steady, brisk climb of at least {@code objects} in a counter that has never freed much. Worth a mention. */
    public static @Nullable Growth start(Trend trend, int objects) {
        Growth growth = trend.largestRelease() * 4 < objects ? climb(trend, objects, 0.75) : null;
        if (growth == null) {
            return null;
        }
        int readings = trend.size() - trend.indexAt(growth.from());
        boolean brisk = growth.ratePerHour() >= 5 * objects || (readings <= 21 && trend.size() < Trend.CAPACITY / 2);
        return brisk ? new Growth(growth.from(), growth.baseline(), growth.floor(), growth.ratePerHour(), false) : null;
    }

    private static @Nullable Growth climb(Trend trend, int objects, double pace) {
        if (trend.height() < objects) {
            return null;
        }
        int first = trend.size() - 1;
        while (first >= 0 && trend.value(first) > trend.last() - objects) {
            first--;
        }
        // Fewer than four rises in a row could be one step, caught on its way.
        first = Math.min(first, trend.size() - 5);
        if (first < 0 || trend.lastTime() - trend.time(first) > 12 * LONGEST_TOOTH) {
            return null;
        }
        int shown = trend.size() - first > 5 ? trend.pastLeadingGap(first) : first;
        Floor floor = Floor.ofBlocks(trend, shown, 8).upToNow();
        int rise = floor.rise();
        double span = trend.lastTime() - trend.time(shown);
        // A warm-up comes at the start of a process or a test, not after a long calm.
        boolean afterCalm = trend.time(first) - trend.time(0) > Math.max(span, LONGEST_TOOTH / 6);
        boolean steady = floor.size() >= 5
                && trend.last() - Math.min(floor.value(0), trend.value(first)) - floor.loneStep() >= objects * 0.95
                && rise >= objects * 0.4
                && floor.riseWithoutLargest(1) >= rise * 0.58
                && floor.riseWithoutLargest(2) >= rise / 4
                && floor.falls() <= rise / 8
                && floor.pace() >= (afterCalm ? Math.min(pace, 0.5) : pace);
        if (!steady || (trend.size() - shown <= 6 && floor.riseWithoutLargest(3) < rise / 10)) {
            return null;
        }
        double rate = trend.rateFrom(shown);
        // Where the floor explains little of the rise, the rest is a step or a tooth on top of it.
        int stride = Math.min(trend.last() - trend.before(1), rise / 3);
        return rate < 0.76 * (rise - stride) * Trend.HOUR / span
                ? null
                : new Growth(trend.time(shown), trend.value(first), trend.last(), rate, true);
    }

    /** For a pile that is a leak by its size alone: the rate at which its larger part came, if that was seen. */
    public static @Nullable Growth rough(Trend trend) {
        int first = trend.size() - 1;
        while (first > 0 && trend.value(first) > trend.last() - trend.height() * 0.9) {
            first--;
        }
        boolean lately = trend.riseSince((trend.time(first) + trend.lastTime()) / 2) > trend.height() / 5;
        if (trend.size() - first < 3 || trend.height() < SMALLEST_CREEP || !lately) {
            return null;
        }
        double rate = trend.rateFrom(first);
        return rate > 0 ? new Growth(trend.time(first), trend.value(first), trend.last(), rate, true) : null;
    }

    /** Growth that was established goes on, with a rate that gets ever truer, for as long as the floor keeps rising. */
    public static @Nullable Growth continued(Trend trend, Growth known) {
        double from = Math.max(known.from(), trend.lastTime() - LONGEST_RATE);
        int first = trend.indexAt(from);
        if (trend.size() - first < 5) {
            return null;
        }
        double rate = trend.rateFrom(first);
        double span = trend.lastTime() - trend.time(first);
        Floor floor = Floor.ofBlocks(trend, first, 6);
        int lately = floor.value(floor.size() - 1) - floor.value(Math.max(0, floor.size() - 3));
        boolean released = trend.last() < known.floor() - (known.floor() - known.baseline()) / 2;
        if (rate <= 0 || released || lately < rate * span / Trend.HOUR / 12) {
            return null;
        }
        return new Growth(
                known.from(),
                known.baseline(),
                Math.min(trend.last(), (int) FloorLine.under(trend, first).at(trend.lastTime())),
                rate,
                true);
    }

    /** A floor that has risen for hours, by more than it wanders and without levelling off. */
    public static @Nullable Growth creep(Trend trend) {
        // Most counters are back near their lowest within one tooth, and need no closer look.
        if (trend.height() < SMALLEST_CREEP
                || trend.floorHeight(trend.lastTime() - LONGEST_TOOTH) < SMALLEST_CREEP / 2) {
            return null;
        }
        double span = trend.lastTime() - trend.time(0);
        int tried = -1;
        for (double hours : CREEP_HOURS) {
            int first = trend.indexAt(trend.lastTime() - hours * Trend.HOUR);
            if (first != tried && span >= hours * Trend.HOUR * (hours > 5 ? 0.7 : 1)) {
                tried = first;
                Growth growth = creepSince(trend, first);
                if (growth != null) {
                    return growth;
                }
            }
        }
        return null;
    }

    private static @Nullable Growth creepSince(Trend trend, int first) {
        if (trend.size() - first < 5) {
            return null;
        }
        double from = trend.time(first);
        double span = trend.lastTime() - from;
        FloorLine line = FloorLine.under(trend, first);
        double rise = line.slope() * span;
        // The shorter the stretch and the larger the counter, the more it takes.
        double needed = Math.max(SMALLEST_CREEP, line.at(from) / (span < SHORT_CREEP ? 3 : 8))
                * Math.max(1, Math.pow(9 * Trend.HOUR / span, 1.5));
        needed = Math.max(
                needed,
                span < SHORT_CREEP
                        ? 1.5 * trend.largestRelease()
                        : Math.min(3 * SMALLEST_CREEP, 12 * span / Trend.HOUR));
        if (rise < needed || !(risesThroughout(trend, first, rise) || restsOn(line, trend, first, rise))) {
            return null;
        }
        if (rise < 30 * wander(trend, span) || levelsOff(trend, first, rise)) {
            return null;
        }
        int floor = (int) Math.min(trend.last(), line.at(trend.lastTime()));
        return new Growth(from, (int) Math.max(0, line.at(from)), floor, trend.rateFrom(first), true);
    }

    /** Takes at least four separate rises, in any rhythm. */
    private static boolean risesThroughout(Trend trend, int first, double lineRise) {
        Floor floor = Floor.ofBlocks(trend, first, 8);
        int rise = floor.rise();
        return floor.size() >= 5
                && rise > lineRise * 0.7
                && rise < lineRise * 1.1
                && floor.riseWithoutLargest(2) >= rise * 0.45
                && floor.falls() <= rise / 10
                && floor.pace() >= 0.8
                && floor.pace() <= 2
                // A step in its second half can make a warm-up look straight.
                && (floor.steps()[1] <= 0
                        || floor.medianSlope(floor.size() / 2, floor.size() - 1)
                                >= 0.65 * floor.medianSlope(0, floor.size() / 2));
    }

    /** The counter comes back down to the rising line again and again, whatever load lifts it in between. */
    private static boolean restsOn(FloorLine line, Trend trend, int first, double rise) {
        double span = trend.lastTime() - trend.time(first);
        double firstTouch = Double.NaN;
        double lastTouch = Double.NEGATIVE_INFINITY;
        int touches = 0;
        for (int i = first; i < trend.size(); i++) {
            if (trend.value(i) - line.at(trend.time(i)) > rise / 25 || trend.time(i) - lastTouch < span / 12) {
                continue;
            }
            if (touches > 0 && trend.time(i) - lastTouch > span * 0.36) {
                return false;
            }
            firstTouch = touches++ == 0 ? trend.time(i) : firstTouch;
            lastTouch = trend.time(i);
        }
        return touches >= 5 && lastTouch - firstTouch > span * 0.7 && trend.lastTime() - lastTouch < span / 6;
    }

    /** How much the floor moves by itself between stretches: a low quantile, so that steps and phases do not count. */
    private static double wander(Trend trend, double span) {
        int first = trend.indexAt(trend.lastTime() - 4 * span);
        int blocks = (int) Math.min(32, Math.max(8, Math.round(8 * (trend.lastTime() - trend.time(first)) / span)));
        Floor floor = Floor.ofBlocks(trend, first, blocks);
        if (floor.size() < 5) {
            return 0;
        }
        // How far each low lies off the line through its neighbours, which a steady leak does not change.
        double[] bends = new double[floor.size() - 2];
        for (int i = 0; i < bends.length; i++) {
            double share = (floor.time(i + 1) - floor.time(i)) / (floor.time(i + 2) - floor.time(i));
            bends[i] = Math.abs(floor.value(i + 1) - floor.value(i) - share * (floor.value(i + 2) - floor.value(i)));
        }
        Arrays.sort(bends);
        return bends[bends.length / 3];
    }

    /** Any short piece of a long warm-up looks straight; the piece before it, which rose much faster, gives it away. */
    private static boolean levelsOff(Trend trend, int first, double rise) {
        double span = trend.lastTime() - trend.time(first);
        int earlier = trend.indexAt(trend.time(first) - span / 2);
        double earlierSpan = trend.time(first) - trend.time(earlier);
        if (span >= SHORT_CREEP || earlierSpan <= 0) {
            return false;
        }
        double floorThen = FloorLine.under(trend, first).at(trend.time(first));
        return (floorThen - trend.value(earlier)) / earlierSpan > 1.3 * rise / span;
    }
}
