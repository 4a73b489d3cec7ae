package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.api.Api;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.calls.Mapping;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.ScenarioPhone;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.DirectDevice;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.report.LiveReport;
import dev.binderwatch.run.rounds.Plan;
import dev.binderwatch.run.rounds.RepeatRun;
import dev.binderwatch.run.rounds.Stop;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.Verdict.Outcome;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.store.History;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a data directory says of a {@code repeat}, while it runs and afterwards, is what the command says. */
class StoredRepeatTest {
    private static final String APP = "com.demo";
    private static final int TIMES = 9;

    @TempDir
    Path dir;

    private final ScenarioPhone phone = new ScenarioPhone(34, Spec.Root.NONE);
    private final Config.Builder settings = new Config.Builder();

    private RoundsResult repeat(ObjIntConsumer<History> round) {
        phone.send("com.other", "system_server", "com.other.ISingleton");
        settings.dataDir = dir.resolve("data");
        settings.followLog = false;
        settings.every.put(Cadence.JNI_COUNTERS, 0);
        Config config = settings.build(Map.of());
        Criteria criteria = Criteria.of(Severity.WARNING).withKnown(settings.knownIssues);
        try (History history = History.open(config.dataDir())) {
            return RepeatRun.of(
                            (serial, number) -> {
                                round.accept(history, number);
                                return 0;
                            },
                            new Plan(
                                    TIMES,
                                    0,
                                    Duration.ofMillis(20),
                                    null,
                                    criteria,
                                    null,
                                    false,
                                    Mapping.NONE,
                                    new Plan.Words(List.of(), List.of(), false)),
                            config,
                            new DirectDevice(phone.device()),
                            history,
                            new Stop(),
                            line -> {})
                    .result();
        }
    }

    private void leak() {
        phone.send(APP, "system_server", "com.demo.IListener");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void roundsOfAStoredRunKeepItsRulesAndItsWarmUp(boolean known) {
        Rules.Ignore match = new Rules.Ignore(null, APP, null);
        if (known) {
            settings.knownIssues.add(new KnownIssue(match, "BUG-1", null, 2.0, null));
        } else {
            settings.knownLeaks.add(match);
        }
        RoundsResult result = repeat((history, round) -> leak());
        assertThat(result.verdict().outcome()).isEqualTo(Outcome.PASS);
        try (History history = History.read(dir.resolve("data"))) {
            Api api = new Api(history, null);
            RoundsResult again = (RoundsResult) api.get("rounds", Map.of());
            assertThat(again.verdict()).isEqualTo(result.verdict());
            assertThat(again.devices().get(0).rounds()).isEqualTo(TIMES);
            assertThat(again.findings()).hasSameSizeAs(result.findings()).allMatch(leak -> leak.finding()
                    .isAcceptedAsKnown());
            assertThat(((RoundsResult) api.get("rounds", Map.of("warmup", "1")))
                            .verdict()
                            .outcome())
                    .as("analysed again under the run's rules")
                    .isEqualTo(Outcome.PASS);
        }
    }

    @Test
    void theLivePageShowsALeakBeforeTheLastRoundAndNotifyTellsOfItOnce() {
        Path notices = dir.resolve("notices");
        settings.notifyCommand = List.of("sh", "-c", "cat >>\"$0\"", notices.toString());
        List<Outcome> outcomes = new ArrayList<>();
        RoundsResult result = repeat((history, round) -> {
            Verdict soFar = history.verdict(Instant.now());
            outcomes.add(soFar.outcome());
            if (round == TIMES) {
                Finding leak = soFar.devices().get(0).failing().get(0);
                assertThat(leak.culprit()).isEqualTo(APP);
                assertThat(new LiveReport(history, Baselines.NONE).get())
                        .contains(soFar.reason(), leak.signature(), leak.id());
            }
            leak();
        });
        assertThat(outcomes)
                .startsWith(Outcome.INCONCLUSIVE)
                .endsWith(Outcome.FAIL)
                .doesNotContain(Outcome.PASS);
        try (History history = History.read(dir.resolve("data"))) {
            assertThat(history.findings())
                    .extracting(Finding::id)
                    .containsExactlyInAnyOrderElementsOf(result.findings().stream()
                            .map(leak -> leak.finding().id())
                            .toList());
        }
        assertThat(notices)
                .content()
                .hasLineCount(1)
                .contains(result.findings().get(0).finding().signature());
    }

    @Test
    void aHealthyRepeatThatHasNotFinishedIsNoPassForAnotherReader() {

        List<Verdict> verdicts = new ArrayList<>();
        RoundsResult result = repeat((history, round) -> {
            try (History other = History.read(dir.resolve("data"))) {
                verdicts.add(other.verdict(Instant.now()));
            }
        });
        assertThat(verdicts).extracting(Verdict::outcome).containsOnly(Outcome.INCONCLUSIVE);
        assertThat(verdicts.get(TIMES - 1).reason()).contains("8 of 9 rounds");
        assertThat(result.verdict().outcome()).as(result.verdict().reason()).isEqualTo(Outcome.PASS);
    }
}
