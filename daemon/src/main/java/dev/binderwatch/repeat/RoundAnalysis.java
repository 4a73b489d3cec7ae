package dev.binderwatch.repeat;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the rounds on one device left behind.
 *
 * @param rounds the rounds that count, which are those after the warm-up
 * @param detectablePerIteration the smallest leak a round that would have been found; null if there is a doubt
 * @param doubt why these rounds cannot pass even without a finding, in one sentence
 * @param notes what else bounds the result, a sentence each
 * @param byRound the series that may grow, and system_server's totals
 */
public record RoundAnalysis(
        String device,
        int rounds,
        List<Leak> leaks,
        @Nullable Double detectablePerIteration,
        @Nullable String doubt,
        List<String> notes,
        List<Curve> byRound,
        @Nullable HeapGrowth heap) {
    public static final int MIN_ROUNDS = SeriesJudge.MIN_ROUNDS;
    public static final int DEFAULT_WARMUP = 2;

    private static final int MAX_NAMED = 5;

    /** A finding with the objects that it left, and its series by round. */
    public record Leak(@JsonUnwrapped Finding finding, List<Survivor> survivors, List<Curve> byRound) {}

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
            String doubt = "only " + Units.count(rounds, "round") + " after the warm-up; a verdict needs " + MIN_ROUNDS
                    + ", and 20 are better.";
            return new RoundAnalysis(device, rounds, List.of(), null, doubt, List.of(), List.of(), heap);
        }
        RoundTable table = new RoundTable(readings, settings.warmup());
        SeriesJudge judge = SeriesJudge.of(table);
        List<Growing> growing = Growing.in(table, judge);
        RoundFindings findings = new RoundFindings(device, table, settings.rules(), heap);
        List<Leak> leaks = new ArrayList<>();
        Set<String> accountedFor = new HashSet<>();
        for (Suspect suspect : Attribution.of(table, judge, growing)) {
            Finding finding = findings.of(suspect);
            Stream.of(suspect.holder(), suspect.culprit)
                    .flatMap(Stream::ofNullable)
                    .forEach(accountedFor::add);
            if (!settings.rules().ignores(finding) && !settings.rules().ignores(findings.of(suspect.root()))) {
                leaks.add(new Leak(
                        finding,
                        Survivors.of(suspect, table),
                        suspect.series.stream()
                                .map(key -> new Curve(key, table.values(key)))
                                .toList()));
            }
        }
        // A doubt about a total is left to its parts, and one about a process with a finding to that finding.
        List<Growing> undecided = growing.stream()
                .filter(each -> each.outcome() == RoundGrowth.Outcome.UNDECIDED && !table.isSecondary(each.key()))
                .filter(each -> !accountedFor.contains(requireNonNullElse(Counters.owner(each.key()), each.holder())))
                .toList();
        Caveats caveats = new Caveats(table, judge, settings.titles());
        Optional<String> doubt = caveats.doubt(undecided);
        Double detectable = doubt.isEmpty() ? caveats.detectable() : null;
        List<String> notes = caveats.notes(doubt.isEmpty() && leaks.isEmpty());
        return new RoundAnalysis(
                device, rounds, leaks, detectable, doubt.orElse(null), notes, overview(table, undecided), heap);
    }

    private static List<Curve> overview(RoundTable table, List<Growing> undecided) {
        Stream<SeriesKey> totals = Stream.of(
                        Metric.PROXY_BINDERS, Metric.BINDER_REFS, Metric.LOCAL_BINDERS, Metric.DEATH_RECIPIENTS)
                .map(metric -> SeriesKey.of(metric, SYSTEM_SERVER))
                .filter(table.keys()::contains);
        return Stream.concat(undecided.stream().map(Growing::key).limit(MAX_NAMED), totals)
                .distinct()
                .map(key -> new Curve(key, table.values(key)))
                .toList();
    }

    public List<Finding> findings() {
        return leaks.stream().map(Leak::finding).toList();
    }

    /** What the judge needs of it. */
    public Seen seen() {
        return new Seen(device, findings(), Units.count(rounds, "round"))
                .doubt(doubt)
                .notes(notes)
                .byRound(detectablePerIteration);
    }

    /** The same with what needs no trend among some findings: crashes, and tables that are nearly full. */
    public RoundAnalysis withIncidents(List<Finding> others) {
        Stream<Leak> incidents = others.stream()
                .filter(finding -> finding.kind() == Kind.CRASH || finding.kind() == Kind.NEAR_LIMIT)
                .map(incident -> new Leak(incident, List.of(), List.of()));
        return with(Stream.concat(leaks.stream(), incidents).toList(), List.of());
    }

    public RoundAnalysis with(List<Leak> otherLeaks, List<String> moreNotes) {
        List<String> all = Stream.concat(notes.stream(), moreNotes.stream()).toList();
        return new RoundAnalysis(device, rounds, otherLeaks, detectablePerIteration, doubt, all, byRound, heap);
    }
}
