package dev.binderwatch.finding;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.binderwatch.finding.KnownIssue.Standing;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One leak, updated in place as it develops. Its JSON form is public.
 *
 * @param id short, and the same for the same leak on the same device
 * @param severity the highest ever reached
 * @param holder the process whose table fills
 * @param culprit who feeds it; null rather than a guess
 * @param resource the table that {@code limit} belongs to
 * @param evidence paths of saved dumps
 * @param causeId the finding that this one is a consequence of, if any
 * @param series the series that show it, the main one first
 * @param openedDeviceSeconds when it opened, on the device's timeline
 * @param lastSeenAt when a sample last showed its objects
 * @param runSeverity the highest reached in the last run that saw it, which is what that run is judged by
 * @param withdrawn whether later readings showed that it was no leak; it is then resolved
 * @param perIteration the objects that each round of a repeated scenario leaves behind
 * @param iterationsToLimit the rounds left until {@code limit}
 * @param tests the instrumented tests during which it grew; null if none ran, or none stands out
 * @param known the entry of {@code known:} that it matches, which the summary also tells; null if there is none
 */
public record Finding(
        String id,
        String device,
        State state,
        Kind kind,
        Severity severity,
        String holder,
        @Nullable String culprit,
        @Nullable String subject,
        @Nullable Integer value,
        @Nullable Double ratePerHour,
        @Nullable Integer limit,
        @Nullable Double secondsToLimit,
        @Nullable Resource resource,
        String summary,
        String advice,
        List<String> evidence,
        @Nullable String causeId,
        List<SeriesKey> series,
        double openedDeviceSeconds,
        Instant openedAt,
        Instant updatedAt,
        Instant lastSeenAt,
        @Nullable Instant resolvedAt,
        Severity runSeverity,
        boolean withdrawn,
        @Nullable Double perIteration,
        @Nullable Double iterationsToLimit,
        @Nullable SuspectTests tests,
        @Nullable Standing known) {

    public Finding {
        evidence = List.copyOf(evidence);
        series = List.copyOf(series);
        // Release 0.1.0 stored none.
        runSeverity = requireNonNullElse(runSeverity, severity);
    }

    /** A finding that names no tests and is no known issue. */
    public Finding(
            String id,
            String device,
            State state,
            Kind kind,
            Severity severity,
            String holder,
            @Nullable String culprit,
            @Nullable String subject,
            @Nullable Integer value,
            @Nullable Double ratePerHour,
            @Nullable Integer limit,
            @Nullable Double secondsToLimit,
            @Nullable Resource resource,
            String summary,
            String advice,
            List<String> evidence,
            @Nullable String causeId,
            List<SeriesKey> series,
            double openedDeviceSeconds,
            Instant openedAt,
            Instant updatedAt,
            Instant lastSeenAt,
            @Nullable Instant resolvedAt,
            Severity runSeverity,
            boolean withdrawn,
            @Nullable Double perIteration,
            @Nullable Double iterationsToLimit) {
        this(
                id,
                device,
                state,
                kind,
                severity,
                holder,
                culprit,
                subject,
                value,
                ratePerHour,
                limit,
                secondsToLimit,
                resource,
                summary,
                advice,
                evidence,
                causeId,
                series,
                openedDeviceSeconds,
                openedAt,
                updatedAt,
                lastSeenAt,
                resolvedAt,
                runSeverity,
                withdrawn,
                perIteration,
                iterationsToLimit,
                null,
                null);
    }

    /** A finding of one run that stands, and is not counted in rounds. */
    public Finding(
            String id,
            String device,
            State state,
            Kind kind,
            Severity severity,
            String holder,
            @Nullable String culprit,
            @Nullable String subject,
            @Nullable Integer value,
            @Nullable Double ratePerHour,
            @Nullable Integer limit,
            @Nullable Double secondsToLimit,
            @Nullable Resource resource,
            String summary,
            String advice,
            List<String> evidence,
            @Nullable String causeId,
            List<SeriesKey> series,
            double openedDeviceSeconds,
            Instant openedAt,
            Instant updatedAt,
            Instant lastSeenAt,
            @Nullable Instant resolvedAt) {
        this(
                id,
                device,
                state,
                kind,
                severity,
                holder,
                culprit,
                subject,
                value,
                ratePerHour,
                limit,
                secondsToLimit,
                resource,
                summary,
                advice,
                evidence,
                causeId,
                series,
                openedDeviceSeconds,
                openedAt,
                updatedAt,
                lastSeenAt,
                resolvedAt,
                severity,
                false,
                null,
                null);
    }

    /** Whether the objects are still held. */
    public enum State {
        OPEN,
        RESOLVED
    }

    /** Whether it fails a run that saw it. */
    public boolean fails(Severity threshold) {
        return !withdrawn && runSeverity.reaches(threshold) && !isAcceptedAsKnown();
    }

    /** Whether it is a known issue within its budget and its date. */
    @JsonIgnore
    public boolean isAcceptedAsKnown() {
        return known != null && known.accepted();
    }

    /** One line for a log or a terminal. */
    public String line() {
        String lead = state == State.OPEN ? Names.of(runSeverity) : withdrawn ? "withdrawn" : "resolved";
        return Printable.line(lead + " " + Names.of(kind) + " " + id + " on " + device + ": " + summary
                + (tests == null ? "" : " " + tests.describe())
                + (causeId == null ? "" : " Follows from " + causeId + "."));
    }

    public Finding withEvidence(List<String> paths) {
        return new Finding(
                id,
                device,
                state,
                kind,
                severity,
                holder,
                culprit,
                subject,
                value,
                ratePerHour,
                limit,
                secondsToLimit,
                resource,
                summary,
                advice,
                paths,
                causeId,
                series,
                openedDeviceSeconds,
                openedAt,
                updatedAt,
                lastSeenAt,
                resolvedAt,
                runSeverity,
                withdrawn,
                perIteration,
                iterationsToLimit,
                tests,
                known);
    }

    public Finding withIterations(double objectsPerRound, @Nullable Double roundsLeft) {
        return new Finding(
                id,
                device,
                state,
                kind,
                severity,
                holder,
                culprit,
                subject,
                value,
                ratePerHour,
                limit,
                secondsToLimit,
                resource,
                summary,
                advice,
                evidence,
                causeId,
                series,
                openedDeviceSeconds,
                openedAt,
                updatedAt,
                lastSeenAt,
                resolvedAt,
                runSeverity,
                withdrawn,
                objectsPerRound,
                roundsLeft,
                tests,
                known);
    }

    public Finding withTests(@Nullable SuspectTests suspects) {
        return new Finding(
                id,
                device,
                state,
                kind,
                severity,
                holder,
                culprit,
                subject,
                value,
                ratePerHour,
                limit,
                secondsToLimit,
                resource,
                summary,
                advice,
                evidence,
                causeId,
                series,
                openedDeviceSeconds,
                openedAt,
                updatedAt,
                lastSeenAt,
                resolvedAt,
                runSeverity,
                withdrawn,
                perIteration,
                iterationsToLimit,
                suspects,
                known);
    }

    Finding knownAs(KnownIssue.Standing standing) {
        return new Finding(
                id,
                device,
                state,
                kind,
                severity,
                holder,
                culprit,
                subject,
                value,
                ratePerHour,
                limit,
                secondsToLimit,
                resource,
                summary + " " + standing.text(),
                advice,
                evidence,
                causeId,
                series,
                openedDeviceSeconds,
                openedAt,
                updatedAt,
                lastSeenAt,
                resolvedAt,
                runSeverity,
                withdrawn,
                perIteration,
                iterationsToLimit,
                tests,
                standing);
    }

    public Finding resolved(Instant at) {
        return new Finding(
                id,
                device,
                State.RESOLVED,
                kind,
                severity,
                holder,
                culprit,
                subject,
                value,
                ratePerHour,
                limit,
                null,
                resource,
                summary,
                advice,
                evidence,
                causeId,
                series,
                openedDeviceSeconds,
                openedAt,
                at,
                lastSeenAt,
                at,
                runSeverity,
                withdrawn,
                perIteration,
                null,
                tests,
                known);
    }
}
