package dev.binderwatch.report;

import static dev.binderwatch.report.Markdown.code;
import static dev.binderwatch.report.Markdown.prose;
import static dev.binderwatch.report.Markdown.text;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.SuspectTests;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Bug;
import dev.binderwatch.view.Summary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The verdict and the findings, short enough for a CI job's summary or a comment on a pull request. */
@API(status = API.Status.INTERNAL)
public final class MarkdownReport {
    private static final int MAX_ITEMS = 8;
    private static final int MAX_DETAILS = 16;

    private MarkdownReport() {}

    /** {@code findings} are those of this run. It cannot tell which builds are clear of a bug. */
    public static String of(Verdict verdict, List<Finding> findings, @Nullable Comparison comparison) {
        return of(verdict, Summary.of(findings, verdict, Map.of()), comparison);
    }

    /** Every bug has its entry. Withdrawn warnings, and hints that name no test, are left to the HTML report. */
    public static String of(Verdict verdict, Summary summary, @Nullable Comparison comparison) {
        List<Verdict.Device> worstFirst = verdict.devices().stream()
                .sorted(Comparator.comparing(Verdict.Device::outcome).reversed())
                .toList();
        boolean saysMore = worstFirst.size() > 1
                || worstFirst.stream().anyMatch(device -> !Grounds.brief(device).isEmpty());
        String devices = section("Devices", worstFirst, device -> device(device, worstFirst.size() > 1));
        return "## binderwatch: " + verdict.outcome() + "\n\n**Verdict:**"
                + Grounds.reasons(verdict).stream().map(Markdown::prose).collect(Collectors.joining("\n\n", " ", "\n"))
                + (comparison == null
                        ? ""
                        : "\n**Compared with "
                                + Units.count(comparison.baselines().size(), "baseline") + ":** "
                                + comparison.headline() + ".\n")
                + bugs(summary.bugs())
                + (comparison == null ? "" : changes(comparison))
                + section("Known issues", Grounds.unmatchedKnownIssues(verdict), line -> List.of(text(line)))
                + (!saysMore ? "" : "\n<details><summary>What was watched</summary>\n" + devices + "\n</details>\n");
    }

    /** A list in which each item is a line, with further lines nested under it. */
    private static <T> String section(String title, List<T> items, Function<T, List<String>> lines) {
        int more = items.size() - MAX_ITEMS;
        return items.isEmpty()
                ? ""
                : items.stream()
                        .limit(MAX_ITEMS)
                        .map(item -> "- " + String.join("\n  - ", lines.apply(item)) + "\n")
                        .collect(Collectors.joining(
                                "",
                                "\n### " + title + "\n\n",
                                more > 0
                                        ? "- And " + Units.number(more) + " more, which the HTML report lists.\n"
                                        : ""));
    }

    private static String changes(Comparison comparison) {
        return section(
                        "Changes",
                        Difference.of(comparison.changes()),
                        change -> List.of("**" + Names.of(change.status()) + "** on "
                                + BugText.serials(change.devices(), Markdown::code) + ": " + text(change.text())))
                + section("Baselines that are a poor match", comparison.warnings(), warning -> List.of(prose(warning)));
    }

    /** The most urgent are told in full, and each of the rest in one line. */
    private static String bugs(List<Bug> bugs) {
        StringBuilder list = new StringBuilder(bugs.isEmpty() ? "" : "\n### Bugs\n\n");
        for (int i = 0; i < bugs.size(); i++) {
            Bug bug = bugs.get(i);
            list.append("- **" + bug.standing() + "** " + text(bug.title()) + " (" + code(bug.signature()) + "). "
                    + BugText.extent(bug, Markdown::code) + "\n");
            if (i < MAX_ITEMS) {
                details(bug).forEach(line -> list.append("  - " + line + "\n"));
            }
        }
        return list.toString();
    }

    private static List<String> details(Bug bug) {
        Finding worst = bug.finding();
        List<String> lines = new ArrayList<>();
        lines.add((bug.devices().size() > 1 ? "The worst is on " : "On ") + code(worst.device()) + ": "
                + text(worst.summary()));
        lines.add("What to do: " + prose(worst.advice()));
        Optional.ofNullable(bug.tests()).ifPresent(tests -> lines.add(tests(tests)));
        if (!bug.leadsTo().isEmpty()) {
            lines.add("It also causes "
                    + bug.leadsTo().stream().map(kind -> code(Names.of(kind))).collect(Collectors.joining(", "))
                    + ".");
        }
        return lines;
    }

    private static String tests(SuspectTests tests) {
        return tests.describe(Markdown::code)
                + (tests.repeatCommand() == null ? "" : " To prove it: " + code(tests.repeatCommand()));
    }

    /** The only device's reason is the verdict's. */
    private static List<String> device(Verdict.Device device, boolean several) {
        List<String> lines = new ArrayList<>();
        lines.add("**" + Names.of(device.outcome()) + "** " + code(device.serial())
                + (several ? ": " + prose(device.reason()) : ""));
        List<String> grounds = Grounds.brief(device);
        grounds.stream().limit(MAX_DETAILS).map(Markdown::prose).forEach(lines::add);
        if (grounds.size() > MAX_DETAILS) {
            lines.add("The HTML report says more.");
        }
        return lines;
    }
}
