package dev.binderwatch.collect.logs;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;

/** The lines of AndroidJUnitRunner's LogRunListener, alone and under Test Orchestrator. */
class TestLogTest {
    private static final LocalDateTime START = LogTime.parse("03-01 10:00:00");

    private final TestLog log = new TestLog();
    private double seconds;

    private LocalDateTime now() {
        return START.plus(Duration.ofMillis((long) (seconds * 1_000)));
    }

    private void log(String... messages) {
        for (String message : messages) {
            assertThat(log.take(LogTime.format(now()) + "  4100  4120 I TestRunner: " + message))
                    .isTrue();
        }
    }

    private void run(double secondsEach, String... tests) {
        log("run started: " + tests.length + " tests");
        for (String test : tests) {
            log("started: " + test);
            seconds += secondsEach;
            log("finished: " + test);
        }
        log("run finished: " + tests.length + " tests, 0 failed, 0 ignored");
        seconds += 2;
    }

    private List<String> started() {
        return log.changes(new DeviceClock(seconds, now(), seconds), stamp -> false).stream()
                .map(TestLog.Change::started)
                .filter(Objects::nonNull)
                .toList();
    }

    private String problem() throws InterruptedException {
        return log.takeResults(true, false).problem(false);
    }

    @Test
    void orchestratorsListIsNoRunOfTheTestsAlsoWhenAPollComesRightAfterIt() throws InterruptedException {
        run(0.002, "a(x.A)", "b(x.A)", "c(x.B)");
        assertThat(started()).isEmpty();
        run(20, "a(x.A)");
        run(0.1, "b(x.A)");
        run(20, "c(x.B)");

        assertThat(started()).containsExactly("a(x.A)", "b(x.A)", "c(x.B)");
        assertThat(log.takeResults(true, true).ran()).isEqualTo(3);
    }

    @Test
    void aQuickSuiteThatReallyRanIsOnlyDelayed() {
        run(0.002, "a(x.A)", "b(x.A)");
        seconds += 60;

        assertThat(started()).containsExactly("a(x.A)", "b(x.A)");
    }

    @Test
    void aTestThatIsStillRunningIsNotHeldBack() {
        log("run started: 2 tests", "started: a(x.A)");
        seconds += 5;

        assertThat(started()).containsExactly("a(x.A)");
    }

    @Test
    void oneQuickTestCountsInEveryRound() throws InterruptedException {
        for (int round = 0; round < 3; round++) {
            run(0.002, "a(x.A)");

            assertThat(log.takeResults(true, true).ran()).isEqualTo(1);
        }
    }

    @Test
    void aClassThatCannotBeLoadedIsAFailedTest() throws InterruptedException {
        String test = "initializationError(x.Missing)";
        log(
                "run started: 1 tests",
                "started: " + test,
                "failed: " + test,
                "finished: " + test,
                "run finished: 1 tests, 1 failed, 0 ignored");

        assertThat(problem()).isEqualTo("1 failed test: x.Missing#initializationError");
        assertThat(problem()).as("in the next round").isNull();
    }

    @Test
    void aFilterThatMatchesNothingRanNoTestUnlessAnotherModuleDid() throws InterruptedException {
        run(1);
        assertThat(problem()).isEqualTo("that no test ran");

        run(1);
        run(1, "a(x.A)");
        run(1);
        assertThat(problem()).isNull();
    }

    @Test
    void aTestThatAnAssumptionSkippedDidNotRun() throws InterruptedException {
        log(
                "run started: 1 tests",
                "started: a(x.A)",
                "assumption failed: a(x.A)",
                "finished: a(x.A)",
                "run finished: 1 tests, 0 failed, 0 ignored");

        assertThat(problem()).isEqualTo("that no test ran");
    }

    @Test
    void aTestThatCrashesItsProcessHasFailed() throws InterruptedException {
        log("run started: 1 tests", "started: a(x.A)");
        run(1, "b(x.A)");

        assertThat(problem()).contains("never finished");
    }

    @Test
    void aMissingLineProvesNothingIfTheLogWasNotFollowed() throws InterruptedException {
        assertThat(log.takeResults(false, true).problem(true)).isNull();

        log("run started: 1 tests", "started: a(x.A)");
        log.logBroke();
        assertThat(log.takeResults(true, true).problem(true)).isNull();
    }
}
