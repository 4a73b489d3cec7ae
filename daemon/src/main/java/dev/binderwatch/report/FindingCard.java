package dev.binderwatch.report;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.baseline.SavedLeak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.Wording;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.ShellWord;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.BugTitle;
import dev.binderwatch.view.Summary;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * One story on one device as the report shows it.
 *
 * @param plot its counters over time; null for {@code repeat}, which has {@code byRound} instead
 * @param compared what the baselines say of it; null without any
 */
@API(status = API.Status.INTERNAL)
public record FindingCard(
        Story story,
        @Nullable String build,
        @Nullable Plot plot,
        List<RoundChart> byRound,
        List<RoundAnalysis.Survivor> survivors,
        Comparison.@Nullable Change compared,
        EvidenceList evidence) {

    public Finding cause() {
        return story.cause();
    }

    /** The class that gives it its colour. */
    public String tone() {
        return story.isAcceptedAsKnown() ? "known" : Names.of(story.runSeverity());
    }

    public String title() {
        return BugTitle.of(cause());
    }

    public int crashes() {
        return Summary.crashes(story);
    }

    /** What the baselines had of it. */
    public String comparedText() {
        SavedLeak before = compared == null ? null : compared.before();
        return before == null
                ? "None of them has this leak."
                : "At its worst, they had: " + Printable.line(before.summary());
    }

    public String exportCommand() {
        return "binderwatch export " + cause().id() + " --data-dir "
                + ShellWord.of(String.valueOf(evidence.directory()));
    }

    /** Label and value, which is a text or an {@code Instant}. */
    public Map<String, Object> facts() {
        return facts(story);
    }

    static Map<String, Object> facts(Story story) {
        Finding finding = story.cause();
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("Culprit", requireNonNullElse(BugTitle.culprit(finding), "not known"));
        facts.put("Piles up in", finding.holder());
        Optional.ofNullable(finding.value()).ifPresent(value -> facts.put("Count", Units.number(value)));
        growth(finding).ifPresent(growth -> facts.put("Growth", growth));
        Optional.ofNullable(finding.limit()).ifPresent(limit -> facts.put("Limit", Units.number(limit)));
        if (finding.iterationsToLimit() != null) {
            facts.put("Rounds to limit", Units.number(Math.round(finding.iterationsToLimit())));
        } else if (finding.secondsToLimit() != null) {
            facts.put(
                    "Time to limit", finding.secondsToLimit() <= 0 ? "reached" : Units.about(finding.secondsToLimit()));
        }
        if (Summary.crashes(story) > 0) {
            facts.put("Crashes", Units.number(Summary.crashes(story)));
        }
        Summary.lastCrash(story)
                .filter(unused -> BugText.hasTimes(finding))
                .ifPresent(at -> facts.put("Last crash", at));
        Optional.ofNullable(finding.history().culpritVersion())
                .ifPresent(code -> facts.put("App version", code.toString()));
        Optional.ofNullable(finding.history().describeFix()).ifPresent(fix -> facts.put("Fix", fix));
        if (story.severity() != story.runSeverity()) {
            facts.put("In an earlier run", Names.of(story.severity()));
        }
        return facts;
    }

    /** Its figures in a few words, for the line that it folds into. */
    public String brief() {
        return brief(cause());
    }

    static String brief(Finding finding) {
        Optional<String> count = Optional.ofNullable(finding.value())
                .map(value ->
                        Units.number(value) + (finding.limit() == null ? "" : " of " + Units.number(finding.limit())));
        return Stream.of(count, growth(finding).map(growth -> "+" + growth))
                .flatMap(Optional::stream)
                .collect(Collectors.joining(" · "));
    }

    private static Optional<String> growth(Finding finding) {
        return Optional.ofNullable(finding.perIteration())
                .map(rate -> Wording.number(rate) + " a round")
                .or(() -> Optional.ofNullable(finding.ratePerHour()).map(Units::perHour));
    }

    /** The outline of its main counter as an SVG path in a box of 100 by 100; empty if it has no counter. */
    public String outline() {
        return plot != null
                ? Outline.path(plot.series().get(0).values(), 100, 100)
                : byRound.isEmpty() ? "" : Outline.path(byRound.get(0).values(), 100, 100);
    }
}
