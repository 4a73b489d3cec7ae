package dev.binderwatch.bench.diagnosis;

import com.google.common.math.Quantiles;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Scores nights of 8 hours with none, one, three and six baselines, and the plain rule beside them. */
public final class NightlyBenchmark {
    /** Of each phone. Each in turn is judged against the others. */
    static final int NIGHTS = 7;

    private static final int MOST = NIGHTS - 1;
    private static final List<Integer> RATES = List.of(0, 60, 100);
    private static final double FALSE_ALARMS = 0.01;

    /** {@code rises} is what the plain rule sees of the night. */
    private record Trial(
            int baselines, int perHour, boolean fails, double detectablePerHour, List<PlainRule.Rise> rises) {}

    private NightlyBenchmark() {}

    /** {@code recorded} is a folder for {@link RecordedLoad}; without one, only the generators run. */
    public static void run(long firstSeed, int phones, @Nullable Path recorded, PrintWriter out) throws IOException {
        out.printf("| Load | Judge | Baselines | Healthy nights failed | 60 an hour found | 100 an hour found"
                + " | `detectable_per_hour` |%n|---|---|---|---|---|---|---|%n");
        for (Generator generator : Generator.values()) {
            run(generator.toString(), (dice, night) -> generator.workload(dice), firstSeed, phones, out);
        }
        if (recorded != null) {
            RecordedLoad load = new RecordedLoad(recorded);
            run("RECORDED, " + load.size() + " series", load::workload, firstSeed, phones, out);
        }
    }

    static void run(
            String name, BiFunction<Dice, Integer, Workload> load, long firstSeed, int phones, PrintWriter out) {
        List<Trial> trials = DiagnosisBenchmark.trials(firstSeed, phones, seed -> trials(load, seed)).stream()
                .flatMap(List::stream)
                .toList();
        for (int baselines : List.of(0, 1, 3, MOST)) {
            List<Trial> these = trials.stream()
                    .filter(trial -> trial.baselines == baselines)
                    .toList();
            double detectable = Quantiles.median()
                    .compute(at(0, these).map(Trial::detectablePerHour).toList());
            out.printf(
                    "| %s | binderwatch | %d | %s | %.0f |%n",
                    name, baselines, shares(these, Trial::fails), detectable);
        }
        List<Trial> withAll =
                trials.stream().filter(trial -> trial.baselines == MOST).toList();
        for (PlainRule rule : List.of(new PlainRule(1.5, 100), bestInHindsight(withAll))) {
            out.printf(
                    "| %s | %s | %d | %s | |%n", name, rule, MOST, shares(withAll, trial -> rule.fails(trial.rises)));
        }
    }

    /** Most of the time goes to the case that has a target: six baselines. */
    private static List<Trial> trials(BiFunction<Dice, Integer, Workload> load, long seed) {
        BiFunction<Integer, Integer, DeviceStory> story =
                (night, rate) -> DeviceStory.night(dice -> load.apply(dice, night), seed, night, rate);
        List<Night> healthy = IntStream.range(0, NIGHTS)
                .mapToObj(night -> Night.run(story.apply(night, 0), List.of()))
                .toList();
        List<Trial> trials = new ArrayList<>();
        for (int baselines : List.of(0, 1, 3, MOST)) {
            for (int rate : RATES) {
                int nights = rate == 0 ? (baselines % MOST == 0 ? NIGHTS : 2) : (baselines == MOST ? 2 : 1);
                for (int night = MOST; night > MOST - nights; night--) {
                    int tonight = night;
                    List<Night> before = IntStream.rangeClosed(1, baselines)
                            .mapToObj(back -> healthy.get(Math.floorMod(tonight - back, NIGHTS)))
                            .toList();
                    Night run = rate == 0 && baselines == 0
                            ? healthy.get(night)
                            : Night.run(story.apply(night, rate), before);
                    trials.add(new Trial(
                            baselines, rate, run.fails(), run.detectablePerHour(), PlainRule.rises(run, before)));
                }
            }
        }
        return trials;
    }

    /** The setting that finds most of these very leaks, while it fails no more healthy nights than our target allows. */
    private static PlainRule bestInHindsight(List<Trial> trials) {
        long allowed = (long) (FALSE_ALARMS * at(0, trials).count());
        Comparator<PlainRule> fewestTooMany = Comparator.comparingLong(rule -> -Math.max(
                allowed, at(0, trials).filter(trial -> rule.fails(trial.rises)).count()));
        return Collections.max(PlainRule.all(), fewestTooMany.thenComparingLong(rule -> trials.stream()
                .filter(trial -> trial.perHour > 0 && rule.fails(trial.rises))
                .count()));
    }

    private static Stream<Trial> at(int perHour, List<Trial> trials) {
        return trials.stream().filter(trial -> trial.perHour == perHour);
    }

    private static String shares(List<Trial> trials, Predicate<Trial> fails) {
        return RATES.stream()
                .map(rate -> at(rate, trials).filter(fails).count() + " of "
                        + at(rate, trials).count())
                .collect(Collectors.joining(" | "));
    }
}
