package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Forecast;
import org.jspecify.annotations.Nullable;

/**
 * What the best claim about a leak said, and how far the leak has come since it last began.
 *
 * @param what the claim's words, without figures; empty for a case that is known only from a stored finding
 * @param advice in place of that for its kind
 */
public record Measurement(
        String what,
        @Nullable String advice,
        @Nullable Integer value,
        @Nullable Double ratePerHour,
        @Nullable Forecast forecast,
        LeakedObjects objects,
        Pids pids) {

    /**
     * The objects that one rise added to the main series.
     *
     * @param since when it began, in device seconds
     * @param claimedAt when it was last claimed to go on
     * @param large whether it has taken so much of the headroom that it was a leak, whatever follows
     */
    public record LeakedObjects(int baseline, int peak, double since, double claimedAt, boolean large) {
        /** A leak is released when no more than this share of it is left. */
        private static final double REMNANT = 0.2;

        int size() {
            return peak - baseline;
        }

        double seconds() {
            return claimedAt - since;
        }

        boolean isGoneAt(int level) {
            return level <= baseline + size() * REMNANT;
        }

        /** With a later claim's view of the same rise. */
        LeakedObjects with(LeakedObjects later) {
            return new LeakedObjects(
                    Math.min(baseline, later.baseline),
                    Math.max(peak, later.peak),
                    Math.min(since, later.since),
                    later.claimedAt,
                    large || later.large);
        }

        /** The same rise, as another series shows it. */
        LeakedObjects remeasured(LeakedObjects later) {
            return new LeakedObjects(
                    later.baseline, later.peak, Math.min(since, later.since), later.claimedAt, large || later.large);
        }

        LeakedObjects lastClaimedAt(double seconds) {
            return new LeakedObjects(baseline, peak, since, seconds, large);
        }
    }

    Measurement withValue(int now) {
        return new Measurement(what, advice, now, ratePerHour, forecast, objects, pids);
    }

    Measurement withPids(Pids now) {
        return new Measurement(what, advice, value, ratePerHour, forecast, objects, now);
    }

    double rateOrZero() {
        return requireNonNullElse(ratePerHour, 0.0);
    }
}
