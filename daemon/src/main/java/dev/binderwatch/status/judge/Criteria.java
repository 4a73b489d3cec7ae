package dev.binderwatch.status.judge;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Severity;
import org.jspecify.annotations.Nullable;

/**
 * What the user asks of a run. It is stored with the run, so that {@code report} judges it the same way later.
 *
 * @param failOn the severity that fails it
 * @param detect the leak that it must be able to show, in objects an hour or, for a repeated scenario, a round
 */
public record Criteria(Severity failOn, @Nullable Double detect) {
    /** Without {@code --fail-on}, warnings fail a run. */
    public static Criteria of(@Nullable Severity failOn) {
        return new Criteria(requireNonNullElse(failOn, Severity.WARNING), null);
    }

    /** For the rounds that a daemon's marks make, to which its rate an hour does not apply. */
    public Criteria withoutDetect() {
        return new Criteria(failOn, null);
    }
}
