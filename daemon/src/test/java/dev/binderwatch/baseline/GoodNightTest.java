package dev.binderwatch.baseline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;
import java.util.Collections;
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

    @ParameterizedTest
    @CsvSource({"5, FAILED, UNCHECKED", "5, STOPPED, UNCHECKED", "7.8, FAILED, FIXED", "5, SUCCEEDED, FIXED"})
    void aSuiteThatBrokeOffEarlyFixesNothing(double hours, CommandResult.State command, Comparison.Status status) {
        Soak leaking = new Soak();
        leaking.stepSeconds = 300;
        leaking.fromApp = time -> 30 + 600 * Math.max(0, time - 6);
        Finding leak = leaking.run(8).cause();
        Map<SeriesKey, List<Integer>> flat = Map.of(leak.series().get(0), Collections.nCopies(SavedFloor.STEPS, 30));
        SavedRun before = SavedRun.of("phone", null, 8 * 3_600, false, Verdict.Outcome.FAIL, List.of(leak), flat);
        SavedRun tonight = SavedRun.of("phone", null, hours * 3_600, false, Verdict.Outcome.PASS, List.of(), flat)
                .withCommand(command);
        Comparison comparison = Comparison.of(
                new Baselines(List.of(new Baseline("before", List.of(before)))),
                new Baseline("tonight", List.of(tonight)));
        assertThat(comparison.changes()).extracting(Comparison.Change::status).containsExactly(status);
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
