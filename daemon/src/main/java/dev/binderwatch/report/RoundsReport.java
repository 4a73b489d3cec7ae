package dev.binderwatch.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.repeat.Wording;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Units;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The report of {@code repeat}: one self-contained HTML page, with charts by round and no script. */
@API(status = API.Status.INTERNAL)
public record RoundsReport(
        RoundsResult result, Map<String, String> facts, boolean simulated, List<Card> cards, String style) {
    /** One story: its cause, what follows from it, and the series of both. */
    public record Card(
            Story story, Map<String, String> facts, List<RoundChart> charts, List<RoundAnalysis.Survivor> survivors) {}

    public static String html(RoundsResult result, Map<String, String> facts, boolean simulated) {
        return html(result, facts, simulated, null);
    }

    public static String html(
            RoundsResult result, Map<String, String> facts, boolean simulated, @Nullable Comparison comparison) {
        Map<Finding, RoundAnalysis.Leak> leaks = result.findings().stream()
                .collect(Collectors.toMap(RoundAnalysis.Leak::finding, leak -> leak, (one, same) -> one));
        List<Card> cards = Story.group(leaks.keySet()).stream()
                .map(story -> new Card(
                        story,
                        facts(story.cause()),
                        story.findings().stream()
                                .flatMap(finding -> requireNonNull(leaks.get(finding)).byRound().stream())
                                .map(RoundChart::of)
                                .toList(),
                        requireNonNull(leaks.get(story.cause())).survivors()))
                .toList();
        return Report.render(
                "rounds.jte",
                new RoundsReport(
                        result, facts, simulated, cards, Report.resource("report.css") + Report.resource("rounds.css")),
                result.verdict(),
                comparison);
    }

    /** What the result's limits are, and what the ignore rules hid. */
    public static List<String> notes(RoundsResult.Device device, Verdict.Device judged) {
        return Stream.of(device.notes(), judged.notes(), Grounds.ignored(judged))
                .flatMap(List::stream)
                .distinct()
                .toList();
    }

    private static Map<String, String> facts(Finding finding) {
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put("Culprit", requireNonNullElse(finding.culprit(), "not known"));
        facts.put("Piles up in", finding.holder());
        Optional.ofNullable(finding.perIteration())
                .ifPresent(rate -> facts.put("Each round", "+" + Wording.number(rate)));
        Optional.ofNullable(finding.value()).ifPresent(value -> facts.put("Count", Units.number(value)));
        Optional.ofNullable(finding.limit()).ifPresent(limit -> facts.put("Limit", Units.number(limit)));
        Optional.ofNullable(finding.iterationsToLimit())
                .ifPresent(rounds -> facts.put("Rounds to limit", Units.number(Math.round(rounds))));
        return facts;
    }
}
