package dev.binderwatch.bench.diagnosis;

import com.google.common.base.Splitter;
import dev.binderwatch.lab.sim.Recording;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Verdict.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The small benchmark that {@link RulesBenchmark} runs once for each rule, in a JVM of its own. */
public final class RuleScore {
    /** What {@link #main} prints, in this order. Lower is better in each. */
    static final List<String> COLUMNS =
            List.of("Healthy: fail", "Healthy: inconclusive", "Leaks: not failed", "Leaks: pass", "Recordings: wrong");

    /** The seconds between the dumps that are taken from a recording. */
    private static final List<Integer> CADENCES = List.of(10, 30, 90, 180, 300);

    private RuleScore() {}

    /** The arguments are the first seed, the number of healthy runs, and the folder of the recordings. Half as many runs leak. */
    public static void main(String[] arguments) throws IOException {
        long firstSeed = Long.parseLong(arguments[0]);
        int each = Integer.parseInt(arguments[1]);
        List<ProcessTrial> healthy = trials(firstSeed, each, false);
        List<ProcessTrial> leaks = trials(firstSeed + each, each / 2, true);
        System.out.println(Stream.of(
                        count(healthy, Outcome.FAIL),
                        count(healthy, Outcome.INCONCLUSIVE),
                        count(leaks, Outcome.INCONCLUSIVE) + count(leaks, Outcome.PASS),
                        count(leaks, Outcome.PASS),
                        wrongRecordings(Path.of(arguments[2])))
                .map(String::valueOf)
                .collect(Collectors.joining(" ")));
    }

    /** One run in three is of an app, and the others are of system_server. */
    private static List<ProcessTrial> trials(long firstSeed, int count, boolean leaks) {
        return LongStream.range(firstSeed, firstSeed + count)
                .mapToObj(seed -> ProcessTrial.of(new ProcessStory(seed % 3 == 0, leaks, seed).snapshots()))
                .toList();
    }

    private static int count(List<ProcessTrial> trials, Outcome outcome) {
        return trials.stream().mapToInt(trial -> trial.count(outcome)).sum();
    }

    /** A recorded leak must fail at its end. Any other recording must pass wherever it is stopped. */
    private static int wrongRecordings(Path folder) throws IOException {
        int wrong = 0;
        List<String> lines = Files.readAllLines(folder.resolve("EXPECTED.tsv"));
        for (String line : lines.subList(1, lines.size())) {
            List<String> cells = Splitter.on('\t').splitToList(line);
            Recording recording = Recording.read(folder.resolve(cells.get(0)));
            for (int cadence : CADENCES) {
                ProcessTrial trial = ProcessTrial.of(snapshots(recording, cadence));
                boolean right = cells.get(2).equals("none")
                        ? trial.count(Outcome.PASS) == trial.outcomes().size()
                        : trial.atTheEnd() == Outcome.FAIL;
                wrong += right ? 0 : 1;
            }
        }
        return wrong;
    }

    private static List<Snapshot> snapshots(Recording recording, int cadence) {
        return DoubleStream.iterate(0, at -> at <= recording.seconds(), at -> at + cadence)
                .mapToObj(recording::at)
                .distinct()
                .map(row -> Snapshot.builder()
                        .uptimeSeconds(row.uptimeMillis() / 1_000.0)
                        .objects(row.pid(), row.counts())
                        .build())
                .toList();
    }
}
