package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Observed;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Criteria;
import java.time.Instant;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A pass claims only what the lives of a watched app could show. */
class ShortLivesTest {
    private final Soak soak = new Soak();

    /** Each test has a new process, which makes 40 objects as it starts, and then leaks at that test's rate. */
    private void tests(int count, double hoursEach, IntToDoubleFunction perHour) {
        soak.stepSeconds = 180;
        for (int test = 0; test < count; test++) {
            double start = soak.hours;
            double rate = perHour.applyAsDouble(test);
            soak.appPid++;
            soak.fromApp = hours -> (hours - start < 0.01 ? 30 : 70) + rate * (hours - start);
            soak.run(hoursEach);
        }
    }

    private Verdict.Device verdict(Double detect) {
        Diagnosis diagnosis = soak.diagnosis;
        Observed observed = new Observed(
                        soak.hours * 3_600,
                        List.of(Cover.of(Soak.APP, Cover.Type.PROCESS, 1, List.of("meminfo"), null)),
                        List.of(),
                        null,
                        diagnosis.undecided(),
                        diagnosis.detectablePerHour())
                .withProcesses(List.of(diagnosis.watched(Soak.APP)));
        DeviceStatus status = new DeviceStatus(
                "phone",
                DeviceStatus.State.ONLINE,
                DeviceStatus.Access.UNKNOWN,
                null,
                soak.now(),
                1,
                100,
                0,
                0,
                List.of(Soak.APP),
                List.of(),
                observed);
        RunInfo run = RunInfo.begin(Instant.EPOCH, soak.stepSeconds, null, null, List.of())
                .judgedBy(new Criteria(Severity.WARNING, detect, List.of()));
        return Verdict.ofRun(run, List.of(status), diagnosis.findings(), soak.now())
                .devices()
                .get(0);
    }

    @ParameterizedTest
    @CsvSource({"true, 0", "false, 0", "false, 1", "false, 2", "false, 3"})
    void aLeakInEveryFourthTestIsNoPass(boolean root, int leaking) {
        soak.root = root;
        tests(16, 0.5, test -> test % 4 == leaking ? 1_800 : 0);

        assertThat(verdict(null).outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
        assertThat(verdict(null).reason()).contains("com.demo's proxies in system_server rose by");
    }

    @Test
    void healthyShortLivesPassAndTheClaimNamesThem() {
        tests(16, 0.5, test -> 0);
        Verdict.Device verdict = verdict(null);

        assertThat(verdict.outcome()).isEqualTo(Verdict.Outcome.PASS);
        assertThat(verdict.coverage().get(0).detectablePerHour()).isGreaterThan(1_800);
        assertThat(verdict.notes())
                .singleElement()
                .asString()
                .startsWith("com.demo was read in 16 lives, for 27m at most, so in it only a leak of");
    }

    @Test
    void aRiseThatComesBackIsLeftToLaterLivesIfTheCountGivesAsMuchBackByItself() {
        soak.stepSeconds = 180;
        for (int test = 0; test < 16; test++) {
            double start = soak.hours;
            // Every fourth test ends before the garbage is collected, and the others after it.
            double collected = test % 4 == 1 ? 1 : 0.3;
            soak.appPid++;
            soak.fromApp = hours ->
                    30 + (hours - start < collected ? 600 * (hours - start) * 0.5 / Math.min(0.5, collected) : 0);
            soak.run(0.5);
        }

        assertThat(verdict(null).outcome()).as(verdict(null).reason()).isEqualTo(Verdict.Outcome.PASS);
    }

    @Test
    void detectMustHoldForTheWatchedAppToo() {
        tests(30, 1 / 3.0, test -> 0);

        assertThat(verdict(200.0).detectablePerHour()).isLessThan(200);
        assertThat(verdict(200.0).outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
        assertThat(verdict(200.0).reason()).contains("could have gone unseen in com.demo", "keep it running");
    }

    @Test
    void oneLongLifeMeetsDetectEvenIfItHasEnded() {
        tests(1, 10, test -> 0);
        tests(1, 0.2, test -> 0);

        assertThat(verdict(200.0).outcome()).isEqualTo(Verdict.Outcome.PASS);
    }
}
