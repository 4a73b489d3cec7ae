package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.LabDaemon;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two phones that are polled only when the test asks. */
class TimelineTest {
    @TempDir
    Path dir;

    private final AtomicInteger seconds = new AtomicInteger(1_000);
    private final SimulatedDevice phone = healthy();

    private SimulatedDevice healthy() {
        return new SimulatedDevice(Spec.of(30, Spec.Root.NONE, Leak.NONE, 0), seconds::get);
    }

    private LabDaemon start() throws Exception {
        LabDaemon lab =
                new LabDaemon(dir, Map.of("a", phone, "b", healthy()), config -> config.interval = Duration.ofHours(1));
        await().until(() -> lab.ask("devices").findValues("samples").stream()
                        .filter(count -> count.asInt() > 0)
                        .count()
                == 2);
        return lab;
    }

    private static List<String> testsAfterAPoll(LabDaemon lab) {
        lab.daemon.sample("a");
        return lab.ask("events", "device", "a")
                .path("events")
                .valueStream()
                .filter(event -> event.path("type").asText().startsWith("test_"))
                .map(event -> event.path("device_seconds").asInt() + " "
                        + event.path("type").asText() + " " + event.path("text").asText())
                .toList();
    }

    @Test
    void aTestStandsWhereItWasLoggedAndEndsWithItsProcess() throws Exception {
        try (LabDaemon lab = start()) {
            seconds.addAndGet(100);
            phone.phone().log("I TestRunner", "started: opens(a.B)");
            seconds.addAndGet(100);
            phone.phone().log("E TestRunner", "finished: part of a stack trace");
            seconds.addAndGet(100);
            await().untilAsserted(
                            () -> assertThat(testsAfterAPoll(lab)).containsExactly("3699 test_started a.B#opens"));

            phone.phone().restartSystemServer(); // The simulator logs as that process.
            seconds.addAndGet(100);
            assertThat(testsAfterAPoll(lab)).endsWith("4000 test_finished a.B#opens");
        }
    }

    @Test
    void theVerdictOfOneDeviceLeavesOutTheOthers() throws Exception {
        try (LabDaemon lab = start()) {
            JsonNode one = lab.ask("verdict", "device", "b");

            assertThat(one.path("devices").findValuesAsText("serial")).containsExactly("b");
            assertThat(one.path("reason").asText()).startsWith("b: ");
            assertThat(lab.ask("verdict").path("devices")).hasSize(2);
        }
    }
}
