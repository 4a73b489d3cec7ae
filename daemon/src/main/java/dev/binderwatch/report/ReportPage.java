package dev.binderwatch.report;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.text.Units;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What report.jte shows: the one page of {@code run}, {@code repeat} and {@code analyze}.
 *
 * @param facts label and value, which is a text or an {@code Instant}
 * @param refreshSeconds how often a live page asks for its next version; null on a saved page
 * @param asides the findings that do not count for the verdict
 * @param withoutCard the differences from the baselines that no finding of this run stands for, such as a fixed leak
 * @param unmatched a line for each known issue that matched nothing
 */
@API(status = API.Status.INTERNAL)
public record ReportPage(
        String outcome,
        List<String> reasons,
        Map<String, ?> facts,
        boolean simulated,
        @Nullable Long refreshSeconds,
        List<BugCard> bugs,
        List<Aside> asides,
        List<DeviceCard> devices,
        @Nullable Comparison comparison,
        List<Difference> withoutCard,
        List<String> unmatched) {

    /** Findings under a heading, with the reason why they do not count. */
    public record Aside(String title, String reason, List<FindingCard> findings) {
        public String anchor() {
            return title.toLowerCase(Locale.ROOT).replace(' ', '-');
        }
    }

    /** Such as {@code 30 devices: 26 fail, 4 pass}. */
    public String outcomes() {
        return devices.stream()
                .collect(Collectors.groupingBy(DeviceCard::outcome, LinkedHashMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .map(count -> count.getValue() + " " + count.getKey())
                .collect(Collectors.joining(", ", Units.count(devices.size(), "device") + ": ", ""));
    }
}
