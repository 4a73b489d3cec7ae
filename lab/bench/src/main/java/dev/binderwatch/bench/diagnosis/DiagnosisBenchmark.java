package dev.binderwatch.bench.diagnosis;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/** Scores the diagnosis, and the usual alert rules beside it. */
public final class DiagnosisBenchmark {
    /** The diagnosis was tuned on seeds below this one only. */
    public static final long FIRST_UNSEEN_SEED = 1_000_000;

    private DiagnosisBenchmark() {}

    public static void run(long firstSeed, int histories, PrintWriter out) {
        List<Trial> trials = LongStream.range(firstSeed, firstSeed + histories)
                .parallel()
                .mapToObj(Trial::run)
                .toList();
        List<Trial> leaking = trials.stream().filter(Trial::leaks).toList();
        List<Trial> healthy = trials.stream().filter(trial -> !trial.leaks()).toList();
        double thousandDays = healthy.size() * 3 / 1_000.0;
        out.printf(
                "%d histories of 72 hours from seed %d: %d leak, %d are healthy (%d device-days).%n",
                histories, firstSeed, leaking.size(), healthy.size(), healthy.size() * 3);
        share(out, "In time, with the right rate and culprit", leaking, Trial::right);
        share(out, "  warned in time", leaking, Trial::inTime);
        share(out, "  rate within 25% by the deadline", leaking, Trial::rateRight);
        share(out, "  rate within 25% at the first warning", leaking, Trial::rateAtOnce);
        share(out, "  culprit right", leaking, Trial::culpritRight);
        int wrong = healthy.stream().mapToInt(Trial::falseWarnings).sum();
        out.printf(
                Locale.ROOT,
                "False warnings: %d, or %.2f per 1,000 healthy device-days.%n%n| Rule | Setting | Leaks missed | Healthy histories warned of |%n|---|---|---|---|%n",
                wrong,
                wrong / thousandDays);
        out.printf(
                "| binderwatch | defaults | %d | %d |%n",
                leaking.stream().filter(trial -> !trial.right()).count(),
                healthy.stream().filter(trial -> !trial.right()).count());
        for (String rule : trials.get(0).baselineRight().keySet()) {
            Predicate<Trial> failed = trial -> !trial.baselineRight().getOrDefault(rule, false);
            out.printf(
                    "| %s | %d | %d |%n",
                    rule,
                    leaking.stream().filter(failed).count(),
                    healthy.stream().filter(failed).count());
        }
        out.println();
        trials.stream()
                .filter(trial -> !trial.right())
                .forEach(trial -> out.println("Seed " + trial.seed() + ", " + trial.note()));
    }

    private static void share(PrintWriter out, String title, List<Trial> trials, Predicate<Trial> test) {
        long count = trials.stream().filter(test).count();
        out.printf(Locale.ROOT, "%s: %d (%.1f%%)%n", title, count, 100.0 * count / trials.size());
    }
}
