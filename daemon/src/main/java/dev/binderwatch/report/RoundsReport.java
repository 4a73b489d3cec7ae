package dev.binderwatch.report;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.store.History;
import java.util.Map;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The report of {@code repeat} for a caller that has no history. */
@API(status = API.Status.INTERNAL)
public final class RoundsReport {
    private RoundsReport() {}

    public static String html(RoundsResult result, Map<String, String> facts, boolean simulated) {
        return html(result, facts, simulated, null);
    }

    public static String html(
            RoundsResult result, Map<String, String> facts, boolean simulated, @Nullable Comparison comparison) {
        try (History none = History.inMemory()) {
            return Report.ofRounds(none, result, facts, comparison);
        }
    }
}
