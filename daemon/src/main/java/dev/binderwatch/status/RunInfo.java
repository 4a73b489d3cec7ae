package dev.binderwatch.status;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.status.judge.Criteria;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One start of the daemon.
 *
 * @param ended null while it runs, and if it was killed
 * @param plannedSeconds from {@code --duration}
 * @param inherited the findings of earlier runs, each with when it was last seen before this one
 * @param aliveAt when it was last known to be running, which is the end of a run that was killed
 * @param devices those that it had taken on by then, whether or not they had answered
 * @param verdict set if the run was judged by something other than its trends, as {@code repeat} is by its rounds
 * @param criteria what it is judged against
 * @param command what became of the command that it ran around, once that has ended
 */
public record RunInfo(
        Instant started,
        @Nullable Instant ended,
        double intervalSeconds,
        @Nullable Double plannedSeconds,
        @Nullable Severity failOn,
        Map<String, Instant> inherited,
        @Nullable Instant aliveAt,
        List<String> devices,
        @Nullable Verdict verdict,
        Criteria criteria,
        @Nullable CommandResult command) {
    public RunInfo {
        // Earlier releases stored neither.
        devices = List.copyOf(requireNonNullElse(devices, List.of()));
        criteria = requireNonNullElse(criteria, Criteria.of(failOn));
    }

    /** The form of release 0.2.0. */
    public RunInfo(
            Instant started,
            @Nullable Instant ended,
            double intervalSeconds,
            @Nullable Double plannedSeconds,
            @Nullable Severity failOn,
            Map<String, Instant> inherited,
            @Nullable Instant aliveAt,
            List<String> devices,
            @Nullable Verdict verdict) {
        this(
                started,
                ended,
                intervalSeconds,
                plannedSeconds,
                failOn,
                inherited,
                aliveAt,
                devices,
                verdict,
                Criteria.of(failOn),
                null);
    }

    public RunInfo(
            Instant started,
            @Nullable Instant ended,
            double intervalSeconds,
            @Nullable Double plannedSeconds,
            @Nullable Severity failOn,
            Map<String, Instant> inherited) {
        this(started, ended, intervalSeconds, plannedSeconds, failOn, inherited, null, List.of(), null);
    }

    public static RunInfo begin(
            Instant started,
            double intervalSeconds,
            @Nullable Duration planned,
            @Nullable Severity failOn,
            List<Finding> earlier) {
        return new RunInfo(
                started,
                null,
                intervalSeconds,
                planned == null ? null : Double.valueOf(planned.toMillis() / 1000.0),
                failOn,
                earlier.stream().collect(Collectors.toMap(Finding::id, Finding::lastSeenAt)));
    }

    /** Whether this run saw the finding. Times are compared for equality only, since the host's clock can be set back. */
    public boolean saw(Finding finding) {
        return !finding.lastSeenAt().equals(inherited.get(finding.id()));
    }

    public RunInfo endedAt(Instant at) {
        return new RunInfo(
                started,
                at,
                intervalSeconds,
                plannedSeconds,
                failOn,
                inherited,
                aliveAt,
                devices,
                verdict,
                criteria,
                command);
    }

    public RunInfo stillAliveAt(Instant at, List<String> serials) {
        return new RunInfo(
                started,
                ended,
                intervalSeconds,
                plannedSeconds,
                failOn,
                inherited,
                at,
                serials,
                verdict,
                criteria,
                command);
    }

    public RunInfo judged(Verdict judgement) {
        return new RunInfo(
                started,
                ended,
                intervalSeconds,
                plannedSeconds,
                failOn,
                inherited,
                aliveAt,
                devices,
                judgement,
                criteria,
                command);
    }

    public RunInfo judgedBy(Criteria asked) {
        return new RunInfo(
                started,
                ended,
                intervalSeconds,
                plannedSeconds,
                failOn,
                inherited,
                aliveAt,
                devices,
                verdict,
                asked,
                command);
    }

    public RunInfo commandEnded(CommandResult result) {
        return new RunInfo(
                started,
                ended,
                intervalSeconds,
                plannedSeconds,
                failOn,
                inherited,
                aliveAt,
                devices,
                verdict,
                criteria,
                result);
    }

    /** How long it has lasted: until its end, or until {@code moment} if it has none. */
    public double secondsUntil(Instant moment) {
        return Duration.between(started, ended != null ? ended : moment).toMillis() / 1000.0;
    }
}
