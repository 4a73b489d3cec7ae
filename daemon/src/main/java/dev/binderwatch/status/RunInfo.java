package dev.binderwatch.status;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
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
 */
public record RunInfo(
        Instant started,
        @Nullable Instant ended,
        double intervalSeconds,
        @Nullable Double plannedSeconds,
        @Nullable Severity failOn,
        Map<String, Instant> inherited) {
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
    boolean saw(Finding finding) {
        return !finding.lastSeenAt().equals(inherited.get(finding.id()));
    }

    public RunInfo endedAt(Instant at) {
        return new RunInfo(started, at, intervalSeconds, plannedSeconds, failOn, inherited);
    }
}
