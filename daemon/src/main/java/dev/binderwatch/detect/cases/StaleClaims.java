package dev.binderwatch.detect.cases;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.growth.Parameters;

/**
 * A rise goes on being claimed for a while after it has ended. This tells whether a claim is about the present run, life
 * and software, or only about what came before them.
 */
final class StaleClaims {
    /** A healthy count wanders by fewer objects than this. */
    private static final int LEAST_RISE = 50;
    /** A leak that goes on gains at least this share of what its rate would give. */
    private static final double LEAST_SHARE = 0.25;

    private StaleClaims() {}

    /** Whether a claimed rise that began before then has gone on since. True for every other claim. */
    static boolean roseSince(double began, Claim claim, Observation poll) {
        Track main = claim.restsOnTrend ? poll.tracks().get(claim.series.get(0)) : null;
        if (main == null || claim.since == null || claim.ratePerHour == null || claim.since >= began) {
            return true;
        }
        double expected = claim.ratePerHour * (main.lastTime() - began) / Parameters.HOUR;
        return main.lift(began) >= Math.max(LEAST_RISE, expected * LEAST_SHARE);
    }

    /** False for a rise that a death or an update has ended, and for one that is measured across several lives. */
    static boolean isOfThisLife(Claim claim, Case leak, Observation poll) {
        FixCheck check = leak.past().fixCheck();
        if (check != null && !check.isOutgrownBy(claim)) {
            return false;
        }
        Double began = leak.isOpen() || check != null ? leak.present().lifeBegan() : null;
        Track main = poll.mainTrack(claim.identity());
        if (began == null || main == null) {
            return true;
        }
        if (main.lastTime() < began) {
            return false; // Another counter rises, but the claim's own count is still that of the old life.
        }
        if (!claim.restsOnTrend || claim.since == null || claim.since >= began) {
            return true;
        }
        boolean spansAFall =
                main.progressSince(claim.since).largestFall() > leak.objects().size() / 2;
        return !spansAFall && roseSince(began, claim, poll);
    }
}
