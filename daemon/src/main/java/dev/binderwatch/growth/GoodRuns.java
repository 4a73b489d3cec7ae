package dev.binderwatch.growth;

import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The test against baselines: has a counter's floor risen further than it did in good runs, by more than those differ
 * among themselves? What they all do, such as a warm-up, is subtracted first.
 *
 * @param floors the counter in each good run; at least one
 * @param accepted the largest gain of a floor that the user has accepted as the new normal; 0 if there is none
 * @param replaced the floors of the good runs before that change, which still show how much runs differ
 */
public record GoodRuns(List<SavedFloor> floors, int accepted, List<SavedFloor> replaced) {
    private static final int BLOCKS = Fit.FINE;

    /** Of an even rise. Twelve blocks have eleven moves between them, and the two largest are taken for steps. */
    private static final double COUNTED_SHARE = (BLOCKS - 3.0) / BLOCKS;

    /** So many objects more than in good runs are too few to call a leak, however alike those were. */
    public static final double LEAST_EXCESS = 50;

    /** For load that no good run happened to show. It is divided by their number. */
    private static final double UNSEEN_LOAD = 100;

    /** One step of load is never a leak. A second counts beyond this size, which is divided by the number of good runs. */
    private static final double UNSEEN_STEP = 900;

    /** A run that is up to this much longer than the good ones is still compared with them from its start. */
    private static final double OVERRUN = 1.25;

    /**
     * What the good runs lead one to expect of a stretch of this run.
     *
     * @param from when the stretch begins, in device seconds
     * @param edges of its blocks, in seconds since then
     * @param usual the floor in each block
     * @param threshold how far the floor may rise beyond that by degrees
     * @param runs how many good runs say so
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared, and never leaves this class
    private record Expected(double from, double[] edges, double[] usual, double threshold, int runs) {
        double seconds() {
            return edges[BLOCKS];
        }
    }

    public static GoodRuns of(SavedFloor floor, boolean accepted) {
        Series series = floor.series();
        return new GoodRuns(
                List.of(floor), accepted && series.size() > 0 ? Math.max(0, Measures.gain(series, 0)) : 0, List.of());
    }

    public GoodRuns and(GoodRuns others) {
        return new GoodRuns(
                Stream.concat(floors.stream(), others.floors.stream()).toList(),
                Math.max(accepted, others.accepted),
                replaced);
    }

    public GoodRuns inPlaceOf(GoodRuns earlier) {
        return new GoodRuns(floors, accepted, earlier.floors);
    }

    /** A run's floor less the mean of the good runs at the same times. Each of those keeps its last value after its end. */
    public Series beyond(SavedFloor run) {
        List<Series> good = floors.stream()
                .map(SavedFloor::series)
                .filter(each -> each.size() > 0)
                .toList();
        Series own = run.series();
        Series beyond = new Series();
        for (int i = 0; i < own.size(); i++) {
            double time = own.time(i);
            double usual = good.stream()
                    .mapToInt(each -> each.value(each.indexAt(time)))
                    .average()
                    .orElse(0);
            beyond.add(time, own.value(i) - (int) usual);
        }
        return beyond;
    }

    /** The rise beyond that of the good runs, if it is a leak. */
    public @Nullable FloorRise judge(Series series, double runStart) {
        Expected expected = expect(series, runStart);
        if (expected == null) {
            return null;
        }
        // The last block runs to the present, so that what has just been freed does not count.
        double[] floor = blocks(block -> lowest(
                series,
                expected.from + expected.edges[block],
                block == BLOCKS - 1 ? Double.POSITIVE_INFINITY : expected.from + expected.edges[block + 1]));
        double[] excess = blocks(block -> floor[block] - expected.usual[block]);
        // A counter that had nothing to give back has not leaked by staying level where the good runs fell.
        double endsAbove = expected.from == runStart ? excess[BLOCKS - 1] : 0;
        if (Math.min(rise(excess, expected.runs), Math.max(rise(floor, expected.runs), endsAbove))
                <= expected.threshold) {
            return null;
        }
        double block = expected.seconds() / BLOCKS;
        double perHour = Math.max(
                requireNonNullElse(Pace.since(series(excess, block), 0), 0.0),
                rise(excess, expected.runs) * Parameters.HOUR / expected.seconds());
        int now = lowest(series, series.lastTime() - block, Double.POSITIVE_INFINITY);
        int rise = (int) (perHour * expected.seconds() / Parameters.HOUR);
        return new FloorRise(expected.from, Math.max(0, now - rise), now, perHour, true);
    }

    /** The slowest even leak, in objects an hour, that would be over the threshold by now; null if there is no threshold yet. */
    public @Nullable Double detectablePerHour(Series series, double runStart) {
        Expected expected = expect(series, runStart);
        return expected == null ? null : expected.threshold / COUNTED_SHARE * Parameters.HOUR / expected.seconds();
    }

    private @Nullable Expected expect(Series series, double runStart) {
        SavedFloor typical = floors.stream()
                .sorted(Comparator.comparingDouble(SavedFloor::seconds))
                .toList()
                .get((floors.size() - 1) / 2);
        double elapsed = series.lastTime() - runStart;
        double lateStart = Math.max(0, series.time(0) - runStart);
        boolean aligned = lateStart <= elapsed / BLOCKS && elapsed <= OVERRUN * typical.seconds();
        double step = typical.stepSeconds();
        long steps = Math.round(Math.min(typical.seconds(), aligned ? elapsed : elapsed - lateStart) / step);
        if (steps < BLOCKS) {
            return null;
        }
        double[] edges = IntStream.rangeClosed(0, BLOCKS)
                .mapToDouble(edge -> step * Math.round((double) edge * steps / BLOCKS))
                .toArray();
        Expected fromStart = aligned ? atTheSameTimes(runStart, edges) : null;
        return fromStart != null ? fromStart : atAnyTime(series.lastTime() - edges[BLOCKS], edges);
    }

    /** The threshold comes from how far each good run differs from the mean of the others. */
    private @Nullable Expected atTheSameTimes(double from, double[] edges) {
        List<double[]> runs = fromTheStart(floors, edges);
        if (runs.isEmpty()) {
            return null;
        }
        // A change that was just accepted is in one run only, which has no other to differ from.
        List<double[]> earlier = runs.size() == 1 ? fromTheStart(replaced, edges) : List.of();
        double[] sum = sum(runs);
        double threshold = threshold(differences(earlier.isEmpty() ? runs : earlier), runs.size());
        return new Expected(from, edges, blocks(block -> sum[block] / runs.size()), threshold, runs.size());
    }

    private static List<double[]> fromTheStart(List<SavedFloor> runs, double[] edges) {
        return runs.stream()
                .flatMap(floor -> Stream.ofNullable(window(floor, 0, edges)))
                .toList();
    }

    private static double[] sum(List<double[]> runs) {
        return blocks(block -> runs.stream().mapToDouble(run -> run[block]).sum());
    }

    /** Each run less the mean of the others. A run that stands alone counts whole. */
    private static List<double[]> differences(List<double[]> runs) {
        double[] sum = sum(runs);
        int others = Math.max(1, runs.size() - 1);
        return runs.stream()
                .map(run -> blocks(block -> run[block] - (sum[block] - run[block]) / others))
                .toList();
    }

    /**
     * For a process that started during the run, or a run that has outlasted the good ones. No time in those stands for
     * this stretch, so the threshold is the highest that any one stretch of them sets.
     */
    private @Nullable Expected atAnyTime(double from, double[] edges) {
        OptionalDouble threshold = floors.stream()
                .flatMap(floor -> DoubleStream.iterate(0, start -> start < floor.seconds(), start -> start + edges[1])
                        .boxed()
                        .flatMap(start -> Stream.ofNullable(window(floor, start, edges))))
                .mapToDouble(window -> threshold(List.of(window), 1))
                .max();
        return threshold.isEmpty() ? null : new Expected(from, edges, new double[BLOCKS], threshold.getAsDouble(), 1);
    }

    /** Healthy load that falls could as well have risen, so both count. */
    private static double threshold(List<double[]> differences, int runs) {
        double squares = 0;
        double moves = 0;
        for (double[] difference : differences) {
            squares += Math.pow(Math.max(gradualRise(difference), gradualRise(blocks(block -> -difference[block]))), 2);
            moves += IntStream.range(1, BLOCKS)
                    .mapToDouble(block -> Math.abs(difference[block] - difference[block - 1]))
                    .average()
                    .orElseThrow();
        }
        return LEAST_EXCESS
                + Math.sqrt(squares / differences.size())
                + 2 * moves / differences.size()
                + UNSEEN_LOAD / runs;
    }

    /**
     * Null if the stretch goes beyond the good run, or most of its blocks are empty. An empty block takes its neighbour's
     * value: the process was not running, or its table was too quiet to report.
     */
    private static double @Nullable [] window(SavedFloor floor, double start, double[] edges) {
        TreeMap<Integer, Integer> lows = new TreeMap<>();
        for (int block = 0; block < BLOCKS; block++) {
            Integer low = floor.lowest(start + edges[block], start + edges[block + 1]);
            if (low != null) {
                lows.put(block, low);
            }
        }
        if (2 * lows.size() < BLOCKS || start + edges[BLOCKS - 1] >= floor.seconds()) {
            return null;
        }
        return blocks(block ->
                requireNonNullElse(lows.floorEntry(block), lows.firstEntry()).getValue());
    }

    /** A value holds until the next reading, as it does in history, from which baselines are saved. */
    private static int lowest(Series series, double from, double to) {
        int first = series.indexAt(from);
        return IntStream.range(first, Math.max(first + 1, series.indexFrom(to)))
                .map(series::value)
                .min()
                .orElseThrow();
    }

    /** What came by degrees, or in so few and large stairs that the second largest has to count. */
    private static double rise(double[] blocks, int runs) {
        return Math.max(gradualRise(blocks), new KeptCounts(series(blocks, 1)).gradual(0, true) - UNSEEN_STEP / runs);
    }

    private static int gradualRise(double[] blocks) {
        return new KeptCounts(series(blocks, 1)).gradual(0);
    }

    private static Series series(double[] blocks, double blockSeconds) {
        Series series = new Series();
        IntStream.range(0, BLOCKS).forEach(block -> series.add(block * blockSeconds, (int) Math.round(blocks[block])));
        return series;
    }

    private static double[] blocks(IntToDoubleFunction value) {
        return IntStream.range(0, BLOCKS).mapToDouble(value).toArray();
    }
}
