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
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Chart;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What chart.js draws as one chart. Times are seconds on the device's timeline.
 *
 * @param floor whether the series have each step's lowest value, not its highest
 * @param suspects the test classes that the finding names
 * @param band that of the first series, from {@code runStartSeconds} on
 */
@API(status = API.Status.INTERNAL)
public record Plot(
        double fromSeconds,
        double toSeconds,
        List<Line> series,
        boolean floor,
        @Nullable Forecast forecast,
        @Nullable Double growthStartSeconds,
        List<Label> events,
        List<TestSpan> tests,
        List<String> suspects,
        Baselines.@Nullable Band band,
        double runStartSeconds,
        @Nullable WallClock clock) {
    private static final int STEPS = 300;
    private static final int MAX_DESCRIBED_EVENTS = 5;

    /** The counters of system_server that are compared with the baselines even when nothing leaks. */
    private static final List<Metric> COMPARED =
            List.of(Metric.PROXY_BINDERS, Metric.LOCAL_BINDERS, Metric.DEATH_RECIPIENTS, Metric.GLOBAL_REFS);

    /** One counter in equal steps; null where it did not exist. */
    record Line(String title, List<@Nullable Integer> values) {
        static Line of(Chart chart, boolean floor) {
            return new Line(
                    Printable.line(chart.title().replaceFirst("^the ", "")), floor ? chart.low() : chart.high());
        }
    }

    record Forecast(
            @Nullable Integer limit,
            @Nullable Double secondsToLimit,
            @Nullable Double ratePerHour,
            @Nullable Integer value) {}

    /** An event that explains a counter's course, such as a kill or a mark. */
    record Label(double seconds, Event.Type type, String text) {
        static Optional<Label> of(Event event) {
            String text =
                    switch (event.type()) {
                        case CONNECTED, DISCONNECTED, GAP, LOG, HEAP_DUMP, TEST_STARTED, TEST_FINISHED -> null;
                        case MARK -> event.text();
                        case REBOOT -> "reboot";
                        case SYSTEM_SERVER_RESTART -> "system_server restarted";
                        default -> event.text().replaceFirst("\\.$", "");
                    };
            return Optional.ofNullable(text)
                    .map(words -> new Label(event.deviceSeconds(), event.type(), Printable.line(words)));
        }
    }

    /** Null if the story has no counter, or the device was read only once. */
    static @Nullable Plot of(Story story, DeviceHistory device, Baselines baselines) {
        Finding finding = story.cause();
        if (finding.series().isEmpty() || device.lastSeconds() <= device.firstSeconds()) {
            return null;
        }
        List<Event> events = device.events();
        return new Plot(
                device.firstSeconds(),
                device.lastSeconds(),
                finding.series().stream()
                        .map(key -> Line.of(Chart.of(device, key, device.firstSeconds(), STEPS), false))
                        .toList(),
                false,
                new Forecast(finding.limit(), finding.secondsToLimit(), finding.ratePerHour(), finding.value()),
                finding.history().growingSinceDeviceSeconds(),
                DeviceCard.latest(events.stream()
                        .flatMap(event -> Label.of(event).stream())
                        .toList()),
                DeviceCard.testClasses(device, events),
                story.tests().stream()
                        .flatMap(tests -> tests.names().stream())
                        .map(TestSpan::classOf)
                        .toList(),
                band(device, finding.series().get(0), baselines),
                device.runStartSeconds(),
                WallClock.of(device, events));
    }

    /** This run's floors, each over the band of the baselines' floors. */
    static List<Plot> overBands(DeviceHistory device, List<Event> events, Baselines baselines) {
        List<Plot> plots = new ArrayList<>();
        double start = device.runStartSeconds();
        for (Metric metric : COMPARED) {
            SeriesKey key = SeriesKey.of(metric, ProcessInfo.SYSTEM_SERVER);
            Baselines.Band band = band(device, key, baselines);
            if (band != null
                    && device.lastSeconds() > start
                    && !device.points(key, start).isEmpty()) {
                plots.add(new Plot(
                        start,
                        device.lastSeconds(),
                        List.of(Line.of(Chart.of(device, key, start, SavedFloor.STEPS), true)),
                        true,
                        null,
                        null,
                        List.of(),
                        List.of(),
                        List.of(),
                        band,
                        start,
                        WallClock.of(device, events)));
            }
        }
        return plots;
    }

    private static Baselines.@Nullable Band band(DeviceHistory device, SeriesKey key, Baselines baselines) {
        return baselines.band(device.serial(), device.status().build(), key);
    }

    public String json() {
        return new String(Json.bytes(this), UTF_8);
    }

    /** What the chart shows, for a reader who cannot see it. */
    public String description() {
        Line main = series.get(0);
        List<Integer> values = main.values().stream().filter(Objects::nonNull).toList();
        StringBuilder text =
                new StringBuilder("Chart of " + main.title() + " over " + Units.duration(toSeconds - fromSeconds));
        text.append(
                values.isEmpty()
                        ? ": it has no readings."
                        : ": from " + Units.number(values.get(0)) + " to " + Units.number(values.get(values.size() - 1))
                                + ", and " + Units.number(Outline.highest(main.values())) + " at its highest.");
        if (growthStartSeconds != null) {
            text.append(
                    growthStartSeconds <= fromSeconds
                            ? " It grows from the first reading on."
                            : " The growth starts after " + Units.duration(growthStartSeconds - fromSeconds) + ".");
        }
        events.stream()
                .skip(Math.max(0, events.size() - MAX_DESCRIBED_EVENTS))
                .forEach(event -> text.append(
                        " After " + Units.duration(event.seconds() - fromSeconds) + ": " + event.text() + "."));
        if (forecast != null && forecast.limit() != null) {
            text.append(" The limit is " + Units.number(forecast.limit()) + ".");
        }
        return text.toString();
    }
}
