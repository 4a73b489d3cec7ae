package dev.binderwatch.bench.rounds;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.bench.diagnosis.RecordedFindings;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.DirectDevice;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.run.rounds.Plan;
import dev.binderwatch.run.rounds.RepeatRun;
import dev.binderwatch.run.rounds.Scenario;
import dev.binderwatch.run.rounds.Stop;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;

/** Runs {@code repeat} whole, from commands and their text to the verdict, on seeded scenarios. */
public final class RepeatBenchmark {
    /** The test was made with seeds below this one. */
    public static final int FIRST_UNSEEN_SEED = 2_000_000;

    /** With the warm-up. */
    private static final int ROUNDS = 20;

    /** Trace sessions run on the host's clock, so they are as short as they can be, and each round waits for two. */
    private static final Duration SESSION = Duration.ofMillis(20);

    private static final double RATE_TOLERANCE = 0.3;

    private static final int RECORDED_SEEDS = 60;
    private static final int RECORDED_KINDS = 6;

    private RepeatBenchmark() {}

    /** Takes the first seed and the number of runs. */
    public static void main(String[] args) throws IOException {
        run(
                Integer.parseInt(args[0]),
                Integer.parseInt(args[1]),
                new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true));
    }

    /** So many leaking scenarios and as many healthy ones. Each that goes wrong is listed. */
    public static void run(int firstSeed, int runs, PrintWriter out) throws IOException {
        leaking(firstSeed, runs, out);
        healthy(firstSeed + runs, runs, out);
        ownWork(out);
    }

    /** Prints the findings of fixed seeds, as {@link RecordedFindings} does for the test by time. */
    public static void record(PrintWriter out) throws IOException {
        List<SeededScenario.Leak> kinds = List.of(SeededScenario.Leak.values()).subList(0, RECORDED_KINDS);
        for (int seed = 0; seed < RECORDED_SEEDS; seed++) {
            SeededScenario scenario = new SeededScenario(seed, seed % 5 == 0 ? null : kinds.get(seed % kinds.size()));
            RoundsResult result = repeat(scenario, new DirectDevice(scenario.phone.device()), false);
            out.println("Scenario " + seed + " " + result.verdict().outcome()
                    + RecordedFindings.lines(result.findings().stream()
                            .map(RoundAnalysis.RoundFinding::finding)
                            .toList()));
        }
    }

    private static void leaking(int firstSeed, int runs, PrintWriter out) throws IOException {
        int named = 0;
        int rightRate = 0;
        int passed = 0;
        for (int seed = firstSeed; seed < firstSeed + runs; seed++) {
            SeededScenario.Leak leak =
                    List.of(SeededScenario.Leak.values()).get(seed % SeededScenario.Leak.values().length);
            SeededScenario scenario = new SeededScenario(seed, leak);
            RoundsResult result = repeat(scenario, new DirectDevice(scenario.phone.device()), true);
            Optional<Finding> found = result.findings().stream()
                    .map(RoundAnalysis.RoundFinding::finding)
                    .filter(leak::isNamedBy)
                    .findFirst();
            named += found.isPresent() ? 1 : 0;
            rightRate += found.map(Finding::perIteration)
                            .filter(rate -> Math.abs(rate / scenario.perRound() - 1) <= RATE_TOLERANCE)
                            .isPresent()
                    ? 1
                    : 0;
            passed += result.verdict().outcome() == Verdict.Outcome.PASS ? 1 : 0;
            if (found.isEmpty()) {
                list(seed, leak, scenario, result, out);
            }
        }
        out.printf(
                "%d leaks: %d found with kind, holder and culprit, %d of them within 30%% of the rate; %d passed%n",
                runs, named, rightRate, passed);
    }

    private static void healthy(int firstSeed, int runs, PrintWriter out) throws IOException {
        Map<Verdict.Outcome, Integer> outcomes = new TreeMap<>();
        Map<Double, Integer> detectable = new TreeMap<>();
        for (int seed = firstSeed; seed < firstSeed + runs; seed++) {
            SeededScenario scenario = new SeededScenario(seed, null);
            RoundsResult result = repeat(scenario, new DirectDevice(scenario.phone.device()), true);
            outcomes.merge(result.verdict().outcome(), 1, Integer::sum);
            Optional.ofNullable(result.verdict().detectablePerIteration())
                    .ifPresent(rate -> detectable.merge(rate, 1, Integer::sum));
            if (result.verdict().outcome() != Verdict.Outcome.PASS) {
                list(seed, null, scenario, result, out);
            }
        }
        out.printf("%d healthy scenarios: %s; runs by detectable_per_iteration: %s%n", runs, outcomes, detectable);
    }

    /** On a phone whose dumps are as large as real ones. */
    private static void ownWork(PrintWriter out) throws IOException {
        AtomicInteger seconds = new AtomicInteger();
        Spec spec = Spec.of(34, Spec.Root.ADBD, Leak.NONE, 0).sized(90, 2);
        DirectDevice device = new DirectDevice(new SimulatedDevice(spec, seconds::get));
        long started = System.nanoTime();
        repeat(
                (serial, round) -> {
                    seconds.incrementAndGet();
                    return 0;
                },
                device,
                false);
        double own = (System.nanoTime() - started) / 1e9 - device.answeringSeconds();
        out.printf(
                "Own work with 90 apps and root, the analysis included: %.0f ms a round%n",
                1_000 * own / seconds.get());
    }

    private static void list(
            int seed,
            SeededScenario.@Nullable Leak leak,
            SeededScenario scenario,
            RoundsResult result,
            PrintWriter out) {
        out.printf(
                "  seed %d, %s, %s, %s: %s%n",
                seed,
                Objects.toString(leak, "healthy"),
                scenario.habit,
                scenario.rooted ? "rooted" : "stock",
                result.findings().stream()
                        .findFirst()
                        .map(first -> first.finding().summary() + " "
                                + first.byRound().get(0).values())
                        .orElse(result.verdict().reason()));
    }

    /** Which trace counters arrive in which round depends on timing, so what must repeat exactly is not {@code traced}. */
    private static RoundsResult repeat(Scenario scenario, DirectDevice device, boolean traced) throws IOException {
        Config.Builder config = new Config.Builder();
        Path dir = Files.createTempDirectory("binderwatch-repeat");
        config.dataDir = dir;
        config.followLog = false;
        config.interval = SESSION;
        config.every.put(Cadence.JNI_COUNTERS, traced ? 1 : 0);
        Plan plan = new Plan(
                ROUNDS - RoundAnalysis.DEFAULT_WARMUP,
                RoundAnalysis.DEFAULT_WARMUP,
                traced ? SESSION.multipliedBy(2) : Duration.ZERO,
                null,
                Severity.WARNING);
        try (History history = History.open(dir)) {
            return RepeatRun.of(scenario, plan, config.build(Map.of()), device, history, new Stop(), line -> {})
                    .result();
        } finally {
            PathUtils.deleteDirectory(dir);
        }
    }
}
