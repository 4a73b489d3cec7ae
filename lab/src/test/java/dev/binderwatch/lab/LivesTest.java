package dev.binderwatch.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.LeakHistory.Fix;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.LabDaemon;
import dev.binderwatch.status.Verdict;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Updates, restarts and deaths, from the device's text to the verdict. */
class LivesTest {
    @TempDir
    Path dir;

    private final SteppedClock clock = new SteppedClock(120);

    private static void until(Callable<Boolean> condition) {
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(20))
                .until(condition);
    }

    private static void untilLeak(LabDaemon lab, Predicate<Finding> state) {
        until(() -> lab.findings().stream()
                .anyMatch(finding -> finding.kind() == Kind.PROXY_GROWTH
                        && finding.severity() != Severity.INFO
                        && state.test(finding)));
    }

    private static Verdict.Device verdict(LabDaemon lab) {
        return lab.daemon.verdict().devices().get(0);
    }

    @Test
    void theCulpritsUpdateIsNoticedByItsRestartAndThenVerified() throws Exception {
        SimulatedDevice phone = clock.drive(Spec.of(30, Root.NONE, Leak.LISTENERS, 3_000));
        try (LabDaemon lab = new LabDaemon(dir, Map.of("phone", phone), config -> {})) {
            untilLeak(lab, leak -> true);
            phone.update(2, 0);
            long updatedAt = clock.rounds();

            untilLeak(lab, leak -> leak.history().fix() != null);
            assertThat(clock.rounds() - updatedAt)
                    .as("sooner than the regular list")
                    .isLessThan(80);
            untilLeak(lab, leak -> leak.summary().endsWith("It is fixed in com.example.weather version 2."));
            assertThat(lab.findings()).noneMatch(leak -> leak.history().fix() == Fix.STILL_THERE);
        }
    }

    @Test
    void theVerdictNamesAWatchedAppWhoseLivesAreShort() throws Exception {
        SimulatedDevice phone = clock.drive(Spec.of(30, Root.NONE, Leak.NONE, 0));
        phone.onCommand(command -> {
            if (command.contains("/proc/uptime") && clock.rounds() % 10 == 0) {
                phone.phone().restartApp(0);
            }
        });
        try (LabDaemon lab =
                new LabDaemon(dir, Map.of("phone", phone), config -> config.watch = List.of(Leak.NONE.app))) {
            until(() -> clock.rounds() >= 45);

            assertThat(verdict(lab).notes())
                    .anyMatch(note -> note.matches("com.example.notes was read in \\d+ lives.*"));
        }
    }

    @Test
    void aDeadSystemServerIsAnEventAndNoPass() throws Exception {
        SimulatedDevice phone = clock.drive(Spec.of(30, Root.NONE, Leak.NONE, 0));
        try (LabDaemon lab = new LabDaemon(dir, Map.of("phone", phone), config -> {})) {
            until(() -> clock.rounds() >= 8);
            phone.answer(call -> call.words().get(0).equals("ps")
                    ? Reply.of("  PID  PPID   UID NAME\n    1     0     0 init\n  600     1     0 zygote64\n"
                            .getBytes(UTF_8))
                    : null);

            until(() -> verdict(lab).reason().contains("it has died, and has not started again"));
            assertThat(verdict(lab).outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
            assertThat(lab.ask("events").findValuesAsText("type")).containsOnlyOnce("system_server_death");
        }
    }
}
