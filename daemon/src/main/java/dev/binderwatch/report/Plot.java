package dev.binderwatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Story;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.TestSpan;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Json;
import dev.binderwatch.view.Chart;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What report.js draws as one chart.
 *
 * @param floor whether to draw each step's lowest value, not its highest
 * @param suspects the test classes that the finding names
 * @param band that of the first series, from {@code runStartSeconds} on
 */
record Plot(
        List<Chart> series,
        boolean floor,
        @Nullable Forecast forecast,
        List<Event> events,
        List<TestSpan> tests,
        List<String> suspects,
        Baselines.@Nullable Band band,
        double runStartSeconds) {
    private static final int STEPS = 300;
    private static final Set<Event.Type> DRAWN =
            Set.of(Event.Type.MARK, Event.Type.REBOOT, Event.Type.SYSTEM_SERVER_RESTART);

    /** The counters of system_server that are compared with the baselines even when nothing leaks. */
    private static final List<Metric> COMPARED =
            List.of(Metric.PROXY_BINDERS, Metric.LOCAL_BINDERS, Metric.DEATH_RECIPIENTS, Metric.GLOBAL_REFS);

    record Forecast(
            @Nullable Integer limit,
            @Nullable Double secondsToLimit,
            @Nullable Double ratePerHour,
            @Nullable Integer value) {}

    static Plot of(Story story, DeviceHistory device, Baselines baselines) {
        Finding finding = story.cause();
        return new Plot(
                finding.series().stream()
                        .map(key -> Chart.of(device, key, device.firstSeconds(), STEPS))
                        .toList(),
                false,
                new Forecast(finding.limit(), finding.secondsToLimit(), finding.ratePerHour(), finding.value()),
                DeviceCard.latest(device.events().stream()
                        .filter(event -> DRAWN.contains(event.type()))
                        .toList()),
                DeviceCard.testClasses(device),
                story.tests().stream()
                        .flatMap(tests -> tests.names().stream())
                        .map(TestSpan::classOf)
                        .toList(),
                band(device, finding.series().get(0), baselines),
                device.runStartSeconds());
    }

    /** This run's floors, each over the band of the baselines' floors. */
    static List<Plot> overBands(DeviceHistory device, Baselines baselines) {
        List<Plot> plots = new ArrayList<>();
        double start = device.runStartSeconds();
        for (Metric metric : COMPARED) {
            SeriesKey key = SeriesKey.of(metric, ProcessInfo.SYSTEM_SERVER);
            Baselines.Band band = band(device, key, baselines);
            if (band != null
                    && device.lastSeconds() > start
                    && !device.points(key, start).isEmpty()) {
                Chart floor = Chart.of(device, key, start, SavedFloor.STEPS);
                plots.add(new Plot(List.of(floor), true, null, List.of(), List.of(), List.of(), band, start));
            }
        }
        return plots;
    }

    private static Baselines.@Nullable Band band(DeviceHistory device, SeriesKey key, Baselines baselines) {
        return baselines.band(device.serial(), device.status().build(), key);
    }

    String json() {
        return new String(Json.bytes(this), UTF_8);
    }
}
