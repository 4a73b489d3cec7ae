package dev.binderwatch.report;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.finding.Story;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * The report of {@code repeat}, for programs that were built on releases up to 0.3.0.
 *
 * @deprecated Use {@link Report#ofRounds}, which also shows each device's history.
 */
@Deprecated
@API(status = API.Status.INTERNAL)
public record RoundsReport(
        RoundsResult result, Map<String, String> facts, boolean simulated, List<Card> cards, String style) {
    /** One story: its cause, what follows from it, and the series of both. */
    public record Card(
            Story story, Map<String, String> facts, List<RoundChart> charts, List<RoundAnalysis.Survivor> survivors) {}

    public static String html(RoundsResult result, Map<String, String> facts, boolean simulated) {
        return html(result, facts, simulated, null);
    }

    public static String html(
            RoundsResult result, Map<String, String> facts, boolean simulated, @Nullable Comparison comparison) {
        Map<String, String> header = new LinkedHashMap<>(facts);
        if (simulated) {
            header.put("Devices", "simulated");
        }
        try (History none = History.inMemory()) {
            return Report.ofRounds(none, result, header, comparison);
        }
    }

    /** What the result's limits are, and what the ignore rules hid. */
    public static List<String> notes(RoundsResult.Device device, Verdict.Device judged) {
        return Stream.of(device.notes(), judged.notes(), Grounds.ignored(judged))
                .flatMap(List::stream)
                .distinct()
                .toList();
    }
}
