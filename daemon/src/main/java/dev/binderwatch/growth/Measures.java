package dev.binderwatch.growth;

import static dev.binderwatch.growth.Parameters.HOUR;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Figures of a series outside the test by time: for comparing counters, and for counts that are leaks by their size. */
public final class Measures {
    /** A rise is taken to begin at this share of its height, and to end as far below its top. */
    private static final double EDGE_SHARE = 0.1;

    /** A smaller pile has no rate worth telling. */
    private static final int SMALLEST_PILE = 300;

    /** A batch is of like size if it has this share of the largest. */
    private static final double LIKE_SIZE = 0.8;

    /** A gain came in batches if those of like size make up this share of it. */
    private static final double IN_BATCHES = 0.8;

    /** However restless a counter is, this share of its pile counts as leaked. */
    private static final double LEAST_LEAKED_SHARE = 2.0 / 3;

    private Measures() {}

    /** How far the floor has risen since {@code from}, by whatever moves. */
    public static int gain(Series series, double from) {
        int first = series.indexAt(from);
        return first == series.size() - 1 ? 0 : (int) coarseFloor(series, first).gain();
    }

    private static Floor coarseFloor(Series series, int first) {
        return Floor.under(series, first, series.size() - 1, Fit.COARSE, 0);
    }

    /** How far the floor has risen since {@code from}. One step counts as none, and so does what garbage could do. */
    public static int lift(Series series, double from) {
        int first = series.indexAt(from);
        if (series.last() <= series.lowest(first)) {
            return 0;
        }
        Floor floor = coarseFloor(series, first);
        double largest = 0;
        for (int point = 1; point < floor.size(); point++) {
            largest = Math.max(largest, floor.move(point));
        }
        boolean oneStep = floor.size() >= Fit.COARSE - 1 && largest > floor.gain() * (Fit.COARSE - 1) / Fit.COARSE;
        double blockSeconds = (series.lastTime() - series.time(first)) / Fit.COARSE;
        return oneStep || floor.gain() <= Falls.of(series, blockSeconds).second() ? 0 : (int) floor.gain();
    }

    /**
     * What the counter has gained and kept since {@code from}, if that came in two or more batches of like size that have not
     * stopped coming; else 0. A cache fills by degrees, steps of load differ in size, and garbage is given back.
     */
    public static int gainInBatches(Series series, double from) {
        int first = series.indexFrom(from);
        if (series.size() - first < Parameters.FEWEST_READINGS) {
            return 0;
        }
        KeptCounts kept = new KeptCounts(series);
        double pause = (series.lastTime() - series.time(first)) / (2 * Fit.FINE);
        List<Integer> batches = new ArrayList<>();
        List<Double> starts = new ArrayList<>();
        double began = Double.NEGATIVE_INFINITY;
        for (int i = first + 1; i < series.size(); i++) {
            int move = kept.at(i) - kept.at(i - 1);
            if (series.time(i) - began <= pause) {
                batches.set(batches.size() - 1, batches.get(batches.size() - 1) + move);
            } else if (move > 0) {
                began = series.time(i);
                batches.add(move);
                starts.add(began);
            }
        }
        int largest = batches.stream().reduce(0, Math::max);
        int[] large = IntStream.range(0, batches.size())
                .filter(i -> batches.get(i) >= LIKE_SIZE * largest)
                .toArray();
        int alike = IntStream.of(large).map(batches::get).sum();
        double longestWait = IntStream.range(1, large.length)
                .mapToDouble(i -> starts.get(large[i]) - starts.get(large[i - 1]))
                .max()
                .orElse(0);
        int gain = series.last() - kept.at(first);
        return large.length > 1
                        && series.lastTime() - starts.get(large[large.length - 1]) <= Parameters.OVERDUE * longestWait
                        && alike >= IN_BATCHES * gain
                        && Falls.of(series, 0).largest() < largest / 2
                ? gain
                : 0;
    }

    /** The part of a pile, gained in so many seconds, that the counter's own load does not explain: two thirds at least. */
    public static int beyondLoad(Series series, int pile, double seconds) {
        return (int) Math.max(
                pile * LEAST_LEAKED_SHARE,
                pile - Falls.of(series, seconds / Fit.FINE).second());
    }

    /** The floor's way up from then to its highest point, or null if it has none. */
    public static @Nullable FloorRise climbSince(Series series, double from) {
        int first = series.indexAt(from);
        Floor floor = Floor.under(series, first, series.size() - 1, 2 * Fit.FINE, 0);
        int highest = IntStream.of(floor.values).max().orElseThrow();
        int rise = highest - floor.values[0];
        int top = 0;
        while (floor.values[top] < highest - EDGE_SHARE * rise) {
            top++;
        }
        return top == 0
                ? null
                : new FloorRise(
                        floor.times[0],
                        floor.values[0],
                        highest,
                        HOUR * (floor.values[top] - floor.values[0]) / (floor.times[top] - floor.times[0]),
                        false);
    }

    /** How the larger part of a pile came, if that was seen and has not long ended. */
    public static @Nullable FloorRise pileUp(Series series) {
        return pileUp(series, SMALLEST_PILE);
    }

    static @Nullable FloorRise pileUp(Series series, double leastHeight) {
        int height = series.last() - series.lowest(0);
        int first = series.lastAtMost(series.lowest(0) + EDGE_SHARE * height);
        double from = series.time(first);
        boolean lately = series.riseSince((from + series.lastTime()) / 2) > 2 * EDGE_SHARE * height;
        Double rate = series.size() - first > 2 && lately && height >= leastHeight ? Pace.since(series, from) : null;
        return rate == null || rate <= 0 ? null : new FloorRise(from, series.value(first), series.last(), rate, true);
    }
}
