package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Limits;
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
    /** A table that was last read at this share of its limit may have reached it before the next reading. */
    private static final double AT_LIMIT = 0.9;

    /** It may also have reached it if its forecast, divided by this, has run out. */
    private static final double FORECAST_SLACK = 1.5;

    /** What a dead process had pinned may take a second collection to go. */
    private static final int READINGS_TO_FREE = 2;

    private Deaths() {}

    /**
     * A death that has freed a leak's objects.
     *
     * @param words such as "com.demo was killed"
     * @param crash whether the leak had reached its limit
     */
    record Death(String words, boolean crash) {
        boolean ofSystemServer() {
            return words.startsWith(ProcessInfo.SYSTEM_SERVER + " ");
        }
    }

    /** The death that this poll shows to have ended the leak, or null. */
    static @Nullable Death thatEnded(Case leak, Observation poll) {
        Identities identities = poll.identities();
        Pids pids = leak.measurement().pids();
        Integer held = HeldObjects.count(leak.identity(), poll);
        String sender = requireNonNullElse(leak.culprit(), "the uid");
        Resource table = leak.resource();
        boolean atLimit = wasAtLimit(leak, poll.now());
        boolean ofSender = table != null && table.isPerSender();
        boolean crash = leak.kind() != Kind.NEAR_LIMIT
                && (atLimit || leak.past().crashes().awaitsDeath());
        if (leak.kind() != Kind.CRASH && pids.holderDied(leak.identity(), identities)) {
            return new Death(leak.identity().holder() + " died", crash && !ofSender);
        }
        // A sudden fall from about the per-uid limit is a kill, whether or not the log or a pid shows it. So is a death
        // there, before the count is read again.
        int before = requireNonNullElse(leak.present().value(), 0);
        if (table == Resource.UID_PROXIES
                && atLimit
                && (held == null
                        ? leak.kind() != Kind.NEAR_LIMIT && pids.allSendersDied(identities)
                        : held < before / 2)) {
            return new Death(sender + " was killed", crash);
        }
        if (held == null || leak.severity() == Severity.INFO) {
            return null;
        }
        if (leak.culprit() == null) {
            List<String> apps = appsThatDiedWithTheFall(leak, poll);
            if (!apps.isEmpty()) {
                return new Death((apps.size() == 1 ? apps.get(0) : "several apps") + " died", false);
            }
        }
        if (!wasEmptied(leak, held, poll.now())) {
            return null;
        }
        if (table == Resource.UID_PROXIES && leak.severity() == Severity.CRITICAL && pids.senderDied(identities)) {
            boolean near =
                    leak.kind() == Kind.NEAR_LIMIT || isNear(leak.present().forecast());
            if (crash || near) {
                return new Death(sender + " was killed", leak.kind() != Kind.NEAR_LIMIT);
            }
        }
        // At its cap, bindService only returns false. The other caps throw.
        boolean threw = crash && ofSender && table != Resource.CONNECTIONS;
        if (pids.senderRestarted(leak.identity(), identities)) {
            return new Death(sender + " restarted", threw);
        }
        return pids.allSendersDied(identities) ? new Death(sender + " died", threw) : null;
    }

    private static boolean isNear(@Nullable Forecast forecast) {
        return forecast != null && forecast.used() >= Limits.NEAR * forecast.limit();
    }

    /** The leak may have begun again since the death, and have added as much as its rate allows between two readings. */
    private static boolean wasEmptied(Case leak, int held, double now) {
        Present last = leak.present();
        int before = requireNonNullElse(last.value(), 0);
        double regrown = last.growing() && last.ratePerHour() != null
                ? last.ratePerHour() * (now - last.readAt()) / Parameters.HOUR
                : 0;
        return leak.objects().isGoneAt(held)
                || (held < before / Parameters.FALL_MARGIN && leak.objects().isGoneAt(held - (int) regrown));
    }

    /**
     * If the culprit is not known, it could be any app that ran for most of the leak. Returns those that died just as
     * the count fell by so much that the warning would otherwise be withdrawn.
     */
    private static List<String> appsThatDiedWithTheFall(Case leak, Observation poll) {
        Track main = poll.mainTrack(leak.identity());
        Measurement.LeakedObjects objects = leak.objects();
        boolean fedByApps = leak.kind() != Kind.DEAD_PROXIES
                && (leak.kind() != Kind.GLOBAL_REF_GROWTH
                        || leak.identity().holder().equals(ProcessInfo.SYSTEM_SERVER));
        if (main == null
                || !fedByApps
                || main.before(READINGS_TO_FREE) - main.value()
                        < objects.size() - objects.size() / Parameters.FALL_MARGIN) {
            return List.of();
        }
        return poll.identities()
                .lives()
                .died(objects.since() + objects.seconds() / 2, main.timeBefore(READINGS_TO_FREE));
    }

    /** Whether the last reading was at the limit, or on its way to have reached it by now. */
    private static boolean wasAtLimit(Case leak, double now) {
        Present last = leak.present();
        Forecast forecast = last.forecast();
        // An app that has stood at its cap for a while has caught the exception.
        if (forecast == null || !(last.growing() || (forecast.isAtCap() && !last.hasStopped()))) {
            return false;
        }
        Double seconds = forecast.seconds();
        return forecast.used() >= AT_LIMIT * forecast.limit()
                || (seconds != null && seconds <= FORECAST_SLACK * (now - last.readAt()));
    }
}
