package dev.binderwatch.repeat;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/** The changes of a series that stand far out from the rest: a burst, a singleton, an app's start or death. */
final class Jumps {
    /** How many standard deviations that takes. */
    private static final double DEVIATIONS = 4;

    /** One object more or less is the least that a count can move, and never a jump. */
    private static final double LEAST_DEVIATION = 0.5;

    /** For normal noise, the standard deviation over the median distance from the median. */
    private static final double DEVIATION_PER_MEDIAN = 1.48;

    /** Jumps in more than one round of so many are how the series moves, and stay in. */
    private static final int ROUNDS_PER_JUMP = 5;

    private Jumps() {}

    /** The smallest change that stands out from noise of that standard deviation. */
    static double far(double deviation) {
        return DEVIATIONS * Math.max(LEAST_DEVIATION, deviation);
    }

    /** The series without the readings that jump up and come straight down again. */
    static RoundSeries withoutBursts(RoundSeries series) {
        double[] surprise = surprises(series);
        double median = new Median()
                .evaluate(IntStream.of(series.steps())
                        .mapToDouble(step -> Math.abs(surprise[step]))
                        .toArray());
        double far = far(DEVIATION_PER_MEDIAN * median);
        List<Integer> bursts = IntStream.range(1, surprise.length - 1)
                .filter(index -> surprise[index] >= far && surprise[index + 1] <= -far)
                .boxed()
                .toList();
        return bursts.size() > series.steps().length / ROUNDS_PER_JUMP
                ? series
                : series.keeping(index -> !bursts.contains(index));
    }

    /** The most steps that each stand far out from all the rest. */
    static List<Integer> in(RoundSeries series) {
        double[] surprise = surprises(series);
        List<Integer> largestFirst = IntStream.of(series.steps())
                .boxed()
                .sorted(Comparator.comparingDouble(step -> -Math.abs(surprise[step])))
                .toList();
        for (int count = largestFirst.size() / ROUNDS_PER_JUMP; count > 0; count--) {
            double variance = largestFirst.stream()
                    .skip(count)
                    .mapToDouble(step -> surprise[step] * surprise[step])
                    .average()
                    .orElse(0);
            double far = far(Math.sqrt(variance));
            double ordinary = largestFirst.stream()
                    .skip(count)
                    .mapToDouble(step -> Math.abs(series.change(step)) / (double) series.roundsIn(step))
                    .average()
                    .orElse(0);
            // In a walk that happens to go up, a step down stands out, but is no larger than the others.
            if (largestFirst.stream()
                    .limit(count)
                    .allMatch(
                            step -> Math.abs(surprise[step]) >= far && Math.abs(series.change(step)) > 2 * ordinary)) {
                return largestFirst.subList(0, count);
            }
        }
        return List.of();
    }

    /** By index, how much more a step changed than is usual; 0 where there is no step. */
    private static double[] surprises(RoundSeries series) {
        double usual = series.usualChange();
        double[] surprise = new double[series.points().size()];
        for (int step : series.steps()) {
            surprise[step] = series.change(step) - usual * series.roundsIn(step);
        }
        return surprise;
    }
}
