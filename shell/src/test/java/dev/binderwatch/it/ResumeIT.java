package dev.binderwatch.it;

import static dev.binderwatch.it.Program.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.binderwatch.it.TroubledPhones.Handset;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.Verdict.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Two daemons watch the same phones. One is left alone; the other is killed, resumed, and told its rules late. */
class ResumeIT extends OnRealAdb {
    private static final String KILL = "Killing 77:com.example.notes/u0a90 (adj 0): Too many Binders sent to SYSTEM";
    private static final String RULES = "ignore: [{process: com.example.weather}]\nknown: [{process: a, bug: BUG-1}]\n";

    private void configure(String name, String rules) throws IOException {
        Files.writeString(
                dir.resolve(name + ".yaml"),
                "start_adb_server: false\ninterval: 300ms\nlisten: 127.0.0.1:0\ndata_dir: " + name + "\n" + rules);
    }

    private Program run(String name) throws IOException {
        return rack.keep(Program.binderwatch(
                dir,
                "run",
                "--resume",
                "--config",
                name + ".yaml",
                "--adb-port",
                rack.adb.port(),
                "--fail-on",
                "warning"));
    }

    /** By serial, the outcome and the signatures of what fails the phone. */
    private static Map<String, List<Object>> gist(Verdict verdict) {
        return verdict.devices().stream()
                .collect(Collectors.toMap(
                        Verdict.Device::serial,
                        device -> List.of(
                                device.outcome(),
                                device.failing().stream()
                                        .map(finding -> finding.signature())
                                        .sorted()
                                        .toList())));
    }

    private static void awaitOutcome(Program daemon, String serial, Outcome outcome) {
        eventually(
                () -> TroubledPhones.live(daemon).devices().stream()
                        .filter(device -> device.serial().equals(serial))
                        .map(device -> device.outcome() + ": " + device.reason())
                        .toList(),
                found -> found.stream().anyMatch(line -> line.startsWith(outcome.name())));
    }

    @Test
    void aSoakThatIsKilledResumedAndReloadedGetsTheVerdictOfAnUnbrokenOne() throws Exception {

        Handset crashedBefore = phones.healthy(Root.NONE);
        Handset crashedMeanwhile = phones.healthy(Root.NONE);
        Handset droppedOff = phones.healthy(Root.NONE);
        ScriptedPhone leaking = new ScriptedPhone(300);
        leaking.leak(400);
        String ignored = rack.attach(leaking.device).serial();
        configure("unbroken", RULES);
        configure("broken", "");
        Program unbroken = run("unbroken");
        Program first = run("broken");
        for (Program daemon : List.of(unbroken, first)) {
            for (Handset phone : List.of(crashedBefore, crashedMeanwhile, droppedOff)) {
                eventually(() -> daemon.device(phone.serial()).path("samples").asInt(), polls -> polls > 0);
            }
        }
        crashedBefore.device.phone().log("I ActivityManager", KILL);
        droppedOff.unplug();
        awaitOutcome(first, ignored, Outcome.FAIL);
        leaking.freeze();
        awaitOutcome(first, crashedBefore.serial(), Outcome.FAIL);

        first.close();
        crashedMeanwhile.device.phone().log("I ActivityManager", KILL);
        Program second = run("broken");
        second.awaitLog("Going on with the run of 4 devices");
        assertThat(gist(TroubledPhones.live(second)).get(ignored)).startsWith(Outcome.FAIL);
        configure("broken", RULES);
        assertThat(Program.binderwatch(dir, "shell", "--connect", second.url(), "-c", "reload")
                        .output())
                .contains("1 ignore rule, 1 known issue");

        awaitOutcome(unbroken, crashedMeanwhile.serial(), Outcome.FAIL);
        awaitOutcome(unbroken, ignored, Outcome.PASS);
        assertThat(unbroken.stop()).isEqualTo(1);

        // It passes once the gap is under a tenth of the run, so on a busy host this takes ten times a slow start.
        await().atMost(Program.PATIENCE.multipliedBy(4))
                .pollInterval(Duration.ofMillis(500))
                .until(() -> gist(TroubledPhones.live(second)).get(ignored).contains(Outcome.PASS));
        second.awaitRounds(crashedMeanwhile.serial(), 3);
        assertThat(second.stop()).isEqualTo(1);
        Path data = dir.resolve("broken");
        Verdict verdict = TroubledPhones.stored(data);
        assertThat(gist(verdict)).isEqualTo(gist(TroubledPhones.stored(dir.resolve("unbroken"))));
        assertThat(crashedMeanwhile.in(verdict).outcome()).isEqualTo(Outcome.FAIL);
        assertThat(droppedOff.in(verdict).outcome()).isEqualTo(Outcome.INCONCLUSIVE);
    }
}
