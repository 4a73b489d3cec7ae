package dev.binderwatch.lab;

import static dev.binderwatch.lab.sim.ScenarioPhone.SYSTEM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.api.Api;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.ScenarioPhone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.DirectDevice;
import dev.binderwatch.lab.wire.LabDaemon;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.report.Report;
import dev.binderwatch.run.rounds.Plan;
import dev.binderwatch.run.rounds.RepeatRun;
import dev.binderwatch.run.rounds.Stop;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepeatTest {
    private static final String APP = "com.demo";
    private static final int TIMES = 8;

    /** History keeps a round under its uptime, which counts in hundredths of a second. No phone answers that fast. */
    private static final Duration SETTLE = Duration.ofMillis(20);

    @TempDir
    Path dir;

    private final ScenarioPhone stock = new ScenarioPhone(34, Spec.Root.NONE);
    private final ScenarioPhone rooted = new ScenarioPhone(34, Spec.Root.ADBD);

    private RoundsResult repeat(SimulatedDevice device, String heap, IntConsumer round) {
        Config.Builder config = new Config.Builder();
        config.dataDir = dir;
        config.followLog = false;

        config.every.put(Cadence.JNI_COUNTERS, 0);
        try (History history = History.open(dir)) {
            return RepeatRun.of(
                            (serial, number) -> {
                                round.accept(number);
                                return 0;
                            },
                            new Plan(TIMES, 2, SETTLE, heap, Severity.WARNING),
                            config.build(Map.of()),
                            new DirectDevice(device),
                            history,
                            new Stop(),
                            line -> {})
                    .result();
        }
    }

    @Test
    void aListenerIsNamedWithItsInterfaceAndTheDataDirectoryTellsTheSame() {
        RoundsResult result = repeat(stock.device(), null, round -> stock.send(APP, SYSTEM, "com.demo.<b>Listener"));
        Finding finding = result.findings().get(0).finding();
        assertThat(finding.summary())
                .isEqualTo("Each round leaves 1 proxy of com.demo (com.demo.<b>Listener) in system_server: 10 now."
                        + " Android kills the app at 6,000 proxies, in about 5,990 rounds.");
        assertThat(Path.of(finding.evidence().get(0))).isNotEmptyDirectory();
        try (History history = History.read(dir)) {
            assertThat(Report.ofRounds(history, result, Map.of(), null))
                    .contains("round 8: 10", "&lt;b&gt;Listener")
                    .doesNotContain("<b>Listener");
            assertThat(history.verdict(Instant.now())).isEqualTo(result.verdict());
            JsonNode again = Json.MAPPER.valueToTree(new Api(history, null).get("rounds", Map.of()));
            assertThat(again.at("/findings/0/summary").asText()).isEqualTo(finding.summary());
        }
    }

    @Test
    void garbageOnEitherEndIsNoLeak() {
        rooted.send(APP, SYSTEM, "");
        Verdict verdict = repeat(rooted.device(), null, round -> {
                    rooted.release(rooted.send(APP, SYSTEM, "com.demo.IListener"));
                    rooted.release(rooted.send(SYSTEM, APP, "android.os.ISession"));
                })
                .verdict();
        assertThat(verdict.outcome()).isEqualTo(Verdict.Outcome.PASS);
        assertThat(verdict.detectablePerIteration()).isEqualTo(1);
    }

    @Test
    void aLeakBetweenTwoOfManyAppsIsFoundWithoutRoot() {
        IntStream.range(0, 20).forEach(i -> stock.send("com.example.app" + i, SYSTEM, ""));
        RoundsResult result = repeat(
                stock.device(), null, round -> stock.send("com.example.app17", "com.example.app19", "ICallback"));
        assertThat(result.findings().get(0).finding())
                .returns("com.example.app19", Finding::holder)
                .returns("com.example.app17", Finding::culprit);
    }

    @Test
    void garbageInOneOfManyAppsIsNoLeakOfTheBindersThatItPins() {
        IntStream.range(0, 20).forEach(i -> stock.send("com.example.app" + i, SYSTEM, ""));
        RoundsResult result = repeat(
                stock.device(), null, round -> stock.release(stock.send(SYSTEM, "com.example.app7", "ISession")));
        assertThat(result.verdict().outcome()).isEqualTo(Verdict.Outcome.PASS);
    }

    @Test
    void pendingIntentsThatOnlyGarbageKeepsAreNoLeak() {
        IntStream.range(0, 20).forEach(i -> stock.send("com.example.app" + i, SYSTEM, ""));

        // Each app is as busy as the others, so some of them are not among those that are collected in every round.
        RoundsResult result = repeat(stock.device(), null, round -> IntStream.range(0, 20)
                .forEach(i -> stock.release(stock.pendingIntent("com.example.app" + i))));

        assertThat(result.findings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "PENDING_INTENTS, pending_intents,",
        "NETWORK_CALLBACKS, network_callbacks, 90",
        "ALARMS, alarms, 490",
        "TELEPHONY_LISTENERS, telephony_listeners, 40"
    })
    void oneEntryARoundIsFoundWithTheRoundsLeftToItsCap(Leak leak, String registry, Double roundsLeft) {
        RoundsResult result = repeat(stock.device(), null, round -> {
            if (leak == Leak.PENDING_INTENTS) {
                stock.pendingIntent(APP);
            } else {
                stock.register(APP, leak);
            }
        });

        Finding finding = result.findings().get(0).finding();
        assertThat(finding)
                .extracting(Finding::culprit, Finding::subject, Finding::perIteration)
                .containsExactly(APP, registry, 1.0);
        if (roundsLeft != null) {
            assertThat(finding.iterationsToLimit()).isEqualTo(roundsLeft);
        }
    }

    @Test
    void aSourceThatFailsMidwayIsNeverPassed() {
        stock.send(APP, SYSTEM, "");
        Verdict verdict = repeat(stock.device(), null, round -> {
                    if (round == 6) {
                        stock.device().fault("activity services", (line, session) -> stock.device()
                                .execSoundly(line.replace("activity services", "activity unknown"), session));
                    }
                })
                .verdict();
        assertThat(verdict.outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
        assertThat(verdict.reason()).contains("Too little was seen of service bindings");
    }

    @Test
    void anOwnerThatDiesWithinItsRoundIsNamedByItsUid() {
        RoundAnalysis.RoundFinding leak = repeat(rooted.device(), null, round -> {
                    rooted.keep(rooted.send(APP, SYSTEM, "com.demo.IListener"));
                    rooted.kill(APP);
                })
                .findings()
                .get(0);
        assertThat(leak.finding()).returns(Kind.DEAD_PROXIES, Finding::kind).returns(APP, Finding::culprit);
        assertThat(leak.survivors()).extracting(RoundAnalysis.Survivor::round).containsExactly(1, 2, 3, 4, 5, 6, 7, 8);
    }

    @Test
    void theHeapNamesTheFieldThatGrew() {
        AtomicInteger seconds = new AtomicInteger();
        SimulatedDevice device = new SimulatedDevice(Spec.of(34, Spec.Root.ADBD, Leak.LISTENERS, 3_600), seconds::get);
        RoundsResult result = repeat(device, SYSTEM, round -> seconds.incrementAndGet());
        assertThat(result.findings().get(0).finding().summary()).endsWith("mProfiles grew from 7 to 15.");
    }

    @Test
    void marksThatRepeatANameAreRounds() throws Exception {
        stock.send(APP, SYSTEM, "");
        try (LabDaemon lab = new LabDaemon(
                dir, Map.of("phone", stock.device()), config -> config.interval = Duration.ofSeconds(30))) {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> lab.ask("devices").at("/devices/0/samples").asInt() > 0);
            assertThatThrownBy(() -> lab.ask("rounds")).hasMessageStartingWith("No mark repeats its name yet");
            for (int round = 0; round < 11; round++) {
                stock.bind(APP, "com.demo/.Work");
                stock.release(stock.send(APP, SYSTEM, "com.demo.IListener"));
                lab.daemon.mark("phone", "bind");
            }
            JsonNode answer = lab.ask("rounds", "name", "bind");
            assertThat(answer.at("/verdict/outcome").asText()).isEqualTo("fail");
            assertThat(answer.path("findings")).hasSize(1);
            assertThat(answer.at("/findings/0/kind").asText()).isEqualTo("connection_growth");
            assertThat(answer.at("/findings/0/survivors")).hasSize(TIMES);
            assertThat(Json.MAPPER.convertValue(answer, RoundsResult.class).findings())
                    .extracting(leak -> leak.finding().perIteration())
                    .containsExactly(1.0);
            assertThat(lab.ask("rounds", "warmup", "8").at("/verdict/outcome").asText())
                    .isEqualTo("inconclusive");
        }
    }

    @Test
    void marksForceNoCollectionInAGentleDaemonAndSoCannotPass() throws Exception {
        stock.send(APP, SYSTEM, "");
        List<String> commands = new CopyOnWriteArrayList<>();
        stock.device().onCommand(commands::add);
        try (LabDaemon lab = new LabDaemon(dir, Map.of("phone", stock.device()), config -> {
            config.interval = Duration.ofSeconds(30);
            config.gentle = true;
        })) {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> lab.ask("devices").at("/devices/0/samples").asInt() > 0);
            IntStream.range(0, TIMES).forEach(round -> lab.daemon.mark("phone", "round"));
            assertThat(lab.ask("rounds").at("/verdict/reason").asText()).contains("Proxies were not counted");
            assertThat(commands).noneMatch(command -> command.contains("meminfo"));
        }
    }
}
