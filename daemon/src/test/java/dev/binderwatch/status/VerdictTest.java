package dev.binderwatch.status;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictTest {
    private static final Instant START = Instant.EPOCH.plusSeconds(60);

    private static DeviceStatus status(double coverage, long samples) {
        return new DeviceStatus(
                "phone",
                DeviceStatus.State.ONLINE,
                DeviceStatus.Access.SHELL,
                null,
                START,
                coverage,
                samples,
                0,
                0,
                List.of(),
                List.of());
    }

    private static Verdict verdict(Severity failOn, long seconds, List<Finding> findings, DeviceStatus... devices) {
        return Verdict.ofRun(
                RunInfo.begin(START, 30, Duration.ofHours(1), failOn, List.of()).endedAt(START.plusSeconds(seconds)),
                List.of(devices),
                findings,
                START);
    }

    private static List<Finding> warning() {
        Soak soak = new Soak();
        soak.fromApp = hours -> 1_000 * hours;
        return List.of(soak.run(2).cause());
    }

    @ParameterizedTest
    @CsvSource({
        "1, 120, 3600, PASS, sampled 120 times",
        "0, 0, 3600, INCONCLUSIVE, never sampled",
        "1, 4, 3600, INCONCLUSIVE, only 4 samples",
        "0.899, 120, 3600, INCONCLUSIVE, 89% of the run",
        "1, 60, 1800, INCONCLUSIVE, 30m of the planned 1h"
    })
    void aRunThatSawTooLittleNeverPasses(
            double coverage, long samples, long seconds, Verdict.Outcome outcome, String reason) {
        Verdict verdict = verdict(Severity.WARNING, seconds, List.of(), status(coverage, samples));

        assertThat(verdict.outcome()).isEqualTo(outcome);
        assertThat(verdict.reason()).contains(reason);
    }

    @Test
    void noDeviceIsInconclusive() {
        assertThat(verdict(Severity.WARNING, 3_600, List.of()).outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
    }

    @Test
    void aFindingFailsARunHoweverLittleElseWasSeen() {
        assertThat(verdict(Severity.WARNING, 10, warning(), status(0.1, 1)).outcome())
                .isEqualTo(Verdict.Outcome.FAIL);
        assertThat(verdict(Severity.CRITICAL, 3_600, warning(), status(1, 120)).outcome())
                .isEqualTo(Verdict.Outcome.PASS);
    }

    @ParameterizedTest
    @CsvSource({"true, PASS", "false, FAIL"})
    void anEarlierRunsLeakFailsThisOneOnlyIfItIsSeenAgain(boolean rebooted, Verdict.Outcome outcome) {
        Soak soak = new Soak();
        soak.fromApp = hours -> 1_000 * hours;
        RunInfo next =
                RunInfo.begin(START, 30, null, null, soak.run(2).diagnosis.findings());
        soak.fromApp = hours -> rebooted ? 30 : 2_000;
        if (rebooted) {
            soak.reboot();
        }

        assertThat(Verdict.ofRun(
                                next,
                                List.of(status(1, 120)),
                                soak.run(1).diagnosis.findings(),
                                START)
                        .outcome())
                .isEqualTo(outcome);
    }
}
