package dev.binderwatch.repeat;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.text.Units;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the rounds on one device left behind.
 *
 * @param rounds the rounds that count, which are those after the warm-up
 * @param ignored the findings that ignore rules hid
 * @param detectablePerIteration the smallest leak a round that would have been found; null if there is a doubt
 * @param doubt why these rounds cannot pass even without a finding, in one sentence
 * @param notes what else bounds the result, a sentence each
 * @param byRound the series that may grow, and system_server's totals
 */
public record RoundAnalysis(
        String device,
        int rounds,
        List<RoundFinding> leaks,
        List<Finding> ignored,
        @Nullable Double detectablePerIteration,
        @Nullable String doubt,
        List<String> notes,
        List<Curve> byRound,
        @Nullable HeapGrowth heap) {
    public static final int MIN_ROUNDS = SeriesJudge.MIN_ROUNDS;
    public static final int DEFAULT_WARMUP = 2;

    private static final int MAX_NAMED = 5;

    /** A finding with the objects that it left, and its series by round. */
    public record RoundFinding(@JsonUnwrapped Finding finding, List<Survivor> survivors, List<Curve> byRound) {}

    /** An object that is still there, and the round that made it. */
    public record Survivor(String object, int round) {}

    /** A series before the first counted round and after each; null where it was not read. */
    public record Curve(@JsonUnwrapped SeriesKey key, List<@Nullable Integer> values) {}

    /** What the analysis needs beside the readings. {@code titles} words a series for a reader. */
    public record Settings(int warmup, Rules rules, Function<SeriesKey, String> titles) {}

    /** {@code readings} begins with the one that the first counted round starts from. */
    public static RoundAnalysis of(
            String device, List<RoundReading> readings, Settings settings, @Nullable HeapGrowth heap) {
        int rounds = Math.max(0, readings.size() - 1);
        if (rounds < MIN_ROUNDS) {
            String doubt = "Only " + Units.count(rounds, "round") + " came after the warm-up. A verdict needs "
                    + MIN_ROUNDS + ", and 20 are better.";
            return new RoundAnalysis(device, rounds, List.of(), List.of(), null, doubt, List.of(), List.of(), heap);
        }
        RoundTable table = new RoundTable(readings, settings.warmup());
        RoundLeaks found = new RoundLeaks(device, table, settings.rules(), heap);
        List<RoundFinding> leaks = found.shown().stream()
                .map(each -> new RoundFinding(
                        each.finding(),
                        Survivors.of(each.leak(), table),
                        each.leak().allSeries().stream()
                                .map(key -> new Curve(key, table.values(key)))
                                .toList()))
                .toList();
        List<Finding> ignored = found.ignored();
        List<JudgedSeries> undecided = found.undecided();
        Caveats caveats = new Caveats(found.rest.table, found.rest.judge, settings.titles());
        Optional<String> doubt = caveats.doubt(undecided);
        Double detectable = doubt.isEmpty() ? caveats.detectable() : null;
        List<String> notes = caveats.notes(doubt.isEmpty()
                && leaks.stream().allMatch(leak -> leak.finding().isAcceptedAsKnown()));
        return new RoundAnalysis(
                device,
                rounds,
                leaks,
                ignored,
                detectable,
                doubt.orElse(null),
                notes,
                overview(table, undecided),
                heap);
    }

    private static List<Curve> overview(RoundTable table, List<JudgedSeries> undecided) {
        Stream<SeriesKey> totals = Stream.of(
                        Metric.PROXY_BINDERS, Metric.BINDER_REFS, Metric.LOCAL_BINDERS, Metric.DEATH_RECIPIENTS)
                .map(metric -> SeriesKey.of(metric, SYSTEM_SERVER))
                .filter(table.keys()::contains);
        return Stream.concat(undecided.stream().map(JudgedSeries::key).limit(MAX_NAMED), totals)
                .distinct()
                .map(key -> new Curve(key, table.values(key)))
                .toList();
    }

    public List<Finding> findings() {
        return leaks.stream().map(RoundFinding::finding).toList();
    }

    /** What the judge needs of it. */
    public Seen seen() {
        return new Seen(device, Basis.ROUNDS, findings(), Units.count(rounds, "round"))
                .ignored(ignored)
                .doubt(doubt)
                .notes(notes)
                .detectable(detectablePerIteration);
    }

    /** Whether a finding of the test by time also holds for rounds, because it rests on no trend. */
    public static boolean isIncident(Finding finding) {
        return switch (finding.kind()) {
            case CRASH, NEAR_LIMIT, ONEWAY_BACKLOG, DEADLOCK -> true;
            default -> false;
        };
    }

    /** The same with the incidents among some findings. */
    public RoundAnalysis withIncidents(List<Finding> others) {
        Stream<RoundFinding> incidents = others.stream()
                .filter(RoundAnalysis::isIncident)
                .map(incident -> new RoundFinding(incident, List.of(), List.of()));
        return with(Stream.concat(leaks.stream(), incidents).toList(), List.of());
    }

    public RoundAnalysis with(List<RoundFinding> otherLeaks, List<String> moreNotes) {
        List<String> all = Stream.concat(notes.stream(), moreNotes.stream()).toList();
        return new RoundAnalysis(
                device, rounds, otherLeaks, ignored, detectablePerIteration, doubt, all, byRound, heap);
    }
}
