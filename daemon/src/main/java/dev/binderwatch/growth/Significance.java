package dev.binderwatch.growth;

import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;

/** How far a fit must rise to be more than its own noise, by Student's t. */
enum Significance {
    /** The chance that noise passes for a rise in one test. A run has thousands of tests. */
    USUAL(1e-4),
    /** The same where waiting is no longer safe: the rise is beyond all load, or was judged a leak before. */
    URGENT(1e-3);

    @SuppressWarnings("ImmutableEnumChecker") // never written after this
    private final double[] quantiles;

    Significance(double chance) {
        quantiles = IntStream.range(0, Fit.FINE)
                .mapToDouble(freedom ->
                        new TDistribution(null, Math.max(1, freedom)).inverseCumulativeProbability(1 - chance))
                .toArray();
    }

    /** Degrees of freedom beyond a fine fit's are not counted, since the daily wave has used them up. */
    double noise(Fit fit) {
        return quantiles[Math.min(quantiles.length - 1, fit.freedom())] * fit.error();
    }

    boolean metBy(Fit fit) {
        return fit.rise() >= noise(fit);
    }
}
