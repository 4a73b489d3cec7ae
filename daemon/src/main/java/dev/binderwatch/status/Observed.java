package dev.binderwatch.status;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Undecided;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What a run has seen of one device so far, beside its findings. It is stored with each poll, so a verdict needs
 * nothing that only the daemon knows.
 *
 * @param validUntilSeconds how far into the run the shares hold without another poll
 * @param problem the cause and the fix, while the device cannot be sampled
 * @param detectablePerHour the slowest leak that would have been found by now
 * @param ignored the findings that ignore rules hide
 * @param processes what would have been found in each process that the user named
 * @param notes limits of what was seen that do not block a pass, in whole sentences
 */
public record Observed(
        double validUntilSeconds,
        List<Cover> coverage,
        List<UnreadSource> notCovered,
        @Nullable String problem,
        List<Undecided> undecided,
        @Nullable Double detectablePerHour,
        List<Finding> ignored,
        List<WatchedProcess> processes,
        List<String> notes) {

    public Observed {
        coverage = List.copyOf(coverage);
        notCovered = List.copyOf(notCovered);
        undecided = List.copyOf(undecided);
        // Earlier releases stored none of these.
        ignored = List.copyOf(requireNonNullElse(ignored, List.of()));
        processes = List.copyOf(requireNonNullElse(processes, List.of()));
        notes = List.copyOf(requireNonNullElse(notes, List.of()));
    }

    /** The form of release 0.3.0. */
    public Observed(
            double validUntilSeconds,
            List<Cover> coverage,
            List<UnreadSource> notCovered,
            @Nullable String problem,
            List<Undecided> undecided,
            @Nullable Double detectablePerHour,
            List<Finding> ignored) {
        this(
                validUntilSeconds,
                coverage,
                notCovered,
                problem,
                undecided,
                detectablePerHour,
                ignored,
                List.of(),
                List.of());
    }

    /** The form of release 0.2.0. */
    public Observed(
            double validUntilSeconds,
            List<Cover> coverage,
            List<UnreadSource> notCovered,
            @Nullable String problem,
            List<Undecided> undecided,
            @Nullable Double detectablePerHour) {
        this(validUntilSeconds, coverage, notCovered, problem, undecided, detectablePerHour, List.of());
    }

    static Observed until(double seconds) {
        return new Observed(seconds, List.of(), List.of(), null, List.of(), null);
    }

    /** The factor by which every share has shrunk, if no poll has come by then. */
    double shrinkageAt(double runSeconds) {
        return runSeconds <= validUntilSeconds ? 1 : validUntilSeconds / runSeconds;
    }

    Observed at(double runSeconds) {
        double factor = shrinkageAt(runSeconds);
        return withCoverage(
                Math.max(validUntilSeconds, runSeconds),
                coverage.stream().map(cover -> cover.scaled(factor)).toList());
    }

    @API(status = API.Status.INTERNAL)
    public Observed withCoverage(double validUntil, List<Cover> covers) {
        return new Observed(
                validUntil, covers, notCovered, problem, undecided, detectablePerHour, ignored, processes, notes);
    }

    @API(status = API.Status.INTERNAL)
    public Observed withProcesses(List<WatchedProcess> named) {
        return new Observed(
                validUntilSeconds, coverage, notCovered, problem, undecided, detectablePerHour, ignored, named, notes);
    }

    @API(status = API.Status.INTERNAL)
    public Observed withNotes(List<String> sentences) {
        return new Observed(
                validUntilSeconds,
                coverage,
                notCovered,
                problem,
                undecided,
                detectablePerHour,
                ignored,
                processes,
                sentences);
    }
}
