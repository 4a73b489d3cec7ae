package dev.binderwatch.report;

import dev.binderwatch.baseline.Comparison;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import org.apiguardian.api.API;

/**
 * One difference from the baselines, however many devices share it.
 *
 * @param text what the first of those devices says of it
 */
@API(status = API.Status.INTERNAL)
public record Difference(Comparison.Status status, String text, List<String> devices) {
    public static List<Difference> of(List<Comparison.Change> changes) {
        return changes.stream()
                .collect(Collectors.groupingBy(
                        change -> List.of(change.status(), change.leak().signature()),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .map(same -> new Difference(
                        same.get(0).status(),
                        same.get(0).text(),
                        same.stream().map(Comparison.Change::device).distinct().toList()))
                .toList();
    }
}
