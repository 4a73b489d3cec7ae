package dev.binderwatch.detect.cases;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.blame.LargeCounts;
import dev.binderwatch.detect.cases.Stage.Disproof;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import org.jspecify.annotations.Nullable;

/**
 * What disproves a warning. Nothing disproves a crash, a near limit, or a leak that a death has interrupted: their
 * {@link Severities} are no longer provisional.
 */
final class Withdrawal {
    /** A rise that used this share of the headroom still fails the run if it is released or stops short of the limit. */
    private static final double LARGE_SHARE = 0.2;

    /** A warning from the baselines is withdrawn no sooner than this share of its length after its last claim. */
    private static final double QUIET_SHARE = 1.0 / 12;

    private Withdrawal() {}

    /** Where no limit applies, the rise is compared with the largest ProxyMap. */
    static boolean isLarge(int objects, @Nullable Forecast forecast) {
        int headroom =
                forecast == null ? Limits.LARGEST_PROXY_MAP : forecast.limit() - Math.max(0, forecast.used() - objects);
        return objects >= headroom * LARGE_SHARE;
    }

    /** What the main series has shown since the last claim; null while the warning stands. */
    static @Nullable Disproof inHindsight(Case leak, Observation poll) {
        Track main = isInDoubt(leak) ? poll.mainTrack(leak.identity()) : null;
        if (main == null
                || leak.measurement().ratePerHour() == null
                || main.lastTime() <= leak.objects().claimedAt()
                || LargeCounts.isLeak(main, poll)) {
            return null;
        }
        if (leak.severities().byBaselinesOnly()) {
            // The claims may have come from a counter that is read less often than the main one.
            boolean lapsed = main.lastTime() - leak.objects().claimedAt()
                    > leak.objects().seconds() * QUIET_SHARE;
            return lapsed && !leak.objects().large() && !staysAboveBaselines(leak, main, poll)
                    ? Disproof.WITHIN_BASELINES
                    : null;
        }
        boolean allLived = allLived(leak, main.lastTime(), poll);
        return switch (main.hindsight(leak.objects().since())) {
            case CAME_DOWN -> allLived && isSmall(leak, poll) ? Disproof.CAME_DOWN : null;
            case FILLED -> isSmall(leak, poll) ? Disproof.FILLED : null;
            // Separate steps of load are not one rise, however large their sum is.
            case STEPPED -> allLived ? Disproof.STEPPED : null;
            default -> null;
        };
    }

    /**
     * The test against baselines looks at the latest stretch of a long run, and so loses sight of a rise that has stopped.
     * The warning stands while most of what it was about is still held, beyond all that good runs gained.
     */
    private static boolean staysAboveBaselines(Case leak, Track main, Observation poll) {
        if (!poll.fresh().contains(main)) {
            return true;
        }
        Integer kept = main.keptBeyondBaselines(leak.objects().since());
        return kept != null && kept > leak.objects().size() / 2;
    }

    /** Whether the release of its objects shows that they had never leaked. */
    static boolean byRelease(Case leak, Stage.Falling fall, Observation poll) {
        return isInDoubt(leak) && isSmall(leak, poll) && allLived(leak, fall.first(), poll);
    }

    /** Whether it goes when its cause is withdrawn. */
    static boolean withCause(Case leak, Case cause) {
        return (isInDoubt(leak) || leak.isHint())
                && (!cause.severities().byBaselinesOnly() || leak.severities().byBaselinesOnly() || leak.isHint())
                && cause.severity().reaches(leak.severities().inRun())
                && (!leak.objects().large() || cause.objects().large());
    }

    /** Whether the rise is small once its counter's usual ups and downs are subtracted. Only later readings show those. */
    private static boolean isSmall(Case leak, Observation poll) {
        Measurement.LeakedObjects objects = leak.objects();
        Track main = poll.mainTrack(leak.identity());
        if (!objects.large() || main == null) {
            return !objects.large();
        }
        int leaked = main.beyondLoad(objects.size(), objects.seconds());
        return leaked < objects.size() && !isLarge(leaked, leak.measurement().forecast());
    }

    /** Stuck records and a lost service were observed, not inferred from a trend, so nothing disproves them. */
    private static boolean isInDoubt(Case leak) {
        return leak.severities().isProvisional()
                && leak.kind() != Kind.STUCK_DESTROYING
                && leak.kind() != Kind.SERVICE_LOST;
    }

    /** Processes may be listed less often than a series is read, and a death shows only then. */
    private static boolean allLived(Case leak, double until, Observation poll) {
        Pids pids = leak.measurement().pids();
        return poll.identities().isCurrentAt(until)
                && !pids.holderDied(leak.identity(), poll.identities())
                && !pids.senderDied(poll.identities());
    }
}
