package dev.binderwatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.TestSpan;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Chart;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One story as the report shows it. */
final class LeakCard {
    private static final int CHART_STEPS = 300;

    /** What report.js draws. */
    private record ChartData(
            List<Chart> series,
            @Nullable Integer limit,
            @Nullable Double secondsToLimit,
            @Nullable Double ratePerHour,
            @Nullable Integer value,
            List<Event> events,
            List<TestSpan> tests,
            List<String> suspects) {}

    private LeakCard() {}

    static Page.Leak of(Story story, @Nullable DeviceHistory device) {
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
        String chart = null;
        if (device != null && !finding.series().isEmpty() && device.lastSeconds() > device.firstSeconds()) {
            List<Chart> series = finding.series().stream()
                    .map(key -> Chart.of(device, key, device.firstSeconds(), CHART_STEPS))
                    .toList();
            List<Event> events = DeviceCard.latest(device.events().stream()
                    .filter(event -> EnumSet.of(Event.Type.MARK, Event.Type.REBOOT, Event.Type.SYSTEM_SERVER_RESTART)
                            .contains(event.type()))
                    .toList());
            chart = new String(
                    Json.bytes(new ChartData(
                            series,
                            finding.limit(),
                            finding.secondsToLimit(),
                            finding.ratePerHour(),
                            finding.value(),
                            events,
                            DeviceCard.testClasses(device),
                            story.tests().stream()
                                    .flatMap(tests -> tests.names().stream())
                                    .map(TestSpan::classOf)
                                    .toList())),
                    UTF_8);
        }
        return new Page.Leak(finding, Names.of(severity), Names.of(finding.kind()), facts, chart, story.consequences());
    }
}
