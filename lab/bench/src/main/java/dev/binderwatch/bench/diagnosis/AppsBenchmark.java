package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.bench.diagnosis.ProcessStory.Leak;
import dev.binderwatch.status.Verdict.Outcome;
import java.io.PrintWriter;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Scores the diagnosis on watched apps, whose counters are as small as those of real ones. */
public final class AppsBenchmark {
    private record Run(Leak leak, ProcessStory.Length length, Outcome outcome) {}

    private AppsBenchmark() {}

    /** Runs so many healthy apps, and as many that leak between 100 and 2,000 objects. */
    public static void run(long firstSeed, int each, PrintWriter out) {
        List<Run> healthy = DiagnosisBenchmark.trials(firstSeed, each, seed -> run(false, seed));
        List<Run> leaking = DiagnosisBenchmark.trials(firstSeed + each, each, seed -> run(true, seed));
        out.printf("| Runs | Of | Fail | Inconclusive | Pass |%n|---|---|---|---|---|%n");
        print(
                out,
                "Healthy, ",
                healthy.stream().collect(Collectors.groupingBy(Run::length, TreeMap::new, Collectors.toList())));
        print(
                out,
                "Leak of ",
                leaking.stream().collect(Collectors.groupingBy(Run::leak, TreeMap::new, Collectors.toList())));
    }

    private static Run run(boolean leaks, long seed) {
        ProcessStory story = new ProcessStory(true, leaks, seed);
        return new Run(
                story.leak, story.length, ProcessTrial.of(story.snapshots()).atTheEnd());
    }

    private static void print(PrintWriter out, String title, Map<?, List<Run>> groups) {
        groups.forEach((group, runs) -> {
            List<Outcome> outcomes = runs.stream().map(Run::outcome).toList();
            out.printf(
                    "| %s%s | %d | %s |%n",
                    title,
                    group,
                    runs.size(),
                    Stream.of(Outcome.FAIL, Outcome.INCONCLUSIVE, Outcome.PASS)
                            .map(outcome -> Integer.toString(Collections.frequency(outcomes, outcome)))
                            .collect(Collectors.joining(" | ")));
        });
    }
}
