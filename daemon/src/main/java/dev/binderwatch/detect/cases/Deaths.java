package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells a table that a death emptied from one whose objects were released. */
final class Deaths {
    /** A uid that was last read at this share of its limit may have reached it before the next reading. */
    private static final double AT_LIMIT = 0.9;

    /** So may one whose forecast was up to this much too long. */
    private static final double FORECAST_SLACK = 1.5;

    /** What a dead process had pinned may take a second collection to go. */
    private static final int READINGS_TO_FREE = 2;

    private Deaths() {}

    /** The death that has ended the leak, in words, or null. {@code held} is null if the poll did not count it. */
    static @Nullable String thatEnded(Case leak, @Nullable Integer held, Observation poll) {
        Identities identities = poll.identities();
        Pids pids = leak.measurement().pids();
        String sender = requireNonNullElse(leak.culprit(), "the uid");
        if (held != null && fellFromKillLimit(leak, held, poll.now())) {
            return sender + " was killed";
        }
        if (leak.kind() != Kind.CRASH && pids.holderDied(leak.identity(), identities)) {
            return leak.identity().holder() + " died";
        }
        if (held == null || leak.severity() == Severity.INFO) {
            return null;
        }
        if (leak.culprit() == null) {
            List<String> apps = appsThatTookThePile(leak, poll);
            if (!apps.isEmpty()) {
                return (apps.size() == 1 ? apps.get(0) : "several apps") + " died";
            }
        }
        if (!leak.pile().isGoneAt(held)) {
            return null;
        }
        if (leak.resource() == Resource.UID_PROXIES
                && leak.severity() == Severity.CRITICAL
                && pids.senderDied(identities)) {
            return sender + " was killed";
        }
        return pids.senderRestarted(leak.identity(), identities) ? sender + " restarted" : null;
    }

    /**
     * Where nobody is known to feed a leak, any app may that ran for most of it. Its death explains a fall that comes
     * with it, and is as large as one that would disprove the warning.
     */
    private static List<String> appsThatTookThePile(Case leak, Observation poll) {
        Track main = poll.mainTrack(leak.identity());
        Measurement.Pile pile = leak.pile();
        boolean fedByApps = leak.kind() != Kind.DEAD_PROXIES
                && (leak.kind() != Kind.GLOBAL_REF_GROWTH
                        || leak.identity().holder().equals(ProcessInfo.SYSTEM_SERVER));
        if (main == null
                || !fedByApps
                || main.before(READINGS_TO_FREE) - main.value() < pile.size() - pile.size() / Parameters.FALL_MARGIN) {
            return List.of();
        }
        return poll.identities().lives().died(pile.since() + pile.seconds() / 2, main.timeBefore(READINGS_TO_FREE));
    }

    /** A sudden fall from about the per-uid limit is a kill, whether or not the log or a pid shows it. */
    private static boolean fellFromKillLimit(Case leak, int held, double now) {
        Forecast forecast = leak.measurement().forecast();
        Integer before = leak.measurement().value();
        if (forecast == null || forecast.resource() != Resource.UID_PROXIES || before == null || held >= before / 2) {
            return false;
        }
        Double seconds = leak.secondsToLimit();
        return before >= AT_LIMIT * forecast.limit()
                || (seconds != null
                        && seconds <= FORECAST_SLACK * (now - leak.pile().claimedAt()));
    }
}
