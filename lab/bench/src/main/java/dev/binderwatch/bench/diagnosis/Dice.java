package dev.binderwatch.bench.diagnosis;

import java.util.List;
import java.util.SplittableRandom;

/** Seeded random choices. */
final class Dice {
    /** For what differs from one run of a phone to the next, such as noise. These dice decide what stays the same. */
    final Dice luck;

    private final SplittableRandom random;

    Dice(long seed) {
        random = new SplittableRandom(seed);
        luck = this;
    }

    /** For one night of the phone that has this seed. */
    Dice(long seed, int night) {
        random = new SplittableRandom(seed);
        luck = new Dice(new SplittableRandom(~seed).nextLong() + night);
    }

    boolean chance(double probability) {
        return random.nextDouble() < probability;
    }

    double between(double low, double high) {
        return low + random.nextDouble() * (high - low);
    }

    /** Each order of magnitude is as likely as the next. */
    double scale(double low, double high) {
        return Math.exp(between(Math.log(low), Math.log(high)));
    }

    /** The wait for an event that comes at random, once in {@code mean} on average. */
    double exponential(double mean) {
        return random.nextExponential() * mean;
    }

    double gaussian() {
        return random.nextGaussian();
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
