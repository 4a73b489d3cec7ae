package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.cases.Measurement.Pile;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.leak.Sender;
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
        @Nullable Cause cause) {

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
        Pile pile = new Pile(0, requireNonNullElse(finding.value(), 0), opened, opened, false);
        return new Case(
                finding.id(),
                identity,
                new Measurement("", null, finding.value(), finding.ratePerHour(), null, pile, Pids.UNKNOWN),
                // Nothing is left that could tell a release from a death.
                new Severities(finding.severity(), finding.runSeverity(), true, Severities.Proof.NONE).proven(),
                new Stage.Level(),
                new Sightings(opened, finding.openedAt(), finding.lastSeenAt(), 0),
                finding.causeId() == null ? null : new Cause(finding.causeId(), null));
    }

    Kind kind() {
        return identity.kind();
    }

    Severity severity() {
        return severities.highest();
    }

    Pile pile() {
        return measurement.pile();
    }

    boolean isOpen() {
        return !(stage instanceof Stage.Closed);
    }

    /** Whether the climb that its figures describe has been ended, by a death or for good. */
    boolean hasEnded() {
        return stage instanceof Stage.Closed || stage instanceof Stage.Interrupted;
    }

    /** An early climb, as opposed to something that is wrong however small it is. */
    boolean isHint() {
        return severity() == Severity.INFO && measurement.ratePerHour() != null && kind() != Kind.DEAD_PROXIES;
    }

    boolean follows(Case other) {
        return cause != null && cause.id.equals(other.id);
    }

    /** Its own, or else its cause's. Proxies have owners of their own, who need not be the cause's. */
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

    /** Null unless it is on its way there. */
    @Nullable
    Double secondsToLimit() {
        Forecast forecast = measurement.forecast();
        return forecast != null && stage instanceof Stage.Growing ? forecast.seconds() : null;
    }

    Case in(Stage next) {
        return new Case(id, identity, measurement, severities, next, sightings, cause);
    }

    Case with(Severities next) {
        return new Case(id, identity, measurement, next, stage, sightings, cause);
    }

    Case with(LeakIdentity sharper, Measurement latest) {
        return new Case(id, sharper, latest, severities, stage, sightings, cause);
    }

    Case seen(Instant at, boolean afterRelease) {
        return new Case(id, identity, measurement, severities, stage, sightings.again(at, afterRelease), cause);
    }

    Case following(@Nullable Cause next) {
        return new Case(id, identity, measurement, severities, stage, sightings, next);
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
                cause);
    }
}
