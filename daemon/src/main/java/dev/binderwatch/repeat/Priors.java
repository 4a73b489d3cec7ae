package dev.binderwatch.repeat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;

/**
 * What to expect of one series before looking at it, going by all the series of its device.
 *
 * @param leak the odds of a leak against flat load
 */
record Priors(double leak, List<Wander> wanders) {
    /** The leaks to expect in a run. They are shared out among the series that move: more chances to err, a higher bar. */
    private static final double LEAKS_PER_RUN = 0.1;

    /** However quiet a device is, a series is judged as one of so many. */
    private static final int FEWEST_SERIES = 20;

    /** From pure jitter to a pure random walk. */
    private static final double[] SHARES = {0, 0.05, 0.25, 1};

    /** The weights settle within this many passes of expectation maximisation. */
    private static final int PASSES = 10;

    /**
     * One kind of noise.
     *
     * @param share how much of a step's variance stays in the level
     * @param weight how common this kind is
     */
    record Wander(double share, double weight) {}

    /** If many series drift without leaking, one that seems to rise has more likely drifted too. Each kind of noise starts with a count of one. */
    static Priors learn(List<RoundSeries> moving) {
        List<double[]> likelihoods = moving.stream()
                .filter(Priors::hasNoise)
                .map(Priors::likelihoods)
                .toList();
        double[] weights = new double[SHARES.length];
        Arrays.fill(weights, 1);
        for (int pass = 0; pass < PASSES; pass++) {
            double[] votes = new double[SHARES.length];
            Arrays.fill(votes, 1);
            for (double[] likelihood : likelihoods) {
                double total = IntStream.range(0, SHARES.length)
                        .mapToDouble(kind -> weights[kind] * likelihood[kind])
                        .sum();
                Arrays.setAll(votes, kind -> votes[kind] + weights[kind] * likelihood[kind] / total);
            }
            Arrays.setAll(weights, kind -> votes[kind] / (likelihoods.size() + SHARES.length));
        }
        return new Priors(
                LEAKS_PER_RUN / Math.max(FEWEST_SERIES, moving.size()),
                IntStream.range(0, SHARES.length)
                        .mapToObj(kind -> new Wander(SHARES[kind], weights[kind]))
                        .toList());
    }

    private static boolean hasNoise(RoundSeries series) {
        return IntStream.of(series.steps()).anyMatch(step -> series.change(step) < 0);
    }

    /** Under each kind, relative to the best. A rise is allowed for, or every leak would vote for wandering. */
    private static double[] likelihoods(RoundSeries series) {
        TDistribution student = new TDistribution(null, series.steps().length);
        double[] logs = Arrays.stream(SHARES)
                .map(share -> {
                    RoundNoise noise = new RoundNoise(series, new Wander(share, 1), student);
                    return Math.max(noise.flat(), noise.fit(noise.line, 0).logEvidence() + Math.log(LEAKS_PER_RUN));
                })
                .toArray();
        double best = Arrays.stream(logs).max().orElseThrow();
        return Arrays.stream(logs).map(log -> Math.exp(log - best)).toArray();
    }
}
