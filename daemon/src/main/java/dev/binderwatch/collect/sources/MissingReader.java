package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.collect.logs.LogSearch;
import dev.binderwatch.snapshot.ProcessTable;
import java.util.List;

/**
 * Finds out why a trace has no ftrace data. {@code traced_probes} reads ftrace, and first runs {@code atrace} to switch
 * the categories on. The trace looks the same whether the one is dead or the other hangs, so the log has to tell.
 */
final class MissingReader {
    private static final String ATRACE_FAILED = "Failed to run atrace";
    private static final String CHECK_ATRACE =
            "Check that `adb shell timeout 10 atrace --list_categories` prints a list. If it hangs, a HAL that it asks does not answer: restart the device";

    private MissingReader() {}

    /** {@code usual} stands if nothing shows that {@code traced_probes} is alive. */
    static CollectionFailure explain(Visit visit, ProcessTable processes, CollectionFailure usual) {
        List<String> logged = LogSearch.lines(visit, "perfetto:E", List.of(ATRACE_FAILED));
        if (!logged.isEmpty()) {
            String line = logged.get(logged.size() - 1).replaceAll("\\s+", " ");
            return new CollectionFailure(
                    usual.kind(),
                    "atrace hangs or fails, so Perfetto records nothing (the log says \"" + line + "\")",
                    CHECK_ATRACE + ". If that line is an old one: " + usual.fix());
        }
        return processes.byPid().values().stream()
                        .noneMatch(process -> process.name().endsWith("traced_probes"))
                ? usual
                : new CollectionFailure(
                        usual.kind(),
                        "traced_probes is running but recorded nothing: atrace hangs, or another tracer holds ftrace",
                        CHECK_ATRACE + ". Also check that /sys/kernel/tracing/current_tracer says nop");
    }
}
