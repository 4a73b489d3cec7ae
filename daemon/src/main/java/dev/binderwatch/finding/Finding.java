package dev.binderwatch.finding;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.binderwatch.finding.KnownIssue.Standing;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.apiguardian.api.API;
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
 * @param callSites the lines of code that {@code repeat --calls} found behind it, the likeliest first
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
        @Nullable Standing known,
        List<CallSite> callSites,
        @JsonUnwrapped LeakHistory history) {

    public Finding {
        evidence = List.copyOf(evidence);
        series = List.copyOf(series);
        // Release 0.1.0 stored none.
        runSeverity = requireNonNullElse(runSeverity, severity);
        // Nor did releases before 0.4.0 store these.
        callSites = List.copyOf(requireNonNullElse(callSites, List.of()));
        history = requireNonNullElse(history, LeakHistory.NONE);
    }

    /** A finding without call sites and history. */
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
            @Nullable Double iterationsToLimit,
            @Nullable SuspectTests tests,
            @Nullable Standing known) {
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
                tests,
                known,
                List.of(),
                LeakHistory.NONE);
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

    /** The same for this bug on every phone, night and build. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public String signature() {
        return Signature.of(this).text();
    }

    public Finding withEvidence(List<String> paths) {
        return with(copy -> copy.evidence = paths);
    }

    public Finding withIterations(double objectsPerRound, @Nullable Double roundsLeft) {
        return with(copy -> {
            copy.perIteration = objectsPerRound;
            copy.iterationsToLimit = roundsLeft;
        });
    }

    public Finding withTests(@Nullable SuspectTests suspects) {
        return with(copy -> copy.tests = suspects);
    }

    @API(status = API.Status.INTERNAL)
    public Finding withWords(String newSummary, String newAdvice) {
        return with(copy -> {
            copy.summary = newSummary;
            copy.advice = newAdvice;
        });
    }

    @API(status = API.Status.INTERNAL)
    public Finding withCallSites(List<CallSite> sites) {
        return with(copy -> copy.callSites = sites);
    }

    @API(status = API.Status.INTERNAL)
    public Finding withHistory(LeakHistory leakHistory) {
        return with(copy -> copy.history = leakHistory);
    }

    @API(status = API.Status.INTERNAL)
    public Finding withRunSeverity(Severity inRun) {
        return with(copy -> copy.runSeverity = inRun);
    }

    @API(status = API.Status.INTERNAL)
    public Finding withUpdate(Instant at) {
        return with(copy -> copy.updatedAt = at);
    }

    @API(status = API.Status.INTERNAL)
    public Finding withCause(@Nullable String findingId) {
        return with(copy -> copy.causeId = findingId);
    }

    @API(status = API.Status.INTERNAL)
    public Finding knownAs(KnownIssue.Standing standing) {
        return with(copy -> {
            copy.summary = summary + " " + standing.text();
            copy.known = standing;
        });
    }

    public Finding resolved(Instant at) {
        return with(copy -> {
            copy.state = State.RESOLVED;
            copy.secondsToLimit = null;
            copy.iterationsToLimit = null;
            copy.updatedAt = at;
            copy.resolvedAt = at;
        });
    }

    private Finding with(Consumer<Copy> change) {
        Copy copy = new Copy();
        change.accept(copy);
        return new Finding(
                id,
                device,
                copy.state,
                kind,
                severity,
                holder,
                culprit,
                subject,
                value,
                ratePerHour,
                limit,
                copy.secondsToLimit,
                resource,
                copy.summary,
                copy.advice,
                copy.evidence,
                copy.causeId,
                series,
                openedDeviceSeconds,
                openedAt,
                copy.updatedAt,
                lastSeenAt,
                copy.resolvedAt,
                copy.runSeverity,
                withdrawn,
                copy.perIteration,
                copy.iterationsToLimit,
                copy.tests,
                copy.known,
                copy.callSites,
                copy.history);
    }

    /** The parts that may change once a finding is written. */
    private final class Copy {
        State state = Finding.this.state;
        Severity runSeverity = Finding.this.runSeverity;

        @Nullable
        Double secondsToLimit = Finding.this.secondsToLimit;

        String summary = Finding.this.summary;
        String advice = Finding.this.advice;
        List<String> evidence = Finding.this.evidence;

        @Nullable
        String causeId = Finding.this.causeId;

        Instant updatedAt = Finding.this.updatedAt;

        @Nullable
        Instant resolvedAt = Finding.this.resolvedAt;

        @Nullable
        Double perIteration = Finding.this.perIteration;

        @Nullable
        Double iterationsToLimit = Finding.this.iterationsToLimit;

        @Nullable
        SuspectTests tests = Finding.this.tests;

        @Nullable
        Standing known = Finding.this.known;

        List<CallSite> callSites = Finding.this.callSites;
        LeakHistory history = Finding.this.history;
    }
}
