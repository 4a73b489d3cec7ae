package dev.binderwatch.report;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.view.Bug;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * One bug as the report shows it: its row in the summary, and its section.
 *
 * @param findings one for each device that has it: the worst, and then the others by serial
 */
@API(status = API.Status.INTERNAL)
public record BugCard(Bug bug, List<FindingCard> findings, List<BuildRow> builds) {
    /** The devices of one build, by whether they have the bug. */
    public record BuildRow(String build, List<String> with, List<String> without, List<String> unchecked) {}

    /** {@code builds} tells by serial what each device runs now. */
    static BugCard of(Bug bug, List<FindingCard> worstFirst, Map<String, String> builds) {
        // A live page would reshuffle a list that goes by the time to the limit.
        List<FindingCard> findings = Stream.concat(
                        Stream.of(worstFirst.get(0)),
                        worstFirst.stream().skip(1).sorted(Comparator.comparing(card -> card.cause()
                                .device())))
                .toList();
        return new BugCard(bug, findings, byBuild(bug, findings, builds));
    }

    private static List<BuildRow> byBuild(Bug bug, List<FindingCard> findings, Map<String, String> builds) {
        Map<String, BuildRow> rows = new TreeMap<>();
        findings.forEach(card -> row(rows, card.build()).with().add(card.cause().device()));
        bug.devicesWithout()
                .forEach(serial -> row(rows, builds.get(serial)).without().add(serial));
        bug.devicesUnchecked()
                .forEach(serial -> row(rows, builds.get(serial)).unchecked().add(serial));
        return rows.values().stream()
                .sorted(Comparator.comparing(row -> -row.with().size()))
                .toList();
    }

    private static BuildRow row(Map<String, BuildRow> rows, @Nullable String build) {
        return rows.computeIfAbsent(
                requireNonNullElse(build, "not known"),
                name -> new BuildRow(name, new ArrayList<>(), new ArrayList<>(), new ArrayList<>()));
    }

    /** The class that gives it its colour. */
    public String tone() {
        return bug.accepted() ? "known" : Names.of(bug.severity());
    }

    /** The worst that the baselines say of it on any device; null without baselines. */
    public Comparison.@Nullable Status compared() {
        return findings.stream()
                .flatMap(card -> Stream.ofNullable(card.compared()))
                .map(Comparison.Change::status)
                .min(Comparator.naturalOrder())
                .orElse(null);
    }

    /** The lines of a config that accept it as a known issue. */
    public String knownEntry() {
        return bug.signatures().stream()
                .map(signature ->
                        "\n  - signature: " + signature + "\n    kind: " + Names.of(bug.kind()) + "\n    bug: LINK")
                .collect(Collectors.joining("", "known:", ""));
    }

    public String searchText() {
        Comparison.Status compared = compared();
        return Printable.line(bug.searchText() + (compared == null ? "" : " " + Names.of(compared)));
    }
}
