package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.cases.Measurement.LeakedObjects;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.LeakHistory;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.leak.Sender;
import dev.binderwatch.snapshot.ProcessInfo;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One leak in the ledger. It is a value: each change makes a new one with the same id. */
public record Case(
        String id,
        LeakIdentity identity,
        Measurement measurement,
        Severities severities,
        Stage stage,
        Sightings sightings,
        @Nullable Cause cause,
        Present present,
        Past past) {

    /**
     * When a leak was seen.
     *
     * @param returns how often it came back after its objects had been released
     */
    public record Sightings(double openedSeconds, Instant openedAt, Instant lastAt, int returns) {
        Sightings again(Instant at, boolean afterRelease) {
            return new Sightings(openedSeconds, openedAt, at, returns + (afterRelease ? 1 : 0));
        }
    }

    /** The case that this one follows from, and that one's culprit. */
    public record Cause(String id, @Nullable String culprit) {}

    /** For an open finding in history whose working state was lost. It keeps its words until it is claimed again. */
    static Case restored(Finding finding) {
        LeakIdentity identity = new LeakIdentity(
                finding.kind(),
                finding.holder(),
                Sender.of(finding.culprit(), null, false),
                finding.subject(),
                finding.resource(),
                null,
                finding.series());
        double opened = finding.openedDeviceSeconds();
        LeakedObjects objects = new LeakedObjects(0, requireNonNullElse(finding.value(), 0), opened, opened, false);
        Measurement measured =
                new Measurement("", null, finding.value(), finding.ratePerHour(), null, objects, Pids.UNKNOWN);
        return new Case(
                finding.id(),
                identity,
                measured,
                // Without its pids, a later fall could be a death as well as a release, so it is never withdrawn.
                new Severities(finding.severity(), finding.runSeverity(), true, Severities.Proof.NONE).proven(),
                new Stage.Level(),
                new Sightings(opened, finding.openedAt(), finding.lastSeenAt(), 0),
                finding.causeId() == null ? null : new Cause(finding.causeId(), null),
                Present.of(measured, false),
                Past.of(finding.history()));
    }

    Kind kind() {
        return identity.kind();
    }

    Severity severity() {
        return severities.highest();
    }

    LeakedObjects objects() {
        return measurement.objects();
    }

    boolean isOpen() {
        return !(stage instanceof Stage.Closed);
    }

    /** Whether the rise that its figures describe has been ended, by a death or for good. */
    boolean hasEnded() {
        return stage instanceof Stage.Closed || stage instanceof Stage.Interrupted;
    }

    /** Whether it is only a rise that is too early to call a leak. */
    boolean isHint() {
        return severity() == Severity.INFO && measurement.ratePerHour() != null && kind() != Kind.DEAD_PROXIES;
    }

    /** After a kill, a leak is seen to grow again before any claim says so. */
    boolean grewSince(double deviceSeconds) {
        return (isOpen() && present.growing()) || objects().claimedAt() >= deviceSeconds;
    }

    boolean follows(Case other) {
        return cause != null && cause.id.equals(other.id);
    }

    /** Its own culprit, or else its cause's. Proxies never take the cause's, since another app may own them. */
    @Nullable
    String culprit() {
        return identity.sender().isKnown() || identity.isAboutProxies() || cause == null
                ? identity.sender().name()
                : cause.culprit;
    }

    /** The table that it fills first, or has filled. */
    @Nullable
    Resource resource() {
        Forecast forecast = measurement.forecast();
        return forecast != null ? forecast.resource() : identity.resource();
    }

    /** Null unless the leak is growing towards a limit. */
    @Nullable
    Double secondsToLimit() {
        return isOpen() ? present.secondsToLimit() : null;
    }

    /**
     * The highest rate that it has kept up in this run, in any life of its processes; null if it has had none. A first
     * estimate that later readings of the same rise have lowered does not count.
     */
    public @Nullable Double worstRatePerHour() {
        Double now = present.ratePerHour();
        double earlier = Math.max(past.worstRate(), present.growing() ? 0 : past.judgedRate());
        if (earlier == 0) {
            return now;
        }
        return now != null && present.growing() ? Math.max(now, earlier) : earlier;
    }

    /** The process whose app is at fault: the culprit, or else the holder. */
    String app() {
        return requireNonNullElse(culprit(), identity.holder());
    }

    /** Whether the package is that of the culprit or of the holder. */
    boolean involves(String packageName) {
        return ProcessInfo.packageOf(app()).equals(packageName)
                || ProcessInfo.packageOf(identity.holder()).equals(packageName);
    }

    LeakHistory history() {
        FixCheck check = past.fixCheck();

        return new LeakHistory(
                past.build(),
                past.version(),
                past.crashes().total(),
                past.crashes().lastAt(),
                present.ratePerHour() == null ? null : Double.valueOf(present.growingSince()),
                worstRatePerHour(),
                check == null ? null : check.state(),
                check == null ? null : check.software());
    }

    Case with(Present now) {
        return new Case(id, identity, measurement, severities, stage, sightings, cause, now, past);
    }

    Case with(Past next) {
        return new Case(id, identity, measurement, severities, stage, sightings, cause, present, next);
    }

    Case in(Stage next) {
        return new Case(id, identity, measurement, severities, next, sightings, cause, present, past);
    }

    Case with(Severities next) {
        return new Case(id, identity, measurement, next, stage, sightings, cause, present, past);
    }

    Case with(LeakIdentity sharper, Measurement latest) {
        return new Case(id, sharper, latest, severities, stage, sightings, cause, present, past);
    }

    Case seen(Instant at, boolean afterRelease) {
        return new Case(
                id, identity, measurement, severities, stage, sightings.again(at, afterRelease), cause, present, past);
    }

    Case following(@Nullable Cause next) {
        return new Case(id, identity, measurement, severities, stage, sightings, next, present, past);
    }

    /** With the id, the times and the severity that history has for this leak, by which its runs were judged. */
    Case alignedWith(Finding stored) {
        return new Case(
                stored.id(),
                identity,
                measurement,
                severities.atLeast(stored.severity(), stored.runSeverity()),
                stage,
                new Sightings(stored.openedDeviceSeconds(), stored.openedAt(), stored.lastSeenAt(), sightings.returns),
                cause,
                present,
                past);
    }
}
