package dev.binderwatch.counter;

import dev.binderwatch.finding.Kind;
import java.util.stream.DoubleStream;

/** How much of one counter's growth another leak can explain. Both rates are in the same unit, by hour or by round. */
public final class Accounting {
    /** One leaked object takes up to this many entries of a table: a proxy, a recipient, a token and the like. */
    private static final int ENTRIES_PER_OBJECT = 4;

    private Accounting() {}

    /** One record that is stuck for hours does not explain a table that gains thousands. */
    public static boolean isFastEnough(double causeRate, double effectRate) {
        return causeRate * ENTRIES_PER_OBJECT >= effectRate;
    }

    /** If the cause's objects were in that count, it would grow about as fast. One that is far slower has another cause. */
    public static boolean isTooFast(double causeRate, double effectRate) {
        return causeRate > effectRate * ENTRIES_PER_OBJECT;
    }

    /** The part of an effect's rate that a cause explains: as much as it grew itself, and the rest is another leak. */
    public static double explained(double causeRate, Kind effect, double effectRate) {
        // The JNI tables add up several kinds of object. Every other counter has one entry for each.
        boolean sum = effect == Kind.GLOBAL_REF_GROWTH || effect == Kind.NEAR_LIMIT;
        return isTooFast(causeRate, effectRate) ? 0 : Math.min(effectRate, causeRate * (sum ? ENTRIES_PER_OBJECT : 1));
    }

    /** For rates by time, which are too rough to subtract: whether the causes explain at least half of the effect. */
    public static boolean explainMost(DoubleStream causeRates, Kind effect, double effectRate) {
        return 2 * causeRates.map(rate -> explained(rate, effect, effectRate)).sum() >= effectRate;
    }
}
