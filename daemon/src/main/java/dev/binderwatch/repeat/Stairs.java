package dev.binderwatch.repeat;

import dev.binderwatch.growth.Parameters;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.stream.IntStream;

/** A leak that comes in batches: steps of one size that come back every so many rounds, and stay. */
final class Stairs {
    /** Steps are alike if the smallest has this share of the largest. */
    private static final double ALIKE = 0.75;

    /** Two singletons may be alike by chance, but so many are not alike and evenly spaced. One more needs no even spacing. */
    private static final int STEPS_OF_A_LEAK = 3;

    private Stairs() {}

    /** {@link RoundGrowth#NONE} if the series has no such steps. */
    static RoundGrowth in(RoundSeries series) {
        return IntStream.of(series.steps())
                .map(series::change)
                .distinct()
                .mapToObj(size -> withStepsUpTo(size, series))
                .max(Comparator.comparing(RoundGrowth::outcome).thenComparing(RoundGrowth::perRound))
                .orElse(RoundGrowth.NONE);
    }

    private static RoundGrowth withStepsUpTo(int largest, RoundSeries series) {
        int[] steps = IntStream.of(series.steps())
                .filter(step -> series.change(step) <= largest && series.change(step) >= ALIKE * largest)
                .toArray();
        int[] rest = IntStream.of(series.steps())
                .map(series::change)
                .filter(change -> change < ALIKE * largest)
                .toArray();
        if (steps.length < 2 || rest.length < steps.length) {
            return RoundGrowth.NONE;
        }
        double size = IntStream.of(steps).map(series::change).average().orElseThrow();
        double noise = Math.sqrt(IntStream.of(rest)
                .mapToDouble(change -> (double) change * change)
                .average()
                .orElseThrow());
        int[] rounds = IntStream.of(steps)
                .map(step -> series.points().get(step).round())
                .toArray();
        IntSummaryStatistics gaps = IntStream.range(1, rounds.length)
                .map(i -> rounds[i] - rounds[i - 1])
                .summaryStatistics();

        boolean regular = steps.length >= STEPS_OF_A_LEAK + (gaps.getMax() - gaps.getMin() <= 1 ? 0 : 1);
        // Apps that start make steps too. Without a rhythm to tell them apart, the steps must stand out twice as far.
        boolean standOut = size >= Math.max(SeriesJudge.MIN_GAIN, Jumps.far(noise) * (regular ? 1 : 2));
        boolean stay = IntStream.of(rest).sum() > -size / 2;
        // The rounds around a restart are no evidence that the steps have stopped.
        int roundsSince = IntStream.of(series.steps())
                .filter(step -> step > steps[steps.length - 1])
                .map(series::roundsIn)
                .sum();
        boolean goOn = roundsSince <= Parameters.OVERDUE * gaps.getMax();
        // Any two jumps of load may be roughly alike, so two must be equal but for the noise.
        boolean equal =
                steps.length > 2 || Math.abs(series.change(steps[0]) - series.change(steps[1])) <= Jumps.far(noise) / 2;
        if (!standOut || !stay || !goOn || !equal) {
            return RoundGrowth.NONE;
        }
        double perRound = size / gaps.getAverage();
        return new RoundGrowth(
                regular ? RoundGrowth.Outcome.LEAK : RoundGrowth.Outcome.UNDECIDED,
                perRound,
                noise / gaps.getAverage(),
                regular ? 1 : SeriesJudge.DOUBT);
    }
}
