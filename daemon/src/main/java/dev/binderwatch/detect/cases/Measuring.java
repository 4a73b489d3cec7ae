package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.cases.Measurement.Pile;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.leak.LeakIdentity;
import java.util.Objects;

/** Several sources speak of one leak, at their own pace. Decides whose figures a case shows, and takes them over. */
final class Measuring {
    private Measuring() {}

    /** The figures of a claim alone. */
    static Measurement first(Claim claim, LeakIdentity identity, Observation poll) {
        Forecast forecast = Forecast.of(claim, poll);
        Pile pile = new Pile(
                claim.baseline,
                claim.floor,
                requireNonNullElse(claim.since, poll.now()),
                poll.now(),
                claim.severity != Severity.INFO && Withdrawal.isLargePile(claim.floor - claim.baseline, forecast));
        return new Measurement(
                claim.what,
                claim.advice,
                claim.value,
                claim.ratePerHour,
                forecast,
                pile,
                Pids.of(identity, poll.identities()));
    }

    /** The case with what the claim adds. {@code rivalled} if another claim has spoken of it in this poll. */
    static Case updated(Case leak, Claim claim, Observation poll, boolean rivalled) {
        LeakIdentity told = claim.identity();
        if (leak.isOpen() && !tellsMore(claim, told, leak, poll, rivalled)) {
            return leak.with(leak.identity().completedBy(told), leak.measurement());
        }
        LeakIdentity identity = leak.identity().retoldBy(told);
        Measurement before = leak.measurement();
        if (isHintOfWarning(claim, leak)) {
            // Its stretch may be the last part of the leak, or mostly the calm before it. The judged rate stays.
            claim.ratePerHour = requireNonNullElse(before.ratePerHour(), claim.ratePerHour);
        }
        Measurement now = first(claim, identity, poll);
        // A claim about a pile's size says nothing of its pace, unless that size is all that its kind is about.
        boolean keepsPace = claim.ratePerHour == null
                && before.ratePerHour() != null
                && claim.kind != Kind.NEAR_LIMIT
                && claim.kind != Kind.STUCK_DESTROYING;
        boolean keepsWords = identity.isAboutProxies()
                && claim.culprit == null
                && identity.sender().name() != null
                && !before.what().isEmpty();
        Pile pile = pile(leak, told, now.pile());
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
                        keepsPace ? pile.lastClaimedAt(before.pile().claimedAt()) : pile,
                        keepsPids ? before.pids() : now.pids()));
    }

    private static boolean isHintOfWarning(Claim claim, Case leak) {
        return claim.severity == Severity.INFO
                && claim.ratePerHour != null
                && leak.severity() != Severity.INFO
                && !leak.hasEnded();
    }

    private static Pile pile(Case leak, LeakIdentity told, Pile claimed) {
        if (leak.hasEnded()) {
            return claimed;
        }
        boolean sameScale =
                Objects.equals(leak.identity().mainSeries(), told.mainSeries()) && leak.kind() != Kind.NEAR_LIMIT;
        return sameScale ? leak.pile().with(claimed) : leak.pile().remeasured(claimed);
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

    /** A finer series is often read more rarely, and gets an hour, or half of the leak's age, to speak again. */
    private static boolean hasGoneSilent(Case leak, Observation poll) {
        Track main = poll.mainTrack(leak.identity());
        return main == null
                || poll.now() - main.lastTime()
                        > Math.max(Parameters.HOUR, leak.pile().seconds() / 2);
    }
}
