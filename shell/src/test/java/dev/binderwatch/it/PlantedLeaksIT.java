package dev.binderwatch.it;

import com.google.common.collect.Maps;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.ConfigFile;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.wire.DirectDevice;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.report.Grounds;
import dev.binderwatch.run.rounds.Plan;
import dev.binderwatch.run.rounds.RepeatRun;
import dev.binderwatch.run.rounds.Scenario;
import dev.binderwatch.run.rounds.Stop;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/**
 * No run passes a leak of twice what its verdict says it would have shown, and no healthy twin fails. The environment
 * variables PLANTED_SEED and PLANTED_PAIRS give the first seed and the number of seeds for each command.
 */
@Tag("real")
class PlantedLeaksIT {
    private static final long FIRST_SEED = Long.parseLong(System.getenv().getOrDefault("PLANTED_SEED", "1"));
    private static final int PAIRS = Integer.parseInt(System.getenv().getOrDefault("PLANTED_PAIRS", "9"));
    private static final int POLLS = 60;
    private static final int ROUNDS = 22;
    private static final int PAIRS_IN_A_RUN = 3;
    private static final String CONFIG = "ignore: [{process: " + PlantedLeak.IGNORED + "}]\n";

    @TempDir
    Path dir;

    private final SoftAssertions softly = new SoftAssertions();
    private final Map<String, Integer> tally = new TreeMap<>();

    @AfterEach
    void everyPairHeldAndSomeHealthyTwinsPassed(TestInfo test) {
        System.out.println(test.getDisplayName() + " " + tally);
        softly.assertThat(tally).containsKey("healthy PASS");
        softly.assertAll();
    }

    /** {@code unit} turns objects a step into the unit of the verdict's figure. */
    private void check(PlantedLeak story, Verdict.Device verdict, double unit) {
        tally.merge((story.perStep == 0 ? "healthy " : "leaking ") + verdict.outcome(), 1, Integer::sum);
        if (story.perStep == 0) {
            softly.assertThat(verdict.outcome())
                    .as(
                            "%s: %s",
                            story, verdict.failing().stream().map(Finding::line).toList())
                    .isNotEqualTo(Verdict.Outcome.FAIL);
        } else if (verdict.outcome() == Verdict.Outcome.PASS) {
            softly.assertThat(story.perStep * unit)
                    .as("%s: %s", story, Grounds.brief(verdict))
                    .isLessThan(2 * claim(verdict));
        }
    }

    private static double claim(Verdict.Device verdict) {
        return Stream.of(verdict.detectablePerHour(), verdict.detectablePerIteration())
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** From 2 to 3 times what the healthy twin's pass claims. */
    private static double rateFor(long seed, Verdict.Device healthy, double unit, double otherwise) {
        return Double.isFinite(claim(healthy))
                ? new SplittableRandom(~seed).nextDouble(2, 3) * claim(healthy) / unit
                : otherwise;
    }

    private static double stepSeconds(long seed) {
        return new int[] {300, 900, 1_800}[(int) (seed % 3)];
    }

    private Config config(Path data) throws IOException {
        Config.Builder config = new Config.Builder();
        ConfigFile.read(Files.writeString(dir.resolve("c.yaml"), CONFIG + "follow_log: false\n"), config);
        config.dataDir = data;
        return config.build(Map.of());
    }

    @Test
    void analyze() throws IOException {
        for (long seed = FIRST_SEED; seed < FIRST_SEED + PAIRS; seed++) {
            double unit = 3_600 / stepSeconds(seed);
            Verdict.Device healthy = analyze(new PlantedLeak(seed, POLLS, 0, 40), stepSeconds(seed));
            analyze(new PlantedLeak(seed, POLLS, rateFor(seed, healthy, unit, 100), 40), stepSeconds(seed));
        }
    }

    private Verdict.Device analyze(PlantedLeak story, double seconds) throws IOException {
        Path series = Files.createTempDirectory(dir, "series");
        for (int step = 1; step <= POLLS; step++) {
            story.play(step, seconds);
            story.device.save(series.resolve(Integer.toString(step)));
        }
        Analysis analysis = new Analysis(
                config(series).findingRules(),
                Duration.ofSeconds(30),
                InputStream.nullInputStream(),
                Instant.EPOCH,
                round -> {});
        analysis.addSeries(series);
        Verdict.Device verdict =
                analysis.verdict(analysis.finish(), Severity.WARNING).devices().get(0);
        check(story, verdict, 3_600 / seconds);
        return verdict;
    }

    @Test
    void repeat() throws IOException {
        for (long seed = FIRST_SEED; seed < FIRST_SEED + PAIRS; seed++) {
            Verdict.Device healthy = repeat(new PlantedLeak(seed, ROUNDS, 0, 20));
            repeat(new PlantedLeak(seed, ROUNDS, rateFor(seed, healthy, 1, 2), 20));
        }
    }

    private Verdict.Device repeat(PlantedLeak story) throws IOException {
        Path data = Files.createTempDirectory(dir, "data");
        Scenario scenario = (serial, round) -> {
            story.play(round, 5);
            return 0;
        };
        Plan plan = new Plan(ROUNDS - 2, 2, Duration.ZERO, null, Severity.WARNING);
        try (History history = History.open(data)) {
            Verdict.Device verdict = RepeatRun.of(
                            scenario,
                            plan,
                            config(data),
                            new DirectDevice(story.device.phone.device()),
                            history,
                            new Stop(),
                            line -> {})
                    .result()
                    .verdict()
                    .devices()
                    .get(0);
            check(story, verdict, 1);
            return verdict;
        }
    }

    /** The packaged program watches several pairs at once, so each leak's rate is drawn without knowing its twin's verdict. */
    @Test
    void run() throws Exception {
        for (long first = FIRST_SEED; first < FIRST_SEED + PAIRS; first += PAIRS_IN_A_RUN) {
            Map<String, PlantedLeak> stories = new TreeMap<>();
            for (long seed = first; seed < first + PAIRS_IN_A_RUN; seed++) {
                stories.put("healthy" + seed, new PlantedLeak(seed, POLLS, 0, 40));
                stories.put(
                        "leaking" + seed,
                        new PlantedLeak(seed, POLLS, new SplittableRandom(~seed).nextDouble(20, 120), 40));
            }
            long mix = first / PAIRS_IN_A_RUN;
            List<String> flags = List.of(
                            List.of("--extend", "3s", "--", "cat"),
                            List.<String>of(),
                            List.of("--gentle", "--", "cat"),
                            List.of("--", "cat"))
                    .get((int) (mix % 4));
            double seconds = stepSeconds(mix);
            run(stories, flags, seconds)
                    .devices()
                    .forEach(verdict -> check(stories.get(verdict.serial()), verdict, 3_600 / seconds));
        }
    }

    /** A phone whose story is over stands still until the command ends, and is idle from then on. */
    private Verdict run(Map<String, PlantedLeak> stories, List<String> flags, double seconds) throws Exception {
        CountDownLatch told = new CountDownLatch(stories.size());
        AtomicBoolean idle = new AtomicBoolean();
        stories.values()
                .forEach(story -> story.device.eachPoll(poll -> {
                    if (poll <= POLLS) {
                        story.play(poll, seconds);
                    } else if (poll == POLLS + 1) {
                        told.countDown();
                    } else if (idle.get()) {
                        story.device.step(seconds);
                    }
                }));
        Path folder = Files.createTempDirectory(dir, "run");
        try (StandInAdbServer adb =
                        new StandInAdbServer(Maps.transformValues(stories, story -> story.device.phone.device()));
                Program run = Program.daemon(
                        folder,
                        adb.port(),
                        CONFIG,
                        Stream.concat(Stream.of("--fail-on", "warning"), flags.stream())
                                .toArray())) {
            Program.eventually(told::getCount, left -> left == 0);
            if (flags.isEmpty()) {
                run.process.destroy();
            } else {
                run.process.getOutputStream().close();
                if (flags.contains("--extend")) {
                    run.awaitLog("The command succeeded");
                    idle.set(true);
                }
            }
            int exitCode = run.exit();
            Verdict verdict = TroubledPhones.stored(folder.resolve("data"));
            softly.assertThat(exitCode == 0).as(run.err()).isEqualTo(verdict.outcome() == Verdict.Outcome.PASS);
            return verdict;
        }
    }
}
