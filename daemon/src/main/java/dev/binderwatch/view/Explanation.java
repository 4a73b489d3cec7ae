package dev.binderwatch.view;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Names;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** One finding with all that belongs to it: its cause, its consequences, and the charts of its series. */
public record Explanation(Finding finding, @Nullable Finding cause, List<Finding> consequences, List<Chart> charts) {
    private static final int STEPS = 120;

    /** The finding that has an id, which may be shortened while it stays unique; or the first that has a signature. */
    @API(status = API.Status.INTERNAL)
    public static Finding find(List<Finding> all, String id) {
        Optional<Finding> signed =
                all.stream().filter(finding -> finding.signature().equals(id)).findFirst();
        if (signed.isPresent()) {
            return signed.get();
        }
        List<Finding> matching =
                all.stream().filter(finding -> finding.id().startsWith(id)).toList();
        if (matching.size() != 1) {
            Stream<String> candidates = matching.isEmpty()
                    ? all.stream().flatMap(finding -> Stream.of(finding.id(), finding.signature()))
                    : matching.stream().map(Finding::id);
            throw new NotFound((matching.isEmpty() ? "There is no finding '" : "Several findings start with '") + id
                    + "'." + Names.suggestion(id, candidates.toList()));
        }
        return matching.get(0);
    }

    static Explanation answer(Question question) {
        List<Finding> all = question.history().findings();
        Finding finding = find(all, question.required("id"));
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
