package dev.binderwatch.report;

import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Names;
import dev.binderwatch.view.Bug;
import dev.binderwatch.view.Summary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sorts a run's findings and devices into the sections of the report. */
final class Sections {
    private final Verdict verdict;
    private final Baselines baselines;
    private final @Nullable Comparison comparison;
    private final Map<String, DeviceHistory> devices = new HashMap<>();
    private final Map<String, String> builds;
    private final Map<String, RoundAnalysis.RoundFinding> leaksByRound = new HashMap<>();
    private final Map<String, RoundsResult.Device> devicesByRound = new HashMap<>();
    private final List<Finding> ofThisRun;
    private final List<Finding> earlier;
    private final boolean savedFiles;

    /** With {@code rounds}, the page has its findings and charts in place of those of the history. */
    Sections(
            History history,
            Verdict verdict,
            Baselines baselines,
            @Nullable Comparison comparison,
            @Nullable RoundsResult rounds) {
        this.verdict = verdict;
        this.baselines = baselines;
        this.comparison = comparison;
        List<DeviceHistory> all = history.devices();
        all.forEach(device -> devices.put(device.serial(), device));
        builds = Summary.buildsOf(all);
        RunInfo run = history.run();
        // Saved files have a verdict but no run; a run that could not be stored has neither run nor device.
        savedFiles = run == null && !verdict.devices().isEmpty();
        if (rounds != null) {
            rounds.findings().forEach(leak -> leaksByRound.put(leak.finding().id(), leak));
            rounds.devices().forEach(device -> devicesByRound.put(device.serial(), device));
            ofThisRun = leaksByRound.values().stream()
                    .map(RoundAnalysis.RoundFinding::finding)
                    .toList();
            earlier = List.of();
        } else {
            Predicate<Finding> seen = finding -> run == null ? savedFiles : run.saw(finding);
            List<Finding> shown = history.findings().stream()
                    .filter(finding ->
                            !finding.withdrawn() || finding.severity().reaches(Severity.WARNING))
                    .toList();
            ofThisRun = shown.stream().filter(seen).toList();
            earlier = shown.stream().filter(seen.negate()).toList();
        }
    }

    /** {@code refreshSeconds} is null for a saved page. */
    ReportPage page(Map<String, ?> facts, @Nullable Long refreshSeconds) {
        Map<String, FindingCard> cards = new LinkedHashMap<>();
        cards(ofThisRun.stream().filter(finding -> !finding.withdrawn()).toList(), true)
                .forEach(card -> cards.put(card.cause().id(), card));
        List<FindingCard> standing = List.copyOf(cards.values());
        List<BugCard> bugs = new ArrayList<>();
        for (Bug bug : Summary.of(ofThisRun, verdict, builds).bugs()) {
            bugs.add(
                    BugCard.of(bug, bug.findingIds().stream().map(cards::remove).toList(), builds));
        }
        List<FindingCard> earlierCards = cards(earlier, false);
        List<ReportPage.Aside> asides = Stream.of(
                        new ReportPage.Aside(
                                "Hints",
                                "These are real, but small or not yet sustained, so they do not fail the run.",
                                List.copyOf(cards.values())),
                        new ReportPage.Aside(
                                "Withdrawn",
                                "Later readings disproved these warnings, so they do not fail the run.",
                                cards(
                                        ofThisRun.stream()
                                                .filter(Finding::withdrawn)
                                                .toList(),
                                        false)),
                        new ReportPage.Aside(
                                "Fixes",
                                "Earlier runs found these, and the device has had new software since.",
                                earlierCards.stream().filter(Sections::hasFix).toList()),
                        new ReportPage.Aside(
                                "From earlier runs",
                                "This run did not see these, so they do not count for it.",
                                earlierCards.stream()
                                        .filter(card -> !hasFix(card))
                                        .toList()))
                .filter(aside -> !aside.findings().isEmpty())
                .toList();
        return new ReportPage(
                Names.of(verdict.outcome()),
                Grounds.reasons(verdict),
                facts,
                devices.values().stream()
                        .flatMap(device -> Stream.ofNullable(device.status().build()))
                        .anyMatch(build -> build.simulated()),
                refreshSeconds,
                bugs,
                asides,
                deviceCards(bugs),
                comparison,
                withoutCard(standing),
                Grounds.unmatchedKnownIssues(verdict));
    }

    private static boolean hasFix(FindingCard card) {
        return card.cause().history().fix() != null;
    }

    private List<FindingCard> cards(List<Finding> findings, boolean compare) {
        return Story.group(findings).stream().map(story -> card(story, compare)).toList();
    }

    private FindingCard card(Story story, boolean compare) {
        Finding cause = story.cause();
        DeviceHistory device = devices.get(cause.device());
        List<RoundChart> byRound = story.findings().stream()
                .flatMap(finding -> Stream.ofNullable(leaksByRound.get(finding.id())))
                .flatMap(leak -> leak.byRound().stream())
                .map(RoundChart::of)
                .toList();
        RoundAnalysis.RoundFinding leak = leaksByRound.get(cause.id());
        return new FindingCard(
                story,
                Summary.buildOf(cause, builds),
                device == null || !byRound.isEmpty() ? null : Plot.of(story, device, baselines),
                byRound,
                leak == null ? List.of() : leak.survivors(),
                changes()
                        .filter(change -> compare && isAbout(change, cause))
                        .findFirst()
                        .orElse(null),
                savedFiles ? EvidenceList.ofGivenFiles(story) : EvidenceList.of(story));
    }

    private Stream<Comparison.Change> changes() {
        return comparison == null ? Stream.empty() : comparison.changes().stream();
    }

    private static boolean isAbout(Comparison.Change change, Finding cause) {
        return change.now() != null
                && change.device().equals(cause.device())
                && change.now().signature().equals(cause.signature());
    }

    private List<Difference> withoutCard(List<FindingCard> cards) {
        Set<Comparison.Change> onCards = cards.stream()
                .flatMap(card -> Stream.ofNullable(card.compared()))
                .collect(Collectors.toSet());
        return Difference.of(
                changes().filter(change -> !onCards.contains(change)).toList());
    }

    private List<DeviceCard> deviceCards(List<BugCard> bugs) {
        return verdict.devices().stream()
                .sorted(Comparator.comparing(Verdict.Device::outcome).reversed())
                .map(judged -> DeviceCard.of(
                        judged,
                        devices.get(judged.serial()),
                        bugs.stream()
                                .flatMap(bug -> bug.findings().stream())
                                .filter(card -> card.cause().device().equals(judged.serial()))
                                .toList(),
                        ofThisRun,
                        baselines,
                        devicesByRound.get(judged.serial())))
                .toList();
    }
}
