package dev.binderwatch.lab;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.CapsResponder;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.RegistryResponder;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.LabDaemon;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The caps on a stock phone, with the default cadences and 30 s between polls. */
@Tag("real")
class LiveCapsTest {
    @TempDir
    Path dir;

    private final SteppedClock clock = new SteppedClock(30);

    private static void waitUntil(Callable<Boolean> done) {
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(10))
                .until(done);
    }

    private static List<Finding> warnings(LabDaemon lab) {
        return lab.findings().stream()
                .filter(finding -> finding.severity() != Severity.INFO)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "34, NETWORK_CALLBACKS, 12, 100, unregisterNetworkCallback",
        "28, NETWORK_CALLBACKS, 60, 100, unregisterNetworkCallback",
        "29, ALARMS, 200, 500, AlarmManager.cancel",
        "30, TELEPHONY_LISTENERS, 24, 50, unregisterTelephonyCallback"
    })
    void eachCapIsWarnedOfInTimeAndNothingPersonalIsStored(int sdk, Leak leak, double perHour, int cap, String call)
            throws Exception {
        SimulatedDevice device = clock.drive(Spec.of(sdk, Root.NONE, leak, perHour));
        try (LabDaemon lab = new LabDaemon(dir, Map.of("phone", device), config -> {})) {
            waitUntil(() -> !warnings(lab).isEmpty());
            lab.daemon.stop();

            assertThat(warnings(lab)).singleElement().satisfies(warning -> {
                assertThat(warning)
                        .extracting(Finding::kind, Finding::culprit, Finding::limit)
                        .containsExactly(Kind.REGISTRY_GROWTH, leak.app, cap);
                assertThat(warning.value()).isLessThan(cap * 4 / 5);
                assertThat(warning.secondsToLimit()).isPositive();
                assertThat(warning.advice()).contains(call);
            });
        }
        assertThat(stored()).contains("uid/pid:").doesNotContain(CapsResponder.WHEREABOUTS, RegistryResponder.ACCOUNT);
    }

    /** All that the data directory holds, unpacked. */
    private String stored() throws IOException {
        StringBuilder all = new StringBuilder();
        try (Stream<Path> files = Files.walk(dir)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                try (InputStream in = Files.newInputStream(file)) {
                    all.append(new String(
                            (file.toString().endsWith(".gz") ? new GZIPInputStream(in) : in).readAllBytes(),
                            ISO_8859_1));
                }
            }
        }
        return all.toString();
    }

    /** The simulated Settings app schedules its 200 after 40 polls. */
    @Test
    void twoHundredAlarmsAtOnceRaiseNothingAndAMissingServiceIsOnlySaid() throws Exception {
        SimulatedDevice device = clock.drive(Spec.of(34, Root.NONE, Leak.NONE, 0));
        Set<String> asked = ConcurrentHashMap.newKeySet();
        device.answer(call -> {
            asked.addAll(call.dumpsys());
            return call.dumpsys().contains("telephony.registry")
                    ? Reply.of("Can't find service: telephony.registry\n")
                    : null;
        });
        try (LabDaemon lab = new LabDaemon(dir, Map.of("phone", device), config -> {})) {
            waitUntil(() -> clock.rounds() >= 100);

            assertThat(lab.findings()).isEmpty();
            assertThat(lab.ask("registries", "name", "alarms").toString()).contains("com.android.settings", "200");
            assertThat(asked)
                    .as("the dumps that hold ActivityManager's lock")
                    .doesNotContain("broadcasts", "providers");
            assertThat(lab.ask("verdict").toString()).contains("telephony_listeners", "does not run the service");
            assertThat(lab.ask("verdict").path("outcome").asText()).isEqualTo("pass");
        }
    }
}
