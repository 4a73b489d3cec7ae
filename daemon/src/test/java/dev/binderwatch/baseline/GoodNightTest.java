package dev.binderwatch.baseline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GoodNightTest {
    private static Baseline night(double hours, Verdict.Outcome outcome, CommandResult.State command) {
        return new Baseline(
                "night",
                List.of(SavedRun.of("phone", null, hours * 3_600, false, outcome, List.of(), Map.of())
                        .withCommand(command)));
    }

    private static Optional<String> objection(
            double hours, Verdict.Outcome outcome, CommandResult.State command, double... usualHours) {
        return GoodNight.objection(
                night(hours, outcome, command),
                new Verdict(
                        outcome, "", Severity.WARNING, List.of(new Verdict.Device("phone", outcome, "", List.of()))),
                new Baselines(DoubleStream.of(usualHours)
                        .mapToObj(usual -> night(usual, Verdict.Outcome.PASS, CommandResult.State.SUCCEEDED))
                        .toList()));
    }

    @ParameterizedTest
    @CsvSource({
        "7.6, PASS, FAILED,",
        "3, PASS, SUCCEEDED,",
        "5, PASS, FAILED, 'failed after 5h, and usually runs for 8h'",
        "12, PASS, TIMED_OUT, usually runs for 8h",
        "8, INCONCLUSIVE, FAILED, the leak check of phone did not pass",
        "8, FAIL, SUCCEEDED, the leak check of phone did not pass"
    })
    void aNightIsGoodIfItShowedNoLeakUnderTheWholeSuite(
            double hours, Verdict.Outcome outcome, CommandResult.State command, String words) {
        Optional<String> objection = objection(hours, outcome, command, 2, 8, 8.2);
        if (words == null) {
            assertThat(objection).isEmpty();
        } else {
            assertThat(objection).get().asString().contains(words);
        }
    }

    @Test
    void aFirstNightIsGoodOnlyIfItsSuiteSucceeded() {
        assertThat(objection(8, Verdict.Outcome.PASS, CommandResult.State.SUCCEEDED))
                .isEmpty();
        assertThat(objection(8, Verdict.Outcome.PASS, CommandResult.State.FAILED))
                .get()
                .asString()
                .contains("no --baseline");
    }
}
