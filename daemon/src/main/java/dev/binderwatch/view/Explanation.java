package dev.binderwatch.view;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Names;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One finding with all that belongs to it: its cause, its consequences, and the charts of its series. */
public record Explanation(Finding finding, @Nullable Finding cause, List<Finding> consequences, List<Chart> charts) {
    private static final int STEPS = 120;

    /** The id may be shortened while it stays unique. */
    static Explanation answer(Question question) {
        String id = question.required("id");
        List<Finding> all = question.history().findings();
        List<Finding> matching =
                all.stream().filter(finding -> finding.id().startsWith(id)).toList();
        if (matching.size() != 1) {
            throw new NotFound(
                    (matching.isEmpty() ? "There is no finding '" : "Several findings start with '") + id + "'."
                            + Names.suggestion(
                                    id,
                                    (matching.isEmpty() ? all : matching)
                                            .stream().map(Finding::id).toList()));
        }
        Finding finding = matching.get(0);
        DeviceHistory device = new Question(question.history(), Map.of("device", finding.device())).device();
        List<Finding> consequences = all.stream()
                .filter(other -> finding.id().equals(other.causeId()))
                .toList();
        Finding cause = all.stream()
                .filter(other -> other.id().equals(finding.causeId()))
                .findFirst()
                .orElse(null);
        List<SeriesKey> series = finding.series().isEmpty() && cause != null ? cause.series() : finding.series();
        return new Explanation(
                finding,
                cause,
                consequences,
                series.stream()
                        .map(key -> Chart.of(device, key, device.firstSeconds(), STEPS))
                        .toList());
    }
}
