package dev.binderwatch.repeat;

import static dev.binderwatch.repeat.RoundNoise.WHOLE_RATES;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.repeat.RoundNoise.Fit;
import dev.binderwatch.repeat.RoundNoise.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.TDistribution;

/**
 * The probability that a series is a rising line, against flat load and against a cache that fills.
 *
 * <p>Each explanation is a regression, count = level + gain × shape(round) + noise. The noise is the local level model:
 * jitter about a level that itself wanders. Its size is integrated out, and so is the gain; the share of wander is
 * summed over a grid. Bayes' rule then weighs the explanations. docs/contributing/rounds.md has the formula.
 *
 * @param perRound the line's slope
 * @param error the standard error of that slope
 */
record LeakOdds(double probability, double perRound, double error) {
    /** All the shapes of a filling cache together are this many times as likely as a leak. */
    private static final double CACHES_PER_LEAK = 2;

    /** How many leaks share their series with a cache that fills meanwhile, for each one that does not. */
    private static final double BESIDE_A_CACHE = 0.25;

    /** A cache counts as full once it has stood still for this many rounds. */
    private static final int ROUNDS_STILL = 3;

    /** The most rounds that are tried as the one in which a cache became full. */
    private static final int MAX_STOPS = 16;

    /** A cache over a finite set of keys slows down instead. Its time constants, as shares of the run. */
    private static final double[] FILL_TIMES = {0.125, 0.25, 0.5};

    /**
     * Weighs a series that has at least one step.
     *
     *
     * @param minGain the fewest objects that a line must add over the series to be a leak
     * @param runRounds the length of the whole run, of which the series may be the end
     */
    static LeakOdds of(RoundSeries series, Priors priors, double minGain, int runRounds) {
        double prior = priors.leak();
        int steps = series.steps().length;
        TDistribution student = new TDistribution(null, steps);
        List<IntToDoubleFunction> caches = cacheShapes(series, runRounds);
        LogSum leak = new LogSum();
        LogSum all = new LogSum();
        Fit best = null;
        LogSum lines = new LogSum();
        LogSum[] besideCache =
                Stream.generate(LogSum::new).limit(WHOLE_RATES.size()).toArray(LogSum[]::new);
        for (Priors.Wander wander : priors.wanders()) {
            RoundNoise noise = new RoundNoise(series, wander, student);
            all.add(noise.flat());
            for (IntToDoubleFunction shape : caches) {
                Shape cache = noise.shape(shape);
                all.add(noise.fit(cache, 0).logEvidence() + Math.log(CACHES_PER_LEAK * prior / caches.size()));
                for (int rate = 1; rate <= WHOLE_RATES.size(); rate++) {
                    Fit rest = noise.fit(cache, rate);
                    double share = BESIDE_A_CACHE * WHOLE_RATES.get(rate - 1) / caches.size();
                    if (rest.gain() > 0) {
                        besideCache[rate - 1].add(rest.logEvidence() + Math.log(prior * share));
                    }
                }
            }
            Fit line = noise.fit(noise.line, 0);
            double weight = line.logEvidence() + Math.log(prior);
            lines.add(weight);
            leak.add(weight + Math.log(student.cumulativeProbability((line.gain() - minGain) / line.error())));
            best = best == null || line.logEvidence() > best.logEvidence() ? line : best;
        }
        int rounds = series.rounds();
        double perRound = requireNonNull(best).gain() / rounds;
        double likeliest = lines.log;
        all.add(lines.log);
        for (int rate = 1; rate <= WHOLE_RATES.size(); rate++) {
            double weight = besideCache[rate - 1].log;
            all.add(weight);
            leak.add(weight);
            perRound = weight > likeliest ? rate : perRound;
            likeliest = Math.max(likeliest, weight);
        }
        return new LeakOdds(Math.exp(leak.log - all.log), perRound, best.error() / rounds);
    }

    /** Each starts at one object a round, as the line does. */
    private static List<IntToDoubleFunction> cacheShapes(RoundSeries series, int runRounds) {
        int[] steps = series.steps();
        int first = series.points().get(steps[0] - 1).round();
        int latest = series.points().get(steps[steps.length - 1]).round() - ROUNDS_STILL;
        List<IntToDoubleFunction> shapes = new ArrayList<>();
        int stride = Math.max(1, (latest - first + MAX_STOPS - 1) / MAX_STOPS);
        for (int stop = latest; stop > first; stop -= stride) {
            int full = stop;
            shapes.add(round -> Math.min(round, full));
        }
        for (double share : FILL_TIMES) {
            double time = share * runRounds;
            shapes.add(round -> -time * Math.exp((first - round) / time));
        }
        return shapes;
    }
}
