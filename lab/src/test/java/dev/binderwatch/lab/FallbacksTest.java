package dev.binderwatch.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.LabDaemon;
import dev.binderwatch.text.UserError;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is read when the first choice fails. */
class FallbacksTest {
    @TempDir
    Path dir;

    private final SteppedClock clock = new SteppedClock(60);

    private static void answer(SimulatedDevice device, String command, Function<String, String> text, int exitCode) {
        device.fault(command, (line, session) -> {
            session.write(text.apply(line));
            device.execSoundly(line.substring(line.indexOf(';')).replace("$?", "" + exitCode), session);
        });
    }

    private String procFile(String command) {
        String nodes = IntStream.range(0, (int) clock.rounds() * 20)
                .mapToObj(id -> command.contains("/proc/900 ")
                        ? "  ref 1: desc 1 node " + id + " s 1 w 1 d 0\n"
                        : "  node " + id + ": u0 c0 hs 1 hw 1 ls 0 lw 0 is 1 iw 1 proc 900\n")
                .collect(Collectors.joining());
        String pid = command.replaceFirst(".*/proc/(\\d+) .*", "$1");
        return "binder proc state:\nproc " + pid + "\ncontext binder\n"
                + (pid.equals("900") || pid.equals("20000") ? nodes : "");
    }

    @Test
    void whereTheKernelCannotBuildItsStateSingleProcessesNameTheOwner() throws Exception {
        SimulatedDevice device = clock.drive(Spec.of(27, Root.ADBD, Leak.LISTENERS, 1_200));
        answer(device, "/state", command -> "cat: state: Out of memory\n", 1);
        answer(device, "binder/proc/", this::procFile, 0);
        try (LabDaemon lab = new LabDaemon(dir, Map.of("phone", device), config -> {})) {
            await().atMost(Duration.ofMinutes(1)).until(() -> lab.findings().stream()
                    .anyMatch(finding ->
                            finding.kind() == Kind.PROXY_GROWTH && Leak.LISTENERS.app.equals(finding.culprit())));

            assertThat(lab.ask("devices").findValuesAsText("problem")).contains("cat: state: Out of memory");
        }
    }

    @Test
    void afterARestartANewTombstoneIsReadAndAnOldOneIsNot() throws Exception {
        SimulatedDevice device = clock.drive(Spec.of(35, Root.NONE, Leak.NONE, 0));
        AtomicReference<String> listing =
                new AtomicReference<>("-rw-r----- 1 tombstoned system 10 2026-01-01 00:00 tombstone_00\n");
        answer(device, "ls -l /data/tombstones", command -> listing.get(), 0);
        answer(
                device,
                "cat /data/tombstones/",
                command ->
                        "pid: 900, tid: 9, name: x  >>> system_server <<<\nAbort message: 'JNI ERROR (app bug): global reference table overflow (max=51200)global reference table dump:\n  Summary:\n    51000 of a."
                                + (command.contains("_00") ? "Old" : "New") + " (51000 unique instances)\n'\n",
                0);
        try (LabDaemon lab = new LabDaemon(dir, Map.of("phone", device), config -> {})) {
            await().until(() -> clock.rounds() > 5);
            listing.set(listing.get() + "-rw-r----- 1 tombstoned system 10 2026-01-01 01:00 tombstone_01\n");
            device.phone().restartSystemServer();

            assertThat(await().until(lab::findings, found -> !found.isEmpty()))
                    .extracting(Finding::subject)
                    .containsExactly("a.New");
        }
    }

    @Test
    void aDatabaseThatIsDamagedUnderTheDaemonIsSetAsideAndTheFindingsGoOn() throws Exception {
        try (LabDaemon lab = new LabDaemon(
                dir, Map.of("phone", clock.drive(Spec.of(27, Root.NONE, Leak.STUCK_RECORDS, 60))), config -> {})) {
            String id = await().until(lab::findings, found -> !found.isEmpty())
                    .get(0)
                    .id();
            await().atMost(Duration.ofMinutes(1))
                    .ignoreExceptionsInstanceOf(UserError.class)
                    .until(() -> {
                        try (Stream<Path> files = Files.list(dir)) {
                            if (files.anyMatch(file -> file.toString().contains(".damaged-"))) {
                                return true;
                            }
                        }
                        for (String name : List.of("history.db", "history.db-wal")) {
                            Files.write(
                                    dir.resolve(name),
                                    "damage".repeat(200_000).getBytes(UTF_8),
                                    StandardOpenOption.WRITE);
                        }
                        return lab.ask("top", "metric", "service_records").isMissingNode();
                    });

            await().ignoreExceptionsInstanceOf(UserError.class).until(() -> lab.findings().stream()
                    .anyMatch(finding -> finding.id().equals(id)));
        }
    }
}
