package dev.binderwatch.lab;

import static dev.binderwatch.lab.sim.ScenarioPhone.SYSTEM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.finding.CallSite;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.ScenarioPhone;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.TracingResponder;
import dev.binderwatch.lab.wire.DirectDevice;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.run.rounds.Plan;
import dev.binderwatch.run.rounds.RepeatRun;
import dev.binderwatch.run.rounds.Stop;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code repeat} on a stock phone, from the count to the line, and each way in which the tracing can go wrong. */
class RepeatCallsTest {
    private static final String APP = "com.demo";
    private static final String LINE = "com.demo.Map.show(Map.kt:18)";
    private static final int COUNTED = 8;
    private static final Plan COUNTING = new Plan(COUNTED - 1, 1, Duration.ofMillis(11), null, Severity.WARNING);
    private static final Plan TRACING = COUNTING.withCalls();

    @TempDir
    Path dir;

    private final ScenarioPhone phone = new ScenarioPhone(34, Spec.Root.NONE);
    private final TracingResponder tracing = phone.tracing();
    private final Stop stop = new Stop();
    private final List<String> commands = new ArrayList<>();
    private final List<String> progress = new ArrayList<>();

    @BeforeEach
    void startTheApp() {
        phone.device().property("ro.debuggable", "0");
        phone.device().onCommand(commands::add);
        phone.send(APP, SYSTEM, "");
    }

    @AfterEach
    void nothingStaysOnThePhone() {
        assertThat(tracing.isTracing()).isFalse();
        assertThat(tracing.files()).isEmpty();
        assertThat(tracing.frozenWaits()).isZero();
    }

    private RoundsResult repeat(Plan plan, IntUnaryOperator round) {
        Config.Builder config = new Config.Builder();
        config.dataDir = dir;
        config.followLog = false;
        config.every.put(Cadence.JNI_COUNTERS, 0);
        try (History history = History.open(dir)) {
            return RepeatRun.of(
                            (serial, number) -> round.applyAsInt(number),
                            plan,
                            config.build(Map.of()),
                            new DirectDevice(phone.device()),
                            history,
                            stop,
                            progress::add)
                    .result();
        }
    }

    /** Returns the round's exit code. */
    private int leak() {
        phone.send(APP, SYSTEM, "android.location.ILocationListener");
        tracing.call(
                APP,
                "android.location.ILocationManager$Stub$Proxy.registerLocationListener(ILocationManager.java:1)",
                "android.location.LocationManager.requestLocationUpdates(LocationManager.java:2)",
                LINE);
        return 0;
    }

    /** A debuggable app leaks in each round, and {@code second} gives the exit code of the second traced one. */
    private RoundsResult traced(IntUnaryOperator second) {
        tracing.makeDebuggable(APP);
        RoundsResult result = repeat(TRACING, round -> (round == COUNTED + 2 ? second.applyAsInt(round) : 0) + leak());
        assertThat(result.verdict().outcome()).isEqualTo(Verdict.Outcome.FAIL);
        return result;
    }

    private static Finding finding(RoundsResult result) {
        return result.findings().get(0).finding();
    }

    private static String notes(RoundsResult result) {
        return String.join(" ", result.devices().get(0).notes());
    }

    @Test
    void theLineIsNamedBesideAFrozenAppAndTheTraceIsKept() {
        tracing.makeDebuggable("com.other");
        RoundsResult result = traced(round -> {
            tracing.freeze("com.other");
            phone.start("com.release");
            return 0;
        });

        assertThat(finding(result).summary())
                .endsWith(" Map.show(Map.kt:18) calls LocationManager.requestLocationUpdates once a round, and no"
                        + " removeUpdates reached the system.");
        assertThat(finding(result).callSites())
                .containsExactly(new CallSite(
                        APP,
                        LINE,
                        LINE,
                        "android.location.LocationManager.requestLocationUpdates",
                        5,
                        0,
                        "android.location.LocationManager.removeUpdates",
                        0));
        assertThat(Path.of(finding(result).evidence().get(0), "trace-ipc.txt"))
                .content()
                .contains(LINE);
        assertThat(notes(result)).contains("may leave them tracing", "com.release");
        try (History history = History.read(dir)) {
            assertThat(history.findings()).contains(finding(result));
        }
    }

    @Test
    void withoutTheOptionTheAdviceNamesBothCallsAndOnlyWhatAStockPhoneAllows() {
        tracing.makeDebuggable(APP);

        assertThat(finding(repeat(COUNTING, round -> leak())).advice())
                .isEqualTo("In com.demo, undo each LocationManager.requestLocationUpdates"
                        + " with LocationManager.removeUpdates. `binderwatch repeat --calls -- ./scenario.sh` names the"
                        + " line, and a heap dump (`repeat --heap com.demo`) names the class of what it leaves.");
        assertThat(commands).noneMatch(command -> command.contains("trace-ipc"));
    }

    @Test
    void aReleaseBuildIsSaidAndNeverTraced() {
        RoundsResult result = repeat(TRACING, round -> leak());

        assertThat(notes(result)).contains("com.demo is not debuggable");
        assertThat(finding(result).advice()).doesNotContain("--calls", "heap");
        assertThat(commands).noneMatch(command -> command.contains("trace-ipc"));
    }

    @Test
    void countsThatAnEarlierRunLeftAreClearedAndARestartIsSaid() {
        tracing.makeDebuggable(APP);
        new DirectDevice(phone.device()).open("cmd activity trace-ipc start");
        RoundsResult result = traced(round -> {
            assertThat(commands)
                    .filteredOn(line -> line.contains("trace-ipc stop"))
                    .hasSize(1);
            phone.kill(APP);
            return 0;
        });

        assertThat(notes(result)).contains("com.demo restarted in traced round 2");
        assertThat(finding(result).summary()).contains("once a round");
    }

    @Test
    void aCommandThatFailsEndsTheTracingAndLeavesTheVerdict() {
        RoundsResult result = traced(round -> 7);

        assertThat(notes(result)).contains("exit code 7 in traced round 2 of 5");
        assertThat(finding(result).callSites()).extracting(CallSite::frame).containsExactly(LINE);
    }

    @Test
    void aSignalEndsTheTracing() {
        RoundsResult result = traced(round -> {
            stop.request();
            return 0;
        });

        assertThat(notes(result)).contains("stopped after 1 of 5 rounds");
    }

    @Test
    void anErrorOfOurOwnEndsTheTracing() {
        assertThatThrownBy(() -> traced(round -> Math.toIntExact(Long.MAX_VALUE)))
                .isInstanceOf(ArithmeticException.class);
    }

    @Test
    void aStopThatDoesNotArriveIsSentAgain() {
        AtomicInteger lost = new AtomicInteger();
        RoundsResult result = traced(round -> {
            phone.device().fault("trace-ipc stop", (command, session) -> {
                lost.incrementAndGet();
                phone.device().fault("trace-ipc stop", null);
            });
            return 0;
        });

        assertThat(lost).hasValue(1);
        assertThat(finding(result).callSites()).hasSize(1);
    }

    @Test
    void nothingIsStartedWhereFrozenAppsCannotBeThawed() {
        tracing.makeDebuggable(APP);
        phone.device()
                .answer(call -> call.words().contains("binder-proxies")
                                && progress.stream().anyMatch(line -> line.contains("tracing Binder calls"))
                        ? Reply.of("Bad activity command, or no activities match: binder-proxies\n")
                        : null);

        assertThat(notes(repeat(TRACING, round -> leak()))).contains("frozen apps cannot be thawed");
        assertThat(commands).noneMatch(command -> command.contains("trace-ipc"));
    }

    @Test
    void anEmptyTraceIsSaidWhereThePhoneDidNotTellThatTheAppIsNoDebugBuild() {
        phone.device().answer(call -> call.words().contains("run-as") ? Reply.failed("run-as: not found", 127) : null);
        RoundsResult result = repeat(TRACING, round -> leak());

        assertThat(notes(result)).contains("The trace of calls is empty");
        assertThat(finding(result).callSites()).isEmpty();
    }

    @Test
    void theCountOfProxiesIsExactBesideChainsOfGarbage() {
        RoundsResult result = repeat(COUNTING, round -> {
            for (int i = 0; i < 30; i++) {
                ScenarioPhone.Proxy link = phone.send(APP, SYSTEM, "com.demo.IThrowAway");
                phone.release(link);
                for (int hop = 1; hop < 5; hop++) {
                    ScenarioPhone.Proxy next = hop % 2 == 0 ? phone.send(APP, SYSTEM, "") : phone.send(SYSTEM, APP, "");
                    phone.chain(link, next);
                    link = next;
                }
            }
            return leak();
        });

        assertThat(result.devices().get(0).byRound())
                .filteredOn(curve -> curve.key().metric() == Metric.PROXY_BINDERS)
                .singleElement()
                .satisfies(curve -> assertThat(curve.values()).containsExactly(2, 3, 4, 5, 6, 7, 8, 9));
        assertThat(progress).filteredOn(line -> line.contains("took")).allMatch(line -> line.endsWith("(+1)"));
    }
}
