package dev.binderwatch.growth;

import static dev.binderwatch.growth.Parameters.HOUR;

import com.google.common.math.Quantiles;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.jspecify.annotations.Nullable;

/** How fast a counter rises, for the finding, its forecast and its blame. The test does not use it. */
public final class Pace {
    private static final int BLOCKS = 2 * Fit.FINE;

    /** The stretch that shows a leak best may be its last part. Its start is sought so many lengths further back. */
    private static final double LOOK_BACK = 3;

    /** A line that is so many times slower than the floor is of an earlier rise, and has taken this one for steps. */
    private static final double OTHER_RISE = 2;

    /** A rise began in a gap between readings only if this share of it came after the gap. */
    private static final double AFTER_THE_GAP = 0.25;

    private Pace() {}

    /**
     * Of a leak, over its whole life. The test's line leaves out steps, and so also a leak's own stairs. The median slope
     * counts those, and some steps of load with them. The truth is nearer to their mean than to either.
     */
    public static FloorRise ofLeak(Series series, FloorRise leak) {
        double slope = leak.ratePerHour() / HOUR;
        int first = Math.min(series.indexFrom(onset(series, leak.from(), slope)), series.size() - 3);
        double median = medianSlope(Floor.under(series, first, series.size() - 1, BLOCKS, slope));
        if (median > OTHER_RISE * slope) {
            return leak.at(median * HOUR);
        }
        return median <= 0 ? leak : leak.at(Math.sqrt(slope * median) * HOUR);
    }

    /** Of the floor since {@code from}, in objects an hour, or null if nothing was read since. */
    public static @Nullable Double since(Series series, double from) {
        int first = series.indexAt(from);
        int last = series.size() - 1;
        if (first >= last) {
            return null;
        }
        return HOUR * medianSlope(Floor.of(series, beganInGap(series, first) ? first + 1 : first, last, BLOCKS));
    }

    /** A source that is read on suspicion has a long gap before a rise, and then much of the rise in a short time. */
    private static boolean beganInGap(Series series, int first) {
        double next = series.time(first + 1);
        int later = series.last() - series.value(first + 1);
        return next - series.time(first) > series.lastTime() - next
                && later > 0
                && later >= AFTER_THE_GAP * (series.last() - series.value(first));
    }

    /** The corner of the best fit of a floor that is level and then rises. */
    private static double onset(Series series, double from, double slope) {
        double length = series.lastTime() - from;
        Floor floor =
                Floor.under(series, series.indexAt(from - LOOK_BACK * length), series.size() - 1, 3 * Fit.FINE, slope);
        double best = from;
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < BLOCKS; i++) {
            double corner = floor.times[0] + (from + length / 2 - floor.times[0]) * i / BLOCKS;
            SimpleRegression line = new SimpleRegression();
            for (int point = 0; point < floor.size(); point++) {
                line.addData(Math.max(0, floor.times[point] - corner), floor.values[point]);
            }
            if (line.getSumSquaredErrors() < least) {
                least = line.getSumSquaredErrors();
                best = corner;
            }
        }
        return best;
    }

    /** Theil and Sen's: of the slopes between all pairs of points. */
    private static double medianSlope(Floor floor) {
        return Quantiles.median()
                .computeInPlace(IntStream.range(0, floor.size())
                        .boxed()
                        .flatMapToDouble(late -> IntStream.range(0, late)
                                .mapToDouble(early -> ((double) floor.values[late] - floor.values[early])
                                        / (floor.times[late] - floor.times[early])))
                        .toArray());
    }
}
