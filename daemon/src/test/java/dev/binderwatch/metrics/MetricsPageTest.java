package dev.binderwatch.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.Texts;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.TraceCounters;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.DeviceFigures;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Observed;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MetricsPageTest {
    private static final Path GOLDEN = SharedFiles.checkout().resolve("daemon/src/test/resources/metrics.prom");

    private final AtomicReference<DeviceFigures> shown = new AtomicReference<>();
    private final MetricsPage page = new MetricsPage(() -> List.of(shown.get()), 10);

    private static DeviceFigures figures(Soak soak, Snapshot more) {
        Diagnosis.Result result = soak.observe(soak.snapshot().with(more));
        List<SourceHealth> sources = List.of(
                new SourceHealth(
                        "meminfo",
                        SourceHealth.Outcome.OK,
                        null,
                        null,
                        0.25,
                        Instant.ofEpochSecond(1_700_000_000),
                        3,
                        3,
                        4_096),
                new SourceHealth("services", SourceHealth.Outcome.FAILED, "cut", "fix", 45, null, 1, 0, 10),
                new SourceHealth(
                        "global_refs", SourceHealth.Outcome.UNAVAILABLE, "not allowed", "fix", 0, null, 0, 0, 0));
        DeviceStatus status = new DeviceStatus(
                "phone",
                DeviceStatus.State.ONLINE,
                DeviceStatus.Access.ROOT,
                new Build(34, "14", "A \"quoted\\\" \u001b[2J\nmodel", "build/1", null, true, true),
                null,
                1,
                9,
                2,
                1,
                List.of("system_server"),
                sources,
                new Observed(
                        60,
                        List.of(
                                Cover.of("proxies", Cover.Type.THING, 1, List.of("meminfo"), null),
                                Cover.none("references", Cover.Type.THING, "it is switched off"),
                                Cover.of("com.typo", Cover.Type.PROCESS, 0, List.of("meminfo"), "not running")),
                        List.of(),
                        null,
                        List.of(),
                        250.0));
        return new DeviceFigures(status, result.readings(), result.headrooms(), soak.diagnosis.findings(), 1);
    }

    private String scrape() throws IOException {
        return new String(page.scrape(), UTF_8);
    }

    /** To accept a change, run with {@code -Dgolden=update}. */
    @Test
    void theWholePageIsAsRecorded() throws IOException {
        Soak soak = new Soak();
        soak.stepSeconds = 225;
        soak.fromApp = hours -> 32 + 1_024 * hours;
        shown.set(figures(
                soak.run(2),
                Texts.parse(Stream.of("services", "proxies", "traces", "service-list", "observers")
                                .map(Texts::sample)
                                .collect(Collectors.joining()))
                        .snapshot()
                        .toBuilder()
                        .counters(2_000, new TraceCounters(null, 510, 68, 34))
                        .build()));
        if ("update".equals(System.getProperty("golden"))) {
            Files.writeString(GOLDEN, scrape());
        }

        assertThat(scrape()).isEqualTo(Files.readString(GOLDEN));
        assertThat(Family.values())
                .allSatisfy(family -> assertThat(scrape()).contains("binderwatch_" + Names.of(family) + "{"));
    }

    @Test
    void aDeviceThatIsNoLongerListedLosesItsSeries() throws IOException {
        List<DeviceFigures> devices = new ArrayList<>(List.of(figures(new Soak(), Snapshot.EMPTY)));
        MetricsPage changing = new MetricsPage(() -> devices, 10);
        assertThat(new String(changing.scrape(), UTF_8)).contains("device=\"phone\"");

        devices.clear();

        assertThat(new String(changing.scrape(), UTF_8)).doesNotContain("phone");
    }

    @Test
    void aDeviceWithEverythingHasAtMost500SeriesAndKeepsTheLargest() throws IOException {
        Map<SeriesKey, Integer> values = new HashMap<>();
        for (int i = 0; i < 100; i++) {
            for (Metric metric : EnumSet.complementOf(EnumSet.of(Metric.SERVICE_RECORDS))) {
                values.put(new SeriesKey(metric, "com.app" + i, "subject" + i), i);
            }
        }
        DeviceStatus status = figures(new Soak(), Snapshot.EMPTY).status();
        shown.set(new DeviceFigures(status, new Readings(Set.of(), values, Set.of()), List.of(), List.of()));
        assertThat(scrape().lines().filter(line -> !line.startsWith("#"))).hasSizeLessThanOrEqualTo(500);

        IntStream.range(0, 600)
                .forEach(
                        i -> values.put(new SeriesKey(Metric.REGISTRY_ENTRIES, "com.more" + i, "registry" + i / 5), i));
        shown.set(new DeviceFigures(status, new Readings(Set.of(), values, Set.of()), List.of(), List.of()));
        assertThat(scrape().lines().filter(line -> !line.startsWith("#"))).hasSize(500);
        assertThat(scrape()).contains("binderwatch_binder_refs{device=\"phone\",process=\"com.app99\"}");
    }

    @Test
    void tenThousandShortLivedProcessesLeaveFewSeriesAndNoFailedScrape() throws Exception {
        Soak soak = new Soak();
        shown.set(figures(soak, Snapshot.EMPTY));
        AtomicBoolean done = new AtomicBoolean();
        FutureTask<Long> scraper = new FutureTask<>(() -> {
            long most = 0;
            do {
                most = Math.max(
                        most,
                        scrape().lines().filter(line -> !line.startsWith("#")).count());
            } while (!done.get());
            return most;
        });
        Threads.start("scraper", scraper);
        for (int poll = 0; poll < 200; poll++, soak.hours += 0.01) {
            List<ProcessInfo> processes = IntStream.range(10_000 + poll * 50, 10_050 + poll * 50)
                    .mapToObj(pid -> new ProcessInfo(pid, null, pid, "com.job" + pid))
                    .toList();
            Map<Integer, BinderStats.Counts> counts = processes.stream()
                    .collect(Collectors.toMap(ProcessInfo::pid, process -> new BinderStats.Counts(40, 90)));
            counts.put(77, new BinderStats.Counts(900, 900));
            shown.set(figures(
                    soak,
                    Snapshot.builder()
                            .processes(ProcessTable.of(processes))
                            .stats(new BinderStats(counts, Map.of()))
                            .build()));
            assertThat(scrape())
                    .contains("com.job" + (10_000 + poll * 50))
                    .doesNotContain("com.job" + (9_950 + poll * 50), "pid 77");
        }
        done.set(true);

        assertThat(scraper.get()).isBetween(10L, 500L);
    }
}
