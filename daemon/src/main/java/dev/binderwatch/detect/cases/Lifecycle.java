package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.cases.Measurement.LeakedObjects;
import dev.binderwatch.detect.cases.Stage.Disproof;
import dev.binderwatch.detect.cases.Stage.Ending;
import dev.binderwatch.detect.cases.Stage.Falling;
import dev.binderwatch.detect.cases.Stage.Growing;
import dev.binderwatch.detect.cases.Stage.Interrupted;
import dev.binderwatch.detect.cases.Stage.Level;
import dev.binderwatch.detect.cases.Stage.Resolved;
import dev.binderwatch.detect.cases.Stage.Withdrawn;
import dev.binderwatch.detect.detectors.DeadlockDetector;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.LeakHistory.Fix;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ServiceList;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Every way from one {@link Stage} to another. Each method takes a case and an event, and returns the case after it. */
final class Lifecycle {
    /** A case that no reading can resolve, such as a crash, closes after this long without a repeat. */
    private static final double LAPSE_SECONDS = 7 * Parameters.DAY;

    /** Garbage can stay uncollected for this long. A hint closes after as long without a claim, and a release is believed after it. */
    private static final double GARBAGE_SECONDS = 2 * Parameters.HOUR;

    /** So many low readings make a release, so that one bad one decides nothing. */
    private static final int LOW_READINGS = 3;

    /** Each time that a leak comes back, its next release needs twice the readings and four times the wait, so that alerts do not flap. */
    private static final int MAX_RETURNS = 5;

    private Lifecycle() {}

    static Case opened(String id, Claim claim, Observation poll, Instant at) {
        LeakIdentity identity = claim.identity();
        Measurement measurement = Measuring.first(claim, identity, poll);
        return new Case(
                id,
                identity,
                measurement,
                Severities.NONE.claimed(severity(claim, measurement), claim.restsOnBaselines),
                new Growing(),
                new Case.Sightings(poll.now(), at, at, 0),
                null,
                Present.of(measurement, true),
                Past.NONE.withRefusal(claim.refused));
    }

    /**
     * Whether a claim changes this case. A hint does not reopen a warning that has ended. A withdrawn warning reopens
     * only for a new rise, a larger one, or the same one after half as long again.
     */
    static boolean heeds(Case leak, Claim claim, double now) {
        if (leak.hasEnded() && claim.severity == Severity.INFO) {
            return leak.severity() == Severity.INFO;
        }
        boolean retellsDisproved = leak.stage() instanceof Withdrawn
                && !leak.severities().byBaselinesOnly()
                && !claim.restsOnBaselines
                && claim.restsOnTrend
                && requireNonNullElse(claim.since, 0.0) < leak.objects().claimedAt()
                && claim.floor - claim.baseline <= leak.objects().size()
                && !isLongPast(leak.objects(), now);
        return !retellsDisproved || leak.severity() == Severity.INFO;
    }

    /** {@code rivalled} if this poll has already had another claim about it. */
    static Case claimed(Case leak, Claim claim, Observation poll, boolean rivalled, Instant at) {
        Case next = Measuring.updated(leak, claim, poll, rivalled);
        // If the new rise is disproved later, the earlier one must still fail the run.
        Severities before = leak.stage() instanceof Resolved ? leak.severities().proven() : leak.severities();
        boolean returned = leak.stage() instanceof Resolved && leak.severity() != Severity.INFO;
        boolean measured = !Objects.equals(next.measurement(), leak.measurement()) || !leak.isOpen();
        // A full buffer is claimed for its size, with the same figures, long after it has stopped growing.
        boolean bySize = next.resource() != null && next.resource().isBuffer();
        if (!leak.severities().seenInRun()) {
            next = next.with(leak.past().withoutRates());
        }
        if (!leak.isOpen()) {
            Past past = leak.stage() instanceof Withdrawn
                    ? next.past().withoutRates()
                    : next.past().stopped();
            next = next.with(Present.of(next.measurement(), true)).with(past);
        }
        return next.with(next.past().withRefusal(next.past().refused() || claim.refused))
                .with(before.claimed(severity(claim, next.measurement()), claim.restsOnBaselines))
                .in(measured || bySize ? pace(next.objects(), poll.now()) : leak.stage())
                .seen(at, returned);
    }

    /** A leak is critical once the table that it fills is nearly full. */
    private static Severity severity(Claim claim, Measurement measurement) {
        Forecast forecast = measurement.forecast();
        boolean near = forecast != null && forecast.used() >= forecast.limit() * Limits.NEAR;
        return claim.severity == Severity.WARNING && near ? Severity.CRITICAL : claim.severity;
    }

    /** A poll has passed with no claim about it. {@code mayWithdraw} is false while its cause stands. */
    static Case unclaimed(Case leak, Observation poll, boolean mayWithdraw, Instant at) {
        if (leak.stage() instanceof Stage.Closed) {
            return mayWithdraw && isReleased(leak) ? withdrawnIfDisproved(leak, poll, at) : leak;
        }
        if (isListedAgain(leak, poll)
                || (leak.kind() == Kind.DEADLOCK
                        && DeadlockDetector.isOver(leak.identity().holder(), poll))) {
            return leak.in(new Resolved(Ending.RELEASED, at));
        }
        Integer held = HeldObjects.count(leak.identity(), poll);
        if (leak.kind() == Kind.NEAR_LIMIT && !leak.hasEnded() && hasEmptied(leak, held, poll)) {
            return leak.in(new Resolved(Ending.EMPTIED, at));
        }
        Case next = leak.stage() instanceof Interrupted ? inNewLife(leak, poll, at) : leak;
        if (held != null && !next.hasEnded()) {
            next = next.objects().isGoneAt(held) ? fell(next, poll, mayWithdraw, at) : stillHeld(next, held, poll, at);
        } else if (next.stage() instanceof Growing && next.identity().mainSeries() == null) {
            next = next.in(pace(next.objects(), poll.now()));
        }
        next = mayWithdraw && !next.hasEnded() ? withdrawnIfDisproved(next, poll, at) : next;
        return next.isOpen() ? lapsedIfOld(next, poll, at) : next;
    }

    /** The limit is near from 80% and clear below 60%, so the alert cannot flap. */
    private static boolean hasEmptied(Case nearLimit, @Nullable Integer held, Observation poll) {
        Resource table = nearLimit.identity().resource();
        if (nearLimit.identity().mainSeries() == null) {
            return table != null && FullTables.areClear(table, poll);
        }
        return held != null
                && nearLimit.objects().isGoneAt(held)
                && nearLimit.stage() instanceof Falling falling
                && falling.readings() + 1 >= LOW_READINGS;
    }

    /** Notes the new pids of an interrupted case, so that their death shows too. Once it grows again, it counts as seen. */
    private static Case inNewLife(Case leak, Observation poll, Instant at) {
        if (leak.present().growing()) {
            return leak.severities().seenInRun() && HeldObjects.count(leak.identity(), poll) != null
                    ? leak.seen(at, false)
                    : leak;
        }
        Measurement measured = leak.measurement();
        return leak.with(
                leak.identity(), measured.withPids(measured.pids().renewed(leak.identity(), poll.identities())));
    }

    private static boolean isReleased(Case leak) {
        return leak.stage() instanceof Resolved resolved && resolved.ending() == Ending.RELEASED;
    }

    private static boolean isListedAgain(Case leak, Observation poll) {
        ServiceList list = poll.snapshot().serviceList();
        return leak.kind() == Kind.SERVICE_LOST
                && list != null
                && list.descriptors().containsKey(leak.identity().subject());
    }

    private static Case stillHeld(Case leak, int held, Observation poll, Instant at) {
        // If garbage piles up between collections, only the readings just after one are low.
        boolean betweenLows = leak.stage() instanceof Falling falling && poll.now() - falling.last() <= GARBAGE_SECONDS;
        Case counted = leak.with(leak.identity(), HeldObjects.recounted(leak, held, poll));
        Case seen = leak.severities().seenInRun() ? counted.seen(at, false) : counted;
        return betweenLows ? seen : seen.in(pace(leak.objects(), poll.now()));
    }

    /** A leak may come in batches, so it counts as growing until it has paused for half as long as it rose. */
    private static Stage pace(LeakedObjects objects, double now) {
        return isLongPast(objects, now) ? new Level() : new Growing();
    }

    private static boolean isLongPast(LeakedObjects objects, double now) {
        return now - objects.claimedAt() > objects.seconds() / 2;
    }

    private static Case fell(Case leak, Observation poll, boolean mayWithdraw, Instant at) {
        Falling falling = leak.stage() instanceof Falling before
                ? new Falling(before.readings() + 1, before.first(), poll.now())
                : new Falling(1, poll.now(), poll.now());
        int patience = 1 << Math.min(leak.sightings().returns(), MAX_RETURNS);
        double wait = Math.min(GARBAGE_SECONDS, leak.objects().seconds() / 4) * patience * patience;
        boolean believed = leak.kind() != Kind.NEAR_LIMIT
                && falling.readings() >= LOW_READINGS * patience
                && falling.last() - falling.first() >= wait;
        return believed ? released(leak, falling, poll, mayWithdraw, at) : leak.in(falling);
    }

    private static Case released(Case leak, Falling fall, Observation poll, boolean mayWithdraw, Instant at) {
        if (leak.kind() == Kind.NEAR_LIMIT) {
            return leak.in(new Resolved(Ending.EMPTIED, at));
        }
        return leak.in(
                mayWithdraw && Withdrawal.byRelease(leak, fall, poll)
                        ? new Withdrawn(Disproof.CAME_DOWN, at)
                        : new Resolved(Ending.RELEASED, at));
    }

    private static Case withdrawnIfDisproved(Case leak, Observation poll, Instant at) {
        Disproof disproof = Withdrawal.inHindsight(leak, poll);
        return disproof == null ? leak : leak.in(new Withdrawn(disproof, at));
    }

    private static Case lapsedIfOld(Case leak, Observation poll, Instant at) {
        Stage stage = leak.stage();
        if (leak.identity().holder().equals(ProcessInfo.SYSTEM_SERVER)
                && stage instanceof Interrupted
                && poll.identities().isGone(ProcessInfo.SYSTEM_SERVER)) {
            return leak; // Nothing can be seen until it is back.
        }
        if (stage instanceof Interrupted interrupted && leak.severity() == Severity.INFO) {
            return leak.in(new Resolved(Ending.CUT_SHORT, at, interrupted.by()));
        }
        double silence = poll.now()
                - Math.max(
                        leak.objects().claimedAt(),
                        requireNonNullElse(leak.present().lifeBegan(), 0.0));
        boolean unreadable = (stage instanceof Interrupted && !leak.present().growing())
                || leak.identity().mainSeries() == null;
        return (leak.isHint() && silence > GARBAGE_SECONDS) || (unreadable && silence > LAPSE_SECONDS)
                ? leak.in(new Resolved(Ending.LAPSED, at))
                : leak;
    }

    /** Whether a death can end it: it has not ended, or it is growing again after an earlier one. */
    static boolean isGoingOn(Case leak) {
        return !leak.hasEnded() || (leak.isOpen() && leak.present().growing());
    }

    static Case died(Case leak, Deaths.Death death, Instant at) {
        if (!death.crash()) {
            return interrupted(leak, death.words());
        }
        Integer reached = leak.present().value();
        Case counted = leak.with(leak.past().with(leak.past().crashes().diedAtLimit(leak.resource(), at)));
        return interrupted(
                reached == null
                        ? counted
                        : counted.with(leak.identity(), leak.measurement().withValue(reached)),
                death.words());
    }

    private static Case interrupted(Case leak, String by) {
        return leak.in(new Interrupted(by))
                .with(leak.severities().proven())
                .with(leak.present().interrupted())
                .with(leak.past().stopped());
    }

    /** A death has emptied the table. The leak that filled it has a case of its own, which stays open. */
    static Case closedIfEmptied(Case leak, Instant at) {
        return leak.kind() == Kind.NEAR_LIMIT && leak.stage() instanceof Interrupted interrupted
                ? leak.in(new Resolved(Ending.EMPTIED, at, interrupted.by()))
                : leak;
    }

    static Case rebooted(Case leak) {
        if (leak.stage() instanceof Resolved) {
            return leak.with(leak.severities().proven()); // Its readings are gone, so nothing can disprove it now.
        }
        boolean heldObjects = leak.kind() != Kind.CRASH && leak.kind() != Kind.SERVICE_LOST;
        return heldObjects && isGoingOn(leak) ? interrupted(leak, "the device rebooted") : leak;
    }

    /**
     * The device was flashed, or the leak's app was updated. A warning stays open until the new software has shown whether
     * it has the leak too.
     *
     * @param how such as "the device was flashed"
     */
    static Case softwareChanged(Case leak, String software, String how, Instant at) {
        if (!leak.isOpen() || leak.kind() == Kind.NEAR_LIMIT) {
            return leak;
        }
        // Other software may well have other services.
        if (leak.severity() == Severity.INFO || leak.kind() == Kind.SERVICE_LOST) {
            return leak.in(new Resolved(Ending.LAPSED, at));
        }
        Past past = leak.past();
        Case checked = leak.with(past.with(past.crashes().settled()).with(FixCheck.begin(leak, software)));
        return leak.kind() != Kind.CRASH && isGoingOn(leak) ? interrupted(checked, how) : checked;
    }

    /** A consequence is fixed when its cause is. */
    static Case verified(Case leak, @Nullable Case cause, Observation poll, Instant at) {
        FixCheck check = leak.past().fixCheck();
        if (!leak.isOpen() || check == null || check.state() != Fix.NOT_YET_VERIFIED) {
            return leak;
        }
        FixCheck ofCause = cause == null ? null : cause.past().fixCheck();
        FixCheck next;
        if (ofCause == null) {
            next = check.after(leak, poll);
        } else {
            next = ofCause.state() == Fix.FIXED && !leak.present().growing() ? check.found(Fix.FIXED) : check;
        }
        Case checked = leak.with(leak.past().with(next));
        return next.state() == Fix.FIXED ? checked.in(new Resolved(Ending.FIXED, at)) : checked;
    }

    static Case causeWithdrawn(Case leak, Case cause, Instant at) {
        return (leak.isOpen() || isReleased(leak)) && Withdrawal.withCause(leak, cause)
                ? leak.in(new Withdrawn(Disproof.CAUSE_WITHDRAWN, at))
                : leak;
    }

    /** No more readings will come, so a fall that the last ones show is final. */
    static Case seriesEnded(Case leak, Observation last, boolean mayWithdraw, Instant at) {
        return leak.stage() instanceof Falling fall ? released(leak, fall, last, mayWithdraw, at) : leak;
    }

    /** Whether all the saved dumps together show a hint to have been garbage, a burst, a warm-up or a lazy service. */
    static boolean cameToNothing(Case leak, Observation last) {
        if (leak.kind() == Kind.SERVICE_LOST) {
            return leak.severity() == Severity.INFO && !leak.isOpen();
        }
        String culprit = leak.culprit();
        // A rise that ended only because its process did may well have gone on.
        boolean cutShort = (leak.stage() instanceof Resolved resolved && resolved.ending() == Ending.CUT_SHORT)
                || (culprit != null && last.identities().isGone(culprit));
        return leak.isHint() && !cutShort && !(leak.stage() instanceof Growing);
    }
}
