package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.cases.Measurement.LeakedObjects;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.leak.LeakIdentity;
import java.util.Objects;

/** Several sources can claim one leak, each at its own cadence. This decides which claim's figures the case keeps. */
final class Measuring {
    private Measuring() {}

    /** The figures of a claim alone. */
    static Measurement first(Claim claim, LeakIdentity identity, Observation poll) {
        Forecast forecast = Forecast.of(claim, poll);
        LeakedObjects objects = new LeakedObjects(
                claim.baseline,
                claim.floor,
                requireNonNullElse(claim.since, poll.now()),
                poll.now(),
                claim.severity != Severity.INFO && Withdrawal.isLarge(claim.floor - claim.baseline, forecast));
        return new Measurement(
                claim.what,
                claim.advice,
                claim.value,
                claim.ratePerHour,
                forecast,
                objects,
                Pids.of(identity, poll.identities()));
    }

    /** The case with what the claim adds. {@code rivalled} if this poll has already had another claim about it. */
    static Case updated(Case leak, Claim claim, Observation poll, boolean rivalled) {
        LeakIdentity told = claim.identity();
        if (leak.isOpen() && !tellsMore(claim, told, leak, poll, rivalled)) {
            return leak.with(leak.identity().completedBy(told), leak.measurement());
        }
        LeakIdentity identity = leak.identity().retoldBy(told);
        Measurement before = leak.measurement();
        if (isHintOfWarning(claim, leak)) {
            // A hint may cover only a part of the leak, so it does not replace the warning's rate.
            claim.ratePerHour = requireNonNullElse(before.ratePerHour(), claim.ratePerHour);
        }
        Measurement now = first(claim, identity, poll);
        // A claim by size alone has no rate, so the known one stays. A near limit and stuck records lose theirs.
        boolean keepsPace = claim.ratePerHour == null
                && before.ratePerHour() != null
                && claim.kind != Kind.NEAR_LIMIT
                && claim.kind != Kind.STUCK_DESTROYING;
        boolean keepsWords = identity.isAboutProxies()
                && claim.culprit == null
                && identity.sender().name() != null
                && !before.what().isEmpty();
        LeakedObjects objects = objects(leak, told, now.objects());
        // A claim from another counter must not hide a death that the main one has yet to show.
        Track main = poll.mainTrack(identity);
        boolean keepsPids = !leak.hasEnded() && main != null && main.lastTime() < poll.now();
        return leak.with(
                identity,
                new Measurement(
                        keepsWords ? before.what() : now.what(),
                        now.advice() != null || claim.kind != leak.kind() ? now.advice() : before.advice(),
                        now.value() != null ? now.value() : before.value(),
                        keepsPace ? before.ratePerHour() : now.ratePerHour(),
                        keepsPace || now.forecast() == null ? before.forecast() : now.forecast(),
                        keepsPace ? objects.lastClaimedAt(before.objects().claimedAt()) : objects,
                        keepsPids ? before.pids() : now.pids()));
    }

    private static boolean isHintOfWarning(Claim claim, Case leak) {
        return claim.severity == Severity.INFO
                && claim.ratePerHour != null
                && leak.severity() != Severity.INFO
                && !leak.hasEnded();
    }

    private static LeakedObjects objects(Case leak, LeakIdentity told, LeakedObjects claimed) {
        if (leak.hasEnded()) {
            return claimed;
        }
        boolean sameScale =
                Objects.equals(leak.identity().mainSeries(), told.mainSeries()) && leak.kind() != Kind.NEAR_LIMIT;
        return sameScale ? leak.objects().with(claimed) : leak.objects().remeasured(claimed);
    }

    private static boolean tellsMore(Claim claim, LeakIdentity told, Case leak, Observation poll, boolean rivalled) {
        LeakIdentity known = leak.identity();
        boolean addsPace = claim.ratePerHour != null && leak.measurement().ratePerHour() == null;
        boolean lacksPace = claim.ratePerHour == null && leak.measurement().ratePerHour() != null;
        if (leak.measurement().what().isEmpty() || known.isOneLifeOf(told)) {
            return true;
        }
        if (leak.kind() == Kind.CRASH) {
            // The tombstone repeats the log's crash, often with less in it.
            return claim.subject != null || known.subject() == null;
        }
        boolean lacksCulprit = claim.culprit == null && known.sender().name() != null;
        if (known.isAboutProxies() && claim.severity == Severity.INFO && (lacksCulprit || lacksPace)) {
            return false;
        }
        int finer = told.detail().compareTo(known.detail());
        return addsPace
                || finer > 0
                || (!rivalled && (finer == 0 || (told.mainSeries() != null && hasGoneSilent(leak, poll))));
    }

    /** A more detailed counter is often read less often. It stays the main one for an hour unread, or half the leak's age. */
    private static boolean hasGoneSilent(Case leak, Observation poll) {
        Track main = poll.mainTrack(leak.identity());
        return main == null
                || poll.now() - main.lastTime()
                        > Math.max(Parameters.HOUR, leak.objects().seconds() / 2);
    }
}
