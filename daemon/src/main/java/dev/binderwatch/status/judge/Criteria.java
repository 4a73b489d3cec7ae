package dev.binderwatch.status.judge;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Severity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user asks of a run. It is stored with the run, so that {@code report} judges it the same way later.
 *
 * @param failOn the severity that fails it
 * @param detect the leak that it must be able to show, in objects an hour or, for a repeated scenario, a round
 * @param known the known issues, so that the verdict can list those that matched nothing
 */
public record Criteria(Severity failOn, @Nullable Double detect, List<KnownIssue> known) {
    public Criteria {
        known = List.copyOf(requireNonNullElse(known, List.of()));
    }

    /** Without {@code --fail-on}, warnings fail a run. */
    public static Criteria of(@Nullable Severity failOn) {
        return new Criteria(requireNonNullElse(failOn, Severity.WARNING), null, List.of());
    }

    /** For the rounds that a daemon's marks make, to which its rate an hour does not apply. */
    public Criteria withoutDetect() {
        return new Criteria(failOn, null, known);
    }

    public Criteria withKnown(List<KnownIssue> entries) {
        return new Criteria(failOn, detect, entries);
    }
}
