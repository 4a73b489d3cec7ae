package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.TransportListener;
import dev.binderwatch.text.Json;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What real test runners do around the tests themselves, through the real adb. */
class TestRunnersIT extends OnRealAdb {
    private static final String RUNNER = "com.demo.test/androidx.test.runner.AndroidJUnitRunner";

    /** As {@code am instrument} does, it exits 0 after the runner has failed to load the class. */
    private static SimulatedDevice phoneWithoutTheTestClass() {
        SimulatedDevice phone = Rack.phone(34, Spec.Root.NONE);
        String test = "initializationError(com.demo.Missing)";
        phone.answer(call -> {
            if (!call.words().contains("instrument")) {
                return null;
            }
            Stream.of(
                            "run started: 1 tests",
                            "started: " + test,
                            "failed: " + test,
                            "finished: " + test,
                            "run finished: 1 tests, 1 failed, 0 ignored")
                    .forEach(line -> call.phone().log("I TestRunner", line));
            return Reply.of("FAILURES!!!\n");
        });
        return phone;
    }

    @Test
    void aRoundWhoseTestFailedProvesNothingThoughAmInstrumentExitsWithZero() throws Exception {
        rack.attach(phoneWithoutTheTestClass());

        Program repeat = rack.keep(Program.binderwatch(
                dir,
                "repeat",
                "--settle",
                0,
                "--adb-port",
                rack.adb.port(),
                "--json",
                "--",
                "adb",
                "shell",
                "am",
                "instrument",
                "-w",
                RUNNER));

        assertThat(repeat.exit()).as(repeat.err()).isEqualTo(4);
        assertThat(Json.MAPPER
                        .readTree(repeat.out())
                        .at("/verdict/command/summary")
                        .asText())
                .contains("in warm-up 1 of 2", "1 failed test: com.demo.Missing#initializationError");
    }

    /** The command stands for Gradle with a managed device, and one of its tests is flaky. */
    @Test
    void aDeviceThatComesAndGoesWithinTheCommandPassesItsLeakCheckBesideAFailedSuite() throws Exception {
        Program run = daemon(
                "",
                "--fail-on",
                "warning",
                "--",
                "sh",
                "-c",
                "touch began; until [ -e over ]; do sleep 0.1; done; exit 1");
        Program.eventually(() -> Files.exists(dir.resolve("began")), began -> began);

        TransportListener emulator = rack.attach(Rack.phone(34, Spec.Root.ADBD));
        run.awaitRounds(emulator.serial(), 30);
        rack.adb.run("disconnect", emulator.serial());
        Program.eventually(() -> run.device(emulator.serial()).path("state").asText(), "absent"::equals);
        Files.createFile(dir.resolve("over"));

        assertThat(run.exit()).as(run.err()).isEqualTo(4);
        assertThat(run.out().replaceAll("\\s+", " "))
                .contains(
                        "INCONCLUSIVE", "exit code 1", "No finding reached warning", "The command started this device");
    }
}
