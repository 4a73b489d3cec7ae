package dev.binderwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.text.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shell from a script, on a daemon and on its finished run. */
class ShellScriptIT {
    private static final String HOSTILE = "evil\u001b[2J\u009b\"name";
    private static final List<String> VIEWS = List.of(
            "devices",
            "findings",
            "top",
            "top --by growth --since -1h",
            "holds system_server",
            "holders evil",
            "services",
            "records --destroying",
            "connections",
            "globals",
            "proxies",
            "registries",
            "history binder_refs system_server",
            "diff before now",
            "diff -1h before",
            "events",
            "graph",
            "summary",
            "verdict");

    @TempDir
    Path dir;

    @Test
    void everyViewAnswersAsTextAndAsJsonAndNoEscapeSequenceGetsThrough() throws Exception {
        // Hours pass quickly until there is a finding, and then too slowly for the phone to crash.
        AtomicInteger seconds = new AtomicInteger();
        SimulatedDevice device = new SimulatedDevice(Spec.of(34, Root.ADBD, Leak.LISTENERS, 600), seconds::get);
        device.onCommand(command ->
                seconds.addAndGet(!command.contains("/proc/uptime") ? 0 : seconds.get() < 6 * 3_600 ? 400 : 1));
        device.phone().reusePid(HOSTILE);
        try (StandInAdbServer adb = new StandInAdbServer(Map.of("phone", device));
                Program daemon = Program.daemon(dir, adb.port(), "")) {
            daemon.awaitLog("warning proxy_growth");
            String explain = "explain " + daemon.findings().get(0).id();
            String script = String.join("; ", VIEWS) + "; " + explain;
            Program attached = Program.binderwatch(
                    dir,
                    "shell",
                    "--connect",
                    daemon.url(),
                    "-c",
                    "mark before; sample; track com.android.phone; heap system_server; graph --out g.dot; clear",
                    "-c",
                    script + "; fndings");
            assertThat(attached.exit()).as(attached.err()).isEqualTo(2);
            assertThat(attached.err()).contains("Did you mean 'findings'?");
            String live = attached.out();
            daemon.process.destroy();
            daemon.exit();
            Program asText = Program.binderwatch(dir, "shell", "--data-dir", "data", "-c", script);
            Program asJson = Program.binderwatch(
                    dir, "shell", "--data-dir", "data", "-c", script.replace(";", " --json;") + " --json");
            String finished = asText.output();
            String json = asJson.output();

            assertThat(List.of(live, finished)).allSatisfy(text -> assertThat(text)
                    .contains("culprit   evil\\x1b[2J", "ILocationListener", "█")
                    .doesNotContain("\u001b", "\u009b"));
            assertThat(live).contains("Watching system_server, com.android.phone", "BluetoothManagerService.mProfiles");
            assertThat(daemon.err() + daemon.out() + json).doesNotContain("\u001b", "\u009b");
            assertThat(Json.MAPPER.readerFor(JsonNode.class).readValues(json).readAll())
                    .hasSize(VIEWS.size() + 1);
            assertThat(dir.resolve("g.dot")).content(UTF_8).contains("\\\"name\" [label=", "growing");
        }
    }
}
