package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.api.Api;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.VerdictText;
import dev.binderwatch.text.Json;
import dev.binderwatch.view.Summary;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A fleet with four bugs, as the API and the terminal tell of it. */
class FleetSummaryIT {
    @Test
    void eachBugIsToldOfOnceAndEachDeviceHasItsVerdict(@TempDir Path dir) {
        try (RecordedFleet fleet = new RecordedFleet(dir, Rules.DEFAULTS).withFourBugs(21)) {
            Api api = new Api(fleet.poll(48).end().history, null);
            Verdict verdict = fleet.history.verdict(Instant.now());
            StringWriter terminal = new StringWriter();
            VerdictText.print(
                    new Screen(new PrintWriter(terminal), false, () -> 0), Summary.of(fleet.history, verdict), verdict);

            assertThat(terminal.toString())
                    .startsWith("4 bugs, the most urgent first:")
                    .containsOnlyOnce("com.example.weather leaks")
                    .containsSubsequence(
                            "On 14 of 21 devices", "com.example.player leaks", "FAIL: 20 of 21", "pass rack3-01");
            assertThat(terminal.toString().lines()).hasSizeLessThan(30);

            assertThat(ask(api, "summary", Map.of())).hasSize(4);
            assertThat(ask(api, "summary", Map.of("filter", "Gallery"))).hasSize(1);
            assertThat(ask(api, "summary", Map.of("device", "rack3-01"))).isEmpty();
            JsonNode devices = ask(api, "devices", Map.of());
            assertThat(devices.at("/0/verdict").asText()).isEqualTo("fail");
            assertThat(devices.at("/0/worst_finding/signature"))
                    .isEqualTo(ask(api, "summary", Map.of("device", "rack1-01")).at("/0/signature"));
            assertThat(devices.at("/20/verdict").asText()).isEqualTo("pass");
            assertThat(devices.at("/20/worst_finding").isNull()).isTrue();
        }
    }

    private static JsonNode ask(Api api, String route, Map<String, String> parameters) {
        return Json.MAPPER.valueToTree(api.get(route, parameters)).path(route);
    }
}
