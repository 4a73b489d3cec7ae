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
        Pile pile,
        Pids pids) {

    /**
     * The objects that one climb added to the main series.
     *
     * @param since when it began, in device seconds
     * @param claimedAt when it was last claimed to go on
     * @param large whether it has taken so much of the headroom that it was a leak, whatever follows
     */
    public record Pile(int baseline, int peak, double since, double claimedAt, boolean large) {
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

        /** With a later claim's view of the same climb. */
        Pile with(Pile later) {
            return new Pile(
                    Math.min(baseline, later.baseline),
                    Math.max(peak, later.peak),
                    Math.min(since, later.since),
                    later.claimedAt,
                    large || later.large);
        }

        /** The same climb, as another series shows it. */
        Pile remeasured(Pile later) {
            return new Pile(
                    later.baseline, later.peak, Math.min(since, later.since), later.claimedAt, large || later.large);
        }

        Pile lastClaimedAt(double seconds) {
            return new Pile(baseline, peak, since, seconds, large);
        }
    }

    Measurement withValue(int now) {
        return new Measurement(what, advice, now, ratePerHour, forecast, pile, pids);
    }

    Measurement withPids(Pids now) {
        return new Measurement(what, advice, value, ratePerHour, forecast, pile, now);
    }

    double rateOrZero() {
        return requireNonNullElse(ratePerHour, 0.0);
    }
}
