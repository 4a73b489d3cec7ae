package dev.binderwatch.status;

import dev.binderwatch.finding.Severity;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One start of the daemon.
 *
 * @param ended null while it runs, and if it was killed
 * @param plannedSeconds from {@code --duration}
 */
public record RunInfo(
        Instant started,
        @Nullable Instant ended,
        double intervalSeconds,
        @Nullable Double plannedSeconds,
        @Nullable Severity failOn) {
    public RunInfo endedAt(Instant at) {
        return new RunInfo(started, at, intervalSeconds, plannedSeconds, failOn);
    }
}
