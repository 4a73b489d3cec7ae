package dev.binderwatch.report;

import static dev.binderwatch.report.Markdown.code;
import static dev.binderwatch.report.Markdown.prose;
import static dev.binderwatch.report.Markdown.text;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.finding.SuspectTests;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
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

    /** {@code findings} are those of this run. Withdrawn warnings, and hints that name no test, are left to the HTML report. */
    public static String of(Verdict verdict, List<Finding> findings, @Nullable Comparison comparison) {
        List<Story> stories = Story.group(findings.stream()
                .filter(finding -> !finding.withdrawn()
                        && (finding.runSeverity().reaches(Severity.WARNING) || finding.tests() != null))
                .toList());
        List<Verdict.Device> worstFirst = verdict.devices().stream()
                .sorted(Comparator.comparing(Verdict.Device::outcome).reversed())
                .toList();
        boolean saysMore = worstFirst.size() > 1
                || worstFirst.stream().anyMatch(device -> !Grounds.brief(device).isEmpty());
        String devices = section("Devices", worstFirst, device -> device(device, worstFirst.size() > 1));
        return "## binderwatch: " + verdict.outcome() + "\n\n**Verdict:** " + prose(verdict.reason()) + "\n"
                + (comparison == null ? "" : comparison(comparison))
                + section("Findings", stories, MarkdownReport::story)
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

    private static String comparison(Comparison comparison) {
        return "\n**Compared with " + Units.count(comparison.baselines().size(), "baseline") + ":** "
                + comparison.headline() + ".\n"
                + section(
                        "Changes",
                        comparison.changes(),
                        change -> List.of("**" + Names.of(change.status()) + "** on " + code(change.device()) + ": "
                                + text(change.text())))
                + section("Baselines that are a poor match", comparison.warnings(), warning -> List.of(prose(warning)));
    }

    private static List<String> story(Story story) {
        Finding cause = story.cause();
        List<String> lines = new ArrayList<>();
        lines.add("**" + (story.isAcceptedAsKnown() ? "known issue" : Names.of(story.runSeverity())) + "** "
                + code(Names.of(cause.kind())) + " on " + code(cause.device()) + ": " + text(cause.summary()));
        lines.add("What to do: " + prose(cause.advice()));
        story.tests().ifPresent(tests -> lines.add(tests(tests)));
        if (!story.consequences().isEmpty()) {
            lines.add("It also causes "
                    + story.consequences().stream()
                            .map(next -> code(Names.of(next.kind())))
                            .distinct()
                            .collect(Collectors.joining(", "))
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
