package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.binderwatch.config.Allowance;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.LeakHeaps;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.LabDaemon;
import dev.binderwatch.offline.Analysis;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Each leak from the device's text, through ddmlib, to its story. */
class LeakCasesTest {
    /** Fast enough to be decided in about an hour. Slow leaks are the diagnosis's own tests' to find. */
    private static final double PER_HOUR = 1_800;

    @TempDir
    Path dir;

    private final SteppedClock clock = new SteppedClock(60);

    private LabDaemon watch(SimulatedDevice device, Allowance... allowed) throws IOException, InterruptedException {
        return new LabDaemon(dir, Map.of("phone", device), config -> config.allowed.addAll(List.of(allowed)));
    }

    private void pass(int rounds) {
        long until = clock.rounds() + rounds;
        await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(5)).until(() -> clock.rounds() >= until);
    }

    private static List<Story> serious(LabDaemon lab) {
        return Story.group(lab.findings()).stream()
                .filter(story -> story.severity() != Severity.INFO)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "27, NONE, STUCK_RECORDS, STUCK_DESTROYING, true, app=null",
        "19, NONE, STUCK_RECORDS, STUCK_DESTROYING, true, executeNesting=4",
        "29, ADBD, DEAD_OWNERS, DEAD_PROXIES, true, IBluetoothHeadset",
        "29, NONE, DEAD_OWNERS, DEAD_PROXIES, true, IBluetoothHeadset",
        "34, NONE, REBINDING, CONNECTION_GROWTH, true, reusing one connection object",
        "29, NONE, RELINKING, DEATH_RECIPIENT_GROWTH, false, repeated linkToDeath",
        "33, ADBD, CYCLE, BINDER_CYCLE, true, each other's objects",
        "33, NONE, CYCLE, BINDER_CYCLE, true, each other's objects",
        "34, ADBD, LISTENERS, PROXY_GROWTH, true, ILocationListener",
        "34, NONE, LISTENERS, PROXY_GROWTH, true, ILocationListener",
        "28, NONE, LISTENERS, PROXY_GROWTH, true, Android kills the app at 6"
    })
    void eachLeakIsOneStoryWithItsCulpritRateAndEvidence(
            int sdk, Root root, Leak leak, Kind kind, boolean blamed, String words) throws Exception {
        try (LabDaemon lab = watch(clock.drive(Spec.of(sdk, root, leak, PER_HOUR)))) {
            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(20))
                    .until(() -> clock.rounds() >= 60 && !serious(lab).isEmpty());
            lab.daemon.stop();

            assertThat(serious(lab)).singleElement().extracting(Story::cause).satisfies(cause -> {
                assertThat(cause)
                        .extracting(Finding::kind, Finding::holder, Finding::culprit)
                        .containsExactly(kind, "system_server", blamed ? leak.app : null);
                assertThat(cause.ratePerHour()).isCloseTo(PER_HOUR, withinPercentage(25));
                assertThat(cause.summary()).contains(words);
                assertEvidenceReadsBack(lab, cause);
            });
        }
    }

    @Test
    void halfAnHourOfTheDemosRebindingIsNoPass() throws Exception {
        try (LabDaemon lab = watch(clock.drive(Spec.of(34, Root.NONE, Leak.REBINDING, 900)))) {
            pass(28);

            assertThat(lab.daemon.undecided() || !serious(lab).isEmpty())
                    .as("undecided or found")
                    .isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ADBD"})
    void aHealthyPhoneGivesNoFindingAndIsAskedNothingIntrusive(Root root) throws Exception {
        SimulatedDevice device = clock.drive(Spec.of(34, root, Leak.NONE, 0));
        Set<String> programs = ConcurrentHashMap.newKeySet();
        device.answer(call -> {
            programs.add(call.words().get(0));
            return null;
        });
        try (LabDaemon lab = watch(device)) {
            pass(150);

            assertThat(lab.findings()).isEmpty();
            assertThat(programs)
                    .isSubsetOf(
                            "getprop",
                            "id",
                            "cat",
                            "grep",
                            "ps",
                            "pm",
                            "service",
                            "dumpsys",
                            "logcat",
                            "date",
                            "ls",
                            "base64",
                            "stat",
                            "perfetto",
                            "echo",
                            "print");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "29, RELINKING, 60000, android.os.RemoteCallbackList$Callback",
        "29, DEAD_OWNERS, 24000, android.bluetooth.IBluetoothHeadset",
        "34, LISTENERS, 8000, uid 10091"
    })
    void aCrashIsSavedAndTiedToItsGrowth(int sdk, Leak leak, double perHour, String subject) throws Exception {
        try (LabDaemon lab = watch(clock.drive(Spec.of(sdk, Root.NONE, leak, perHour)))) {
            await().pollInterval(Duration.ofMillis(10))
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> lab.findings().stream().anyMatch(finding -> finding.kind() == Kind.CRASH));
            lab.daemon.stop();

            assertThat(serious(lab).get(0).consequences())
                    .filteredOn(finding -> finding.kind() == Kind.CRASH)
                    .singleElement()
                    .satisfies(crash -> {
                        assertThat(crash.subject()).isEqualTo(subject);
                        assertThat(analyze(crash).findings())
                                .extracting(Finding::kind)
                                .contains(Kind.CRASH);
                    });
        }
    }

    @Test
    void withoutLogcatTheCrashIsFoundInDropbox() throws Exception {
        try (LabDaemon lab = new LabDaemon(
                dir,
                Map.of("phone", clock.drive(Spec.of(29, Root.NONE, Leak.RELINKING, 60_000))),
                config -> config.followLog = false)) {
            pass(70);

            assertThat(lab.findings())
                    .filteredOn(finding -> finding.kind() == Kind.CRASH)
                    .extracting(Finding::holder)
                    .containsExactly("system_server");
        }
    }

    private static Analysis.Result analyze(Finding finding) {
        Analysis analysis = new Analysis(
                Rules.DEFAULTS, Duration.ofSeconds(1), InputStream.nullInputStream(), Instant.EPOCH, round -> {});
        analysis.addSeries(Path.of(finding.evidence().get(0)));
        return analysis.finish();
    }

    private static void assertEvidenceReadsBack(LabDaemon lab, Finding live) {
        Analysis.Result saved = analyze(live);

        assertThat(saved.warnings()).isEmpty();
        assertThat(saved.findings().get(0))
                .extracting(Finding::kind, Finding::culprit, Finding::limit)
                .containsExactly(live.kind(), live.culprit(), live.limit());
        assertThat(saved.findings().get(0).ratePerHour()).isCloseTo(live.ratePerHour(), withinPercentage(25));
        // Records that have only just begun to stop are in the series, but do not count as stuck.
        if (live.kind() != Kind.STUCK_DESTROYING) {
            assertThat(lab.daemon
                            .history()
                            .devices()
                            .get(0)
                            .points(live.series().get(0), 0))
                    .anyMatch(point -> point.value() != null
                            && Math.abs(point.value() - saved.findings().get(0).value()) <= 50);
        }
    }

    @ParameterizedTest
    @CsvSource({"34, AOSP_SU", "25, MAGISK_SU"})
    void suAndThreadDumpsAreUsedWhenAllowed(int sdk, Root root) throws Exception {
        try (LabDaemon lab = watch(clock.drive(Spec.of(sdk, root, Leak.NONE, 0)), Allowance.SU, Allowance.SIGQUIT)) {
            pass(2);

            assertThat(lab.ask("devices").at("/devices/0/access").asText()).isEqualTo("su");
            assertThat(lab.ask("globals", "process", "system").findValuesAsText("method"))
                    .containsExactly("measured", "estimated", "measured");
            assertThat(lab.ask("holds", "process", "system_server")
                            .path("basis")
                            .asText())
                    .isEqualTo("kernel");
        }
    }

    @Test
    void aCriticalFindingDumpsTheHeapOnceIfAllowedAndLeavesNoFile() throws Exception {
        SimulatedDevice device = new SimulatedDevice(
                Spec.of(29, Root.NONE, Leak.RELINKING, 42_000), () -> clock.rounds() == 0 ? 0 : 3_600);
        AtomicInteger dumps = new AtomicInteger();
        SimulatedDevice ticking = clock.drive(Spec.of(29, Root.NONE, Leak.NONE, 0));
        device.onCommand(command -> dumps.addAndGet(command.startsWith("am dumpheap") ? 1 : 0));
        try (LabDaemon lab = new LabDaemon(dir, Map.of("phone", device, "ticking", ticking), config -> {
            config.allowed.add(Allowance.HEAP_DUMP_ON_CRITICAL);
            config.interval = Duration.ofMillis(100);
        })) {
            await().atMost(Duration.ofMinutes(1)).until(() -> lab.findings().stream()
                    .anyMatch(finding -> finding.evidence().stream().anyMatch(path -> path.endsWith(".hprof"))));

            assertThat(lab.ask("globals", "device", "phone", "process", "system_server")
                            .at("/classes/counts/android.os.RemoteCallbackList$Callback")
                            .asInt())
                    .isEqualTo(42_000 + LeakHeaps.HEALTHY);
            assertThat(dumps).hasValue(1);
            assertThat(device.files()).isEmpty();
        }
    }

    @Test
    void theLogResumesAfterAReconnectWithoutRepeats() throws Exception {
        SimulatedDevice device = clock.drive(Spec.of(34, Root.NONE, Leak.NONE, 0));
        try (LabDaemon lab = watch(device)) {
            Callable<List<String>> logged = () -> lab.ask("events").findValuesAsText("text").stream()
                    .filter(text -> text.startsWith("Timeout"))
                    .toList();
            pass(3);
            device.phone().log("W ActivityManager", "Timeout executing service: ServiceRecord{1 u0 a/.One}");
            await().until(logged, lines -> lines.size() == 1);
            lab.adb.plug("phone", null);
            await().until(() ->
                    lab.ask("devices").at("/devices/0/state").asText().equals("absent"));
            device.phone().log("W ActivityManager", "Timeout executing service: ServiceRecord{1 u0 a/.Two}");
            lab.adb.plug("phone", device);

            assertThat(await().until(logged, lines -> lines.size() >= 2))
                    .containsExactly("Timeout executing service a/.One.", "Timeout executing service a/.Two.");
        }
    }
}
