package dev.binderwatch.it;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.ScenarioPhone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code repeat} and {@code run -- COMMAND} in the packaged program, with real processes and signals. */
@Tag("real")
class RepeatIT {
    @TempDir
    Path dir;

    private final ScenarioPhone phone = new ScenarioPhone(34, Spec.Root.NONE);
    private StandInAdbServer adb;

    @BeforeEach
    void plugIn() throws IOException {
        phone.send("com.demo", ScenarioPhone.SYSTEM, "");
        adb = new StandInAdbServer(Map.of("phone", phone.device()));
    }

    @AfterEach
    void unplug() throws IOException {
        adb.close();
    }

    private Program start(String flags, String... command) throws IOException {
        String all = flags + " --listen 127.0.0.1:0 --data-dir data --adb-port " + adb.port() + " --";
        // A build that runs in the background ignores INT and HUP, and so would all that it starts.
        Stream<Object> launcher = Stream.of("env", "--default-signal=INT,HUP", Program.LAUNCHER);
        return Program.start(
                dir,
                Stream.concat(launcher, Stream.concat(Stream.of(all.split(" ")), Stream.of(command)))
                        .toArray());
    }

    @Test
    void theDemoFailsAndItsMendedTwinPasses() throws Exception {
        try (Program leaky = Program.binderwatch(
                dir,
                "repeat",
                "--demo",
                "--calls",
                "--heap",
                "com.demo",
                "--junit",
                "j.xml",
                "--report",
                "r.html",
                "--data-dir",
                "d")) {
            assertThat(leaky.exit()).as(leaky.err()).isEqualTo(1);
            assertThat(leaky.out())
                    .contains(
                            "Each round leaves 1 proxy of com.demo (android.location.ILocationListener) in system_server")
                    .contains(
                            "WeatherWidget.refresh(WeatherWidget.kt:18) calls LocationManager.requestLocationUpdates once a round");
            assertThat(leaky.out())
                    .contains("gained 20 LocationListenerTransport, each holding com.demo.WeatherWidget$refresh$1");
            assertThat(leaky.err()).contains("round 20 of 20");
            assertThat(dir.resolve("j.xml")).content().contains("<failure type=\"proxy_growth\"");
            assertThat(dir.resolve("r.html")).content().contains("<polyline");
        }
        try (Program fixed = Program.binderwatch(dir, "repeat", "--demo", "fixed", "--data-dir", "d")) {
            assertThat(fixed.output()).contains("PASS", "would have shown a leak of");
        }
    }

    @Test
    void eachEnterEndsARoundByHandAndTheEndOfTheInputEndsTheRun() throws Exception {
        try (Program repeat = Program.binderwatch(
                dir, "repeat", "--manual", "--settle", 0, "--data-dir", "d", "--adb-port", adb.port())) {
            for (int round = 1; round <= 10; round++) {
                repeat.awaitLog((round <= 2 ? "warm-up " + round + " of 2" : "round " + (round - 2) + " of 20")
                        + ": do the scenario on the phone");
                phone.send("com.demo", ScenarioPhone.SYSTEM, "android.location.ILocationListener");
                repeat.process.getOutputStream().write('\n');
                repeat.process.getOutputStream().flush();
            }
            repeat.process.getOutputStream().close();

            assertThat(repeat.exit()).as(repeat.err()).isEqualTo(1);
            assertThat(repeat.out())
                    .contains(
                            "Each round leaves 1 proxy",
                            "`binderwatch repeat --calls --manual --settle 0 --data-dir d");
        }
    }

    @Test
    void theCommandGetsItsDeviceAndItsWordsAndStaysOffTheJson() throws Exception {
        String script = "echo \"$ANDROID_SERIAL $ANDROID_ADB_SERVER_PORT $1\"";
        try (Program repeat =
                start("repeat --json --times 6 --warmup 1 --settle 0s", "sh", "-c", script, "sh", "$HOME;*")) {
            JsonNode answer = Json.MAPPER.readTree(repeat.output());
            assertThat(answer.at("/verdict/outcome").asText()).isEqualTo("pass");
            assertThat(repeat.err().lines())
                    .filteredOn(("phone " + adb.port() + " $HOME;*")::equals)
                    .hasSize(7);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"repeat", "run", "run --fail-on warning"})
    void aCommandThatFailsGivesFour(String flags) throws Exception {
        try (Program program = start(flags, "sh", "-c", "exit 7")) {
            assertThat(program.exit()).as(program.err()).isEqualTo(4);
            assertThat(program.out() + program.err()).contains("exit code 7");
        }
    }

    @ParameterizedTest
    @CsvSource({"repeat, , missing", "run, , missing", "repeat, true; true, not passed through a shell"})
    void aMissingCommandIsBadUsage(String flags, String command, String words) throws Exception {
        try (Program program = command == null ? start(flags) : start(flags, command)) {
            assertThat(program.exit()).isEqualTo(2);
            assertThat(program.err()).contains(words);
            assertThat(dir.resolve("data")).doesNotExist();
        }
    }

    @Test
    void aDeviceThatVanishesIsNeverPassed() throws Exception {
        Files.writeString(dir.resolve("quick.yaml"), "command_timeout: 5s\n");
        String script = "echo >>rounds; if [ $(wc -l <rounds) = 8 ]; then echo pull the cable >&2; cat; fi";
        try (Program repeat = start("repeat --config quick.yaml --settle 0", "sh", "-c", script)) {
            repeat.awaitLog("pull the cable");
            adb.plug("phone", null);
            repeat.process.getOutputStream().close();
            assertThat(repeat.exit()).as(repeat.err()).isEqualTo(3);
            assertThat(repeat.out()).contains("no reading after round 6 of 20");
        }
    }

    @Test
    void extendWatchesUntilAClimbIsDecided() throws Exception {
        // The device's clock all but stops on the undecided climb, and goes on once the extension has begun.
        AtomicInteger limit = new AtomicInteger(3_600);
        AtomicInteger seconds = new AtomicInteger();
        SimulatedDevice device = new SimulatedDevice(Spec.of(34, Spec.Root.ADBD, Leak.LISTENERS, 600), seconds::get);
        device.onCommand(command ->
                seconds.addAndGet(!command.contains("/proc/uptime") ? 0 : seconds.get() < limit.get() ? 120 : 1));
        adb.plug("phone", device);

        try (Program run = start("run --interval 100ms --extend 3m --fail-on warning", "cat")) {
            Program.eventually(seconds::get, now -> now > limit.get());
            run.process.getOutputStream().close();
            run.awaitLog("watching goes on for up to 3m");
            limit.set(Integer.MAX_VALUE);
            assertThat(run.exit()).as(run.err()).isEqualTo(1);
            assertThat(run.err()).contains("More time would not change the verdict.");
            assertThat(seconds.get())
                    .as("the totals alone would need over four hours")
                    .isLessThan(4 * 3_600);
        }
    }

    @Test
    void runSamplesBeforeAndAfterItsCommand() throws Exception {
        Path order = dir.resolve("order");
        phone.device().onCommand(command -> {
            if (command.contains("binder-proxies")) {
                assertThatCode(() -> Files.writeString(order, "sample\n", CREATE, APPEND))
                        .doesNotThrowAnyException();
            }
        });
        try (Program run = start("run --interval 1h", "sh", "-c", "echo command >>order")) {
            run.output();
            assertThat(Files.readAllLines(order)).containsExactly("sample", "command", "sample");
        }
    }

    @ParameterizedTest
    @CsvSource({"run, HUP, 4", "repeat, TERM, 3", "run, INT, 4"})
    void aSignalReachesTheCommand(String flags, String signal, int exitCode) throws Exception {
        String script = "trap 'echo got it; exit 9' " + signal + "; echo ready >&2; while :; do sleep 1; done";
        try (Program program = start(flags, "sh", "-c", script)) {
            program.awaitLog("ready");
            Program.start(dir, "sh", "-c", "kill -s " + signal + " " + program.process.pid())
                    .output();
            assertThat(program.exit()).isEqualTo(exitCode);
            assertThat(program.out()).contains("got it", "INCONCLUSIVE");
        }
    }
}
