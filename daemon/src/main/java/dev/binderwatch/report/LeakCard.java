package dev.binderwatch.report;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One story as the report shows it. */
final class LeakCard {
    private LeakCard() {}

    static Page.Leak of(Story story, @Nullable DeviceHistory device, Baselines baselines) {
        Finding finding = story.cause();
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put("Culprit", requireNonNullElse(finding.culprit(), "not known"));
        facts.put("Piles up in", finding.holder());
        Optional.ofNullable(finding.value()).ifPresent(value -> facts.put("Count", Units.number(value)));
        Optional.ofNullable(finding.ratePerHour()).ifPresent(rate -> facts.put("Growth", Units.perHour(rate)));
        Optional.ofNullable(finding.limit()).ifPresent(limit -> facts.put("Limit", Units.number(limit)));
        Optional.ofNullable(finding.secondsToLimit())
                .ifPresent(seconds -> facts.put("Time to limit", Units.about(seconds)));
        Severity severity = story.runSeverity();
        if (story.severity() != severity) {
            facts.put("In an earlier run", Names.of(story.severity()));
        }
        String chart = device == null || finding.series().isEmpty() || device.lastSeconds() <= device.firstSeconds()
                ? null
                : Plot.of(story, device, baselines).json();
        return new Page.Leak(finding, Names.of(severity), Names.of(finding.kind()), facts, chart, story.consequences());
    }
}
