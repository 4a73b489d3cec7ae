package dev.binderwatch.growth;

import static dev.binderwatch.growth.Parameters.DAY;
import static dev.binderwatch.growth.Parameters.FEWEST_READINGS;
import static dev.binderwatch.growth.Parameters.HOUR;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The test by time: over some stretch that ends now, has the floor risen steadily by more than healthy load adds? */
public final class FloorAnalysis {
    /** Each stretch that is tried is this much longer than the last. */
    private static final double LONGER = 1.25;

    /** A few readings rise evenly if each move has this share of their mean pace. */
    private static final double EVEN_MOVE = 0.64;

    /** A known leak goes on while a new fit has this share of the rate and the rise that were last found. */
    private static final double STILL_THE_LEAK = 0.8;

    /** A stretch with less than this share of the pace of the time before it is the tail of a filling cache. */
    private static final double SLOWER_THAN_BEFORE = 0.64;

    /** A rise is undecided only if this share of its length, or a day for a younger one, would decide it. */
    private static final double LONGEST_WAIT_SHARE = 1.0 / 12;

    private final Series series;
    private final Load load;
    private final KeptCounts kept;

    /** The counter's largest fall, however brief the load. */
    private final int swing;

    private @Nullable Fit leak;
    private @Nullable TestedRise undecided;

    private FloorAnalysis(Series series, Load load) {
        this.series = series;
        this.load = load;
        kept = new KeptCounts(series);
        swing = Falls.of(series, 0).largest();
    }

    /**
     * Null while the counter is within its load.
     *
     * @param known the leak that the last judgement found, which needs less evidence to go on than a new one to start
     */
    public static @Nullable TestedRise judge(Series series, Load load, @Nullable FloorRise known) {
        int latest = series.size() - FEWEST_READINGS;
        if (latest < 0) {
            return tooFewReadings(series, load);
        }
        if (series.last() - series.lowest(0) < Thresholds.least(load, Double.POSITIVE_INFINITY)) {
            return null;
        }
        FloorAnalysis judge = new FloorAnalysis(series, load);
        // Objects from before the counter was last zero have not leaked, and the move up from zero is an app's start.
        int earliest = Math.min(latest, series.lastEmpty() + 1);
        int outgrown = series.lastAtMost(series.last() - load.largest());
        if (outgrown >= 0 && outgrown < latest) {
            judge.examine(Math.max(earliest, outgrown));
            judge.examine(outgrown + 1);
        }
        for (int first = latest; first > earliest; ) {
            judge.examine(first);
            double longer = LONGER * (series.lastTime() - series.time(first));
            first = Math.min(first - 1, series.indexAt(series.lastTime() - longer));
        }
        judge.examine(earliest);
        if (known != null) {
            judge.follow(known);
        }
        if (judge.leak != null) {
            return new TestedRise(judge.leak.asRise(series, true), 0);
        }
        FloorRise inSteps = load.confirmed() && known == null ? Measures.pileUp(series, load.largest()) : null;
        return inSteps != null ? new TestedRise(inSteps, 0) : judge.undecided;
    }

    /** Three or four readings cannot show a leak. If they rise evenly they do not rule one out, and the rise is undecided. */
    private static @Nullable TestedRise tooFewReadings(Series series, Load load) {
        int moves = series.size() - 1;
        int rise = series.last() - series.value(0);
        double seconds = series.lastTime() - series.time(0);
        boolean even = IntStream.range(0, moves)
                .allMatch(i -> series.value(i + 1) - series.value(i)
                        >= EVEN_MOVE * rise * (series.time(i + 1) - series.time(i)) / seconds);
        if (moves < 2 || rise < load.ordinary() || !even) {
            return null;
        }
        double toOutgrow = seconds * (load.largest() - rise) / rise;
        return new TestedRise(
                new FloorRise(series.time(0), series.value(0), series.last(), rise * HOUR / seconds, false),
                Math.max(Math.min(toOutgrow, DAY), seconds / moves * (FEWEST_READINGS - series.size())));
    }

    /** The slowest leak, in objects an hour, that would be found had it run since {@code from}. */
    public static @Nullable Double detectablePerHour(Series series, Load load, double from) {
        int first = series.indexFrom(from);
        Fit fit = first == series.size() ? null : Fit.since(series, first);
        if (fit == null) {
            return null;
        }
        double seconds = series.lastTime() - series.time(first);
        // If the floor has fallen in that time, a leak would first have had to make up for the fall.
        double needed = new FloorAnalysis(series, load).thresholds(seconds).forLeak(fit, seconds)
                + Math.max(0, -fit.slope() * seconds);
        return needed * HOUR / seconds;
    }

    private Thresholds thresholds(double seconds) {
        return new Thresholds(load, Falls.of(series, seconds / Fit.COARSE), kept.at(0), seconds < DAY ? 0 : swing);
    }

    private void examine(int first) {
        double seconds = series.lastTime() - series.time(first);
        // A fit may count some of the move that leads into the stretch, so its upper bounds start one reading earlier.
        int before = Math.max(0, first - 1);
        int height = series.last() - kept.at(before);
        if (height < Thresholds.least(load, seconds)) {
            return;
        }
        int gradual = Math.max(kept.gradual(first), kept.gradual(before));
        double mostRise = Math.min(height, gradual / Parameters.GRADUAL_SHARE);
        if (mostRise < Thresholds.least(load, seconds)) {
            return;
        }
        Thresholds thresholds = thresholds(seconds);
        if (height < load.largest() && height < thresholds.seenFalling(seconds)) {
            return;
        }
        for (Fit fit : Fit.all(series, first)) {
            if (fit.rising() && fit.rise() <= mostRise) {
                examine(fit, fit.seconds() < seconds ? thresholds(fit.seconds()) : thresholds);
            }
        }
    }

    private void examine(Fit fit, Thresholds thresholds) {
        boolean longEnough = fit.rise() >= thresholds.forLongRise(fit, fit.seconds());
        if (fit.keptRise() >= thresholds.forLargeRise(fit) || (longEnough && keepsPace(fit))) {
            accept(fit);
        } else if (fit.rise() >= thresholds.forUndecided(fit)
                && (undecided == null || fit.rise() > undecided.climb().rise())
                && keepsPace(fit)) {
            // A rise that needs a longer wait is slower than the leaks that a pass claims to have ruled out.
            double patience = fit.seconds() < DAY ? DAY : fit.seconds() * LONGEST_WAIT_SHARE;
            for (double more = fit.seconds() * LONGEST_WAIT_SHARE; more <= patience; more *= LONGER) {
                if (fit.rise() + fit.slope() * more >= thresholds.forLeak(fit, fit.seconds() + more)) {
                    undecided = new TestedRise(fit.asRise(series, false), more);
                    break;
                }
            }
        }
    }

    private void follow(FloorRise known) {
        Fit fit = Fit.since(series, series.indexAt(known.from()));
        if (fit != null
                && fit.rising()
                && !fit.slowing()
                && Significance.URGENT.metBy(fit)
                && fit.slope() * HOUR >= STILL_THE_LEAK * known.ratePerHour()
                && fit.rise() >= STILL_THE_LEAK * known.rise()) {
            accept(fit);
        }
    }

    /** Of the stretches that show a leak, a large and exact one gives the truest rate. */
    private void accept(Fit fit) {
        if (leak == null || fit.keptRise() / Math.sqrt(fit.error()) > leak.keptRise() / Math.sqrt(leak.error())) {
            leak = fit;
        }
    }

    /** Any short piece of a cache's curve looks straight, so its pace is also compared with that of the piece before it. */
    private boolean keepsPace(Fit fit) {
        if (fit.slowing()) {
            return false;
        }
        Fit before = Fit.of(
                series, series.indexAt(fit.from() - fit.seconds() / 2), series.indexAt(fit.from()), Fit.FINE / 2);
        return before == null
                || fit.slope() >= SLOWER_THAN_BEFORE * before.slope()
                || !Significance.URGENT.metBy(before);
    }
}
