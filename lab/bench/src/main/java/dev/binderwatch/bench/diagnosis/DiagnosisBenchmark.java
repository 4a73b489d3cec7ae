package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.bench.diagnosis.DeviceStory.Plan;
import java.io.PrintWriter;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Scores the diagnosis on each generator, and the usual alert rules beside it. */
public final class DiagnosisBenchmark {
    /** The diagnosis was tuned on seeds below this one only. */
    public static final long FIRST_UNSEEN_SEED = 6_000_000;

    private DiagnosisBenchmark() {}

    /** Half of the histories are healthy and half leak; a fifth as many more have a slow leak of a set rate. */
    public static void run(long firstSeed, int histories, PrintWriter out) {
        for (Generator generator : Generator.values()) {
            run(generator, firstSeed, histories / 2, out);
        }
    }

    private static void run(Generator generator, long firstSeed, int each, PrintWriter out) {
        out.printf("%n### %s, from seed %d%n", generator, firstSeed);
        List<LeakTrial> leaks =
                trials(firstSeed, each, seed -> LeakTrial.run(generator, Plan.ANY_LEAK, seed, RivalRule.all()));
        share(out, "Leaks warned of in time, with the right rate and culprit", leaks, LeakTrial::right);
        share(out, "  warned of in time", leaks, LeakTrial::found);
        share(out, "  rate within 25% by the deadline", leaks, LeakTrial::rateRight);
        share(out, "  rate within 25% at the first warning", leaks, LeakTrial::rateAtOnce);
        share(out, "  culprit right", leaks, LeakTrial::culpritRight);
        for (Plan plan : List.of(Plan.TWENTY_AN_HOUR, Plan.HUNDRED_AN_HOUR)) {
            List<LeakTrial> slow =
                    trials(firstSeed + 2L * each, each / 5, seed -> LeakTrial.run(generator, plan, seed, List.of()));
            share(out, plan.perHour + " an hour found in " + plan.hours + " hours", slow, LeakTrial::found);
        }
        List<HealthyTrial> healthy =
                trials(firstSeed + each, each, seed -> HealthyTrial.run(generator, seed, RivalRule.all()));
        healthy(out, healthy);
        rivals(out, leaks, healthy);
        leaks.stream()
                .filter(trial -> !trial.right())
                .forEach(trial -> out.println("Seed " + trial.seed() + ", " + trial.note()));
        healthy.stream()
                .filter(trial -> trial.standing() > 0 || trial.undecided())
                .forEach(trial -> out.println("Seed " + trial.seed() + ", " + trial.note()));
    }

    static <T> List<T> trials(long firstSeed, int count, LongFunction<T> trial) {
        return LongStream.range(firstSeed, firstSeed + count)
                .parallel()
                .mapToObj(trial)
                .toList();
    }

    static void healthy(PrintWriter out, List<HealthyTrial> healthy) {
        double thousandDays = healthy.size() * 3 / 1_000.0;
        long failed = healthy.stream().filter(trial -> trial.standing() > 0).count();
        int withdrawn = healthy.stream()
                .mapToInt(trial -> Math.max(0, trial.raised() - trial.standing()))
                .sum();
        out.printf(
                Locale.ROOT,
                "Healthy 72-hour runs that fail: %d, or %.1f per 1,000 device-days%n",
                failed,
                failed / thousandDays);
        share(out, "Healthy 72-hour runs that end inconclusive", healthy, HealthyTrial::undecided);
        share(out, "Healthy 24-hour runs that fail", healthy, HealthyTrial::failsAfterADay);
        out.printf(
                Locale.ROOT,
                "Warnings raised and withdrawn: %d, or %.1f per 1,000 device-days%n",
                withdrawn,
                withdrawn / thousandDays);
        double[] detectable = healthy.stream()
                .mapToDouble(HealthyTrial::detectablePerHour)
                .sorted()
                .toArray();
        out.printf(Locale.ROOT, "detectable_per_hour at the median: %.0f%n", detectable[detectable.length / 2]);
        DoubleSummaryStatistics calls = healthy.stream()
                .flatMap(trial -> Stream.ofNullable(trial.costlyCallsAnHour()))
                .mapToDouble(Double::doubleValue)
                .summaryStatistics();
        out.printf(
                Locale.ROOT,
                "Calls that collect or thaw, where the counters work: %.1f an hour, %.1f on the busiest device%n",
                calls.getAverage(),
                calls.getMax());
    }

    private static void rivals(PrintWriter out, List<LeakTrial> leaks, List<HealthyTrial> healthy) {
        out.printf("%n| Rule | Setting | Leaks missed | Healthy runs failed |%n|---|---|---|---|%n");
        out.printf(
                "| binderwatch | defaults | %d | %d |%n",
                count(leaks, trial -> !trial.found() || trial.warnedBeforeIt()),
                count(healthy, trial -> trial.standing() > 0));
        List<RivalRule> rules = RivalRule.all();
        for (RivalRule rule : rules) {
            int index = rules.indexOf(rule);
            out.printf(
                    "| %s | %d | %d |%n",
                    rule.title(),
                    count(leaks, trial -> !trial.rivalsRight().get(index)),
                    count(healthy, trial -> !trial.rivalsRight().get(index)));
        }
        out.println();
    }

    private static <T> long count(List<T> trials, Predicate<T> test) {
        return trials.stream().filter(test).count();
    }

    static <T> void share(PrintWriter out, String title, List<T> trials, Predicate<T> test) {
        long count = count(trials, test);
        out.printf(Locale.ROOT, "%s: %d of %d (%.1f%%)%n", title, count, trials.size(), 100.0 * count / trials.size());
    }
}
