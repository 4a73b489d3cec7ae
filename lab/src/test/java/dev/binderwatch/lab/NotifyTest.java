package dev.binderwatch.lab;

import static dev.binderwatch.lab.RestartedDaemon.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code notify} on a daemon with a simulated phone. */
class NotifyTest {
    @TempDir
    Path dir;

    private List<JsonNode> notices() throws IOException {
        Path file = dir.resolve("notices");
        return Files.exists(file)
                ? Json.MAPPER
                        .readerFor(JsonNode.class)
                        .<JsonNode>readValues(file.toFile())
                        .readAll()
                : List.of();
    }

    @Test
    void aBugIsToldOfAsAWarningAndAgainAsCriticalButNotAfterAResume() throws Exception {
        String serial = "$(id);`id`\"<b>'";
        SimulatedDevice phone = new SteppedClock(120).drive(Spec.of(34, Spec.Root.NONE, Leak.LISTENERS, 2_000));
        try (RestartedDaemon lab = new RestartedDaemon(dir, Map.of(serial, phone))) {
            lab.configure(
                    "notify: [sh, -c, 'cat >>\"$0\"; echo $# >\"$0.arguments\"', '" + dir.resolve("notices") + "']");
            lab.start(false);
            eventually(() -> Files.exists(dir.resolve("notices"))
                    && Files.readString(dir.resolve("notices")).contains("binderwatch: critical"));
            lab.start(true);
            lab.awaitPolls(serial, 3);
        }
        List<JsonNode> notices = notices();
        assertThat(notices)
                .extracting(notice -> notice.path("severity").asText())
                .containsExactly("warning", "critical");
        assertThat(notices).allSatisfy(notice -> {
            assertThat(notice.path("signature").asText()).startsWith("proxy_growth-");
            assertThat(notice.at("/devices/0").asText()).isEqualTo(serial);
            assertThat(notice.path("text").asText()).contains(serial, Leak.LISTENERS.app);
        });
        assertThat(dir.resolve("notices.arguments")).hasContent("0");
    }
}
