package dev.binderwatch.growth;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A straight line through a floor, by least squares. Where load lifts or drops the floor in one step, the line takes the
 * step too and keeps its slope.
 *
 * @param from when the floor began to move at this pace
 * @param seconds how long it has
 * @param slope objects a second
 * @param rise the objects that came at this pace; steps do not count
 * @param error the standard error of {@code rise}, from the scatter about the line and that scatter's memory
 * @param freedom the degrees of freedom of {@code error}
 * @param lateSlope the slope of the second half, if that is clearly less than the first's; else {@code slope}
 * @param rising whether the floor rises, and its last point has not dropped away from the line
 */
record Fit(
        double from,
        double seconds,
        int baseline,
        double slope,
        double rise,
        double error,
        int freedom,
        double lateSlope,
        boolean rising) {
    /** Enough blocks to learn the scatter from. */
    static final int FINE = 12;
    /** Few enough for a leak that comes in stairs to have a stair in each. */
    static final int COARSE = Parameters.FEWEST_READINGS;

    /** Six or more a day, to follow the wave of day and night. */
    private static final int DAILY = 18;
    /** Turns a median deviation into a standard deviation. */
    private static final double MEDIAN_TO_DEVIATION = 1.4826;
    /** Counts are whole numbers, so no line is known more exactly. */
    private static final double ROUNDING = 0.5;

    /** A move of the floor that is this many deviations off the usual one is a step of load. */
    private static final double STEP_DEVIATIONS = 4;
    /** A line with steps is used only if the floor really gained this share of what its slope claims. */
    private static final double REALLY_GAINED = 0.8;
    /** A rise is slowing if its second half has less than this share of the pace of its first, as a filling cache does. */
    private static final double SLOWING_BELOW = 0.8;

    /** The fits from that reading to the last: fine, coarse and, once there are two days to compare, without the day. */
    static List<Fit> all(Series series, int first) {
        int last = series.size() - 1;
        Floor daily = series.lastTime() - series.time(first) >= 2 * Parameters.DAY
                ? Floor.of(series, first, last, DAILY)
                : null;
        return Stream.of(
                        of(series, first, last, FINE),
                        of(series, first, last, COARSE),
                        daily == null || daily.size() < FINE
                                ? null
                                : of(series, first, last, daily.withoutDay(), new boolean[daily.size()]))
                .filter(Objects::nonNull)
                .toList();
    }

    /** Of those fits, the one with the least noise. */
    static @Nullable Fit since(Series series, int first) {
        return all(series, first).stream()
                .min(Comparator.comparingDouble(Significance.USUAL::noise))
                .orElse(null);
    }

    /** Null if the readings fall into too few blocks. */
    static @Nullable Fit of(Series series, int first, int last, int blocks) {
        if (last - first + 1 < Parameters.FEWEST_READINGS) {
            return null;
        }
        Floor floor = Floor.of(series, first, last, blocks);
        if (floor.size() < Parameters.FEWEST_READINGS) {
            return null;
        }

        Fit stepped = of(series, first, last, floor, steps(floor));
        // A sawtooth fits a steep line with a drop at each collection, although its floor has gained nothing.
        boolean undone = floor.gain() < REALLY_GAINED * stepped.slope * (floor.times[floor.size() - 1] - stepped.from);
        return undone ? of(series, first, last, floor, new boolean[floor.size()]) : stepped;
    }

    /** Marks the points that a step leads to: the moves furthest off the median pace, a third of them at most. */
    private static boolean[] steps(Floor floor) {
        int moves = floor.size() - 1;
        double[] off = new double[moves];
        Arrays.setAll(off, i -> floor.move(i + 1) / floor.interval(i + 1));
        Arrays.sort(off);
        double pace = (off[(moves - 1) / 2] + off[moves / 2]) / 2;
        Arrays.setAll(off, i -> Math.abs(floor.move(i + 1) - pace * floor.interval(i + 1)));
        double[] sorted = off.clone();
        Arrays.sort(sorted);
        int most = Math.min(floor.size() / 3, floor.size() - Parameters.FEWEST_READINGS);
        double threshold = Math.max(
                sorted[moves - 1 - most],
                STEP_DEVIATIONS * Math.max(ROUNDING, MEDIAN_TO_DEVIATION * sorted[moves / 2]));
        boolean[] steps = new boolean[floor.size()];
        int ups = 0;
        int downs = 0;
        for (int i = 0; i < moves; i++) {
            steps[i + 1] = off[i] > threshold;
            ups += steps[i + 1] && floor.move(i + 1) > 0 ? 1 : 0;
            downs += steps[i + 1] && floor.move(i + 1) < 0 ? 1 : 0;
        }
        // Real steps of load go up about as often as down. More drops than that are garbage collections. Taking those
        // for
        // steps would give the line the slope of the garbage, so they stay in the fit.
        for (int i = 1; i <= moves && downs > Math.max(1, ups); i++) {
            steps[i] &= floor.move(i) > 0;
        }
        return steps;
    }

    private static Fit of(Series series, int first, int last, Floor floor, boolean[] steps) {
        int end = floor.size() - 1;
        Line whole = Line.through(floor, steps, 0, end);
        int start = 0;
        while (steps[start + 1]) {
            start++;
        }
        double from = start == 0 ? series.time(first) : floor.times[start];
        double seconds = series.time(last) - from;
        double rise = whole.slope * seconds;
        for (int i = 1; i <= end; i++) {
            double paced = whole.slope * floor.interval(i);
            rise += steps[i] ? Math.max(0, Math.min(floor.move(i), paced)) - (i > start ? paced : 0) : 0;
        }
        // A source that is read seldom, and then often on suspicion, has a long gap in which the rise began.
        double leadIn = first == 0 || start > 0
                ? 0
                : Math.max(
                        0,
                        Math.min(
                                series.value(first) - series.value(first - 1),
                                whole.slope * (from - series.time(first - 1))));
        rise = Math.min(rise + leadIn, series.value(last) - series.lowest(Math.max(0, first - 1)));
        double deviation = Math.max(ROUNDING, Math.sqrt(whole.squares / whole.freedom));
        double memory = Math.max(0, whole.neighbours / Math.max(ROUNDING, whole.squares));
        double error = deviation * seconds / Math.sqrt(whole.spread) * Math.sqrt((1 + memory) / (1 - memory));
        double level = floor.values[start] - whole.slope * (floor.times[start] - from) - leadIn;
        return new Fit(
                from,
                seconds,
                (int) Math.max(0, Math.round(level)),
                whole.slope,
                rise,
                error,
                whole.freedom,
                lateSlope(floor, steps, start, whole.slope),
                whole.slope > 0 && (!steps[end] || floor.move(end) > whole.slope * floor.interval(end) / 2));
    }

    private static double lateSlope(Floor floor, boolean[] steps, int start, double slope) {
        int end = floor.size() - 1;
        Line early = Line.through(floor, steps, start, (start + end + 1) / 2);
        Line late = Line.through(floor, steps, (start + end) / 2, end);
        return early.spread > 0 && late.spread > 0 && late.slope < SLOWING_BELOW * early.slope
                ? Math.min(slope, late.slope)
                : slope;
    }

    /** The rise, had it come at the pace that the floor still has. */
    double keptRise() {
        return rise * lateSlope / slope;
    }

    boolean slowing() {
        return lateSlope < slope;
    }

    FloorRise asRise(Series series, boolean sustained) {
        int floor = (int) Math.min(series.last(), baseline + rise);
        return new FloorRise(from, Math.min(baseline, floor), floor, slope * Parameters.HOUR, sustained);
    }

    /**
     * One slope for the pieces between steps, each with a level of its own.
     *
     * @param spread the sum of squares of the times
     * @param squares the sum of squares of the residuals
     * @param neighbours the sum of products of neighbouring residuals
     */
    private record Line(double slope, double spread, double squares, double neighbours, int freedom) {
        static Line through(Floor floor, boolean[] steps, int first, int last) {
            double[] times = Arrays.copyOfRange(floor.times, first, last + 1);
            double[] values = new double[times.length];
            Arrays.setAll(values, i -> floor.values[first + i]);
            int pieces = 0;
            for (int start = 0, end = 1; end <= times.length; end++) {
                if (end == times.length || steps[first + end]) {
                    centre(times, start, end);
                    centre(values, start, end);
                    start = end;
                    pieces++;
                }
            }
            double spread = 0;
            double product = 0;
            for (int i = 0; i < times.length; i++) {
                spread += times[i] * times[i];
                product += times[i] * values[i];
            }
            double slope = spread > 0 ? product / spread : 0;
            double squares = 0;
            double neighbours = 0;
            double before = 0;
            for (int i = 0; i < times.length; i++) {
                double residual = values[i] - slope * times[i];
                squares += residual * residual;
                neighbours += steps[first + i] ? 0 : residual * before;
                before = residual;
            }
            return new Line(slope, spread, squares, neighbours, times.length - pieces - 1);
        }

        private static void centre(double[] values, int from, int to) {
            double sum = 0;
            for (int i = from; i < to; i++) {
                sum += values[i];
            }
            for (int i = from; i < to; i++) {
                values[i] -= sum / (to - from);
            }
        }
    }
}
