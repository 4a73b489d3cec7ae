package dev.binderwatch.report;

import static dev.binderwatch.report.Markdown.code;
import static dev.binderwatch.report.Markdown.prose;
import static dev.binderwatch.report.Markdown.text;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Bug;
import dev.binderwatch.view.Summary;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The text of a bug in Markdown, for a developer who has never used binderwatch.
 *
 * @param story the bug on the device whose chart and evidence go with the text
 * @param copies its cause on every device
 * @param builds what each device runs now, by serial
 */
record BugDescription(
        Bug bug,
        Story story,
        List<Finding> copies,
        Map<String, String> builds,
        @Nullable Build software) {
    /** By this first line {@code analyze} knows the zip. */
    private static final String MARKER = "<!-- binderwatch export -->";

    String markdown(@Nullable Plot plot, Set<String> files, int removedFolders) {
        Finding cause = story.cause();
        List<String> blocks = new ArrayList<>();
        blocks.add(MARKER + "\n# " + text(bug.title()));
        blocks.add("**" + bug.standing() + "**, signature " + code(bug.signature()) + ". "
                + BugText.extent(bug, Markdown::code));
        blocks.add("## What happens");
        blocks.add("On " + code(cause.device()) + (software == null ? "" : " (" + text(software.title()) + ")") + ": "
                + text(cause.summary()));
        blocks.add(list(FindingCard.facts(story).entrySet().stream()
                .map(fact -> fact.getKey() + ": "
                        + text(
                                fact.getValue() instanceof Instant at
                                        ? BugText.time(at)
                                        : fact.getValue().toString()))
                .toList()));
        if (plot != null) {
            blocks.add("![" + text(plot.description()) + "](" + BugExport.CHART + ")");
        }
        if (!story.consequences().isEmpty()) {
            blocks.add("It also causes:");
            blocks.add(list(story.consequences().stream()
                    .map(next -> code(Names.of(next.kind())) + ": " + text(next.summary()))
                    .toList()));
        }
        blocks.add("## What to do");
        blocks.add("Advice: " + prose(cause.advice()));
        blocks.add(list(cause.callSites().stream()
                .map(site -> "Call site: " + text(BugText.callSite(site)))
                .toList()));
        blocks.add("## How to reproduce");
        blocks.addAll(Reproduction.steps(story, Summary.buildOf(cause, builds), software));
        blocks.add("## Devices and builds");
        blocks.add(devices());
        if (!bug.buildsWithout().isEmpty()) {
            blocks.add("Builds that were watched and do not have it:");
            blocks.add(list(bug.buildsWithout().stream().map(Markdown::code).toList()));
        }
        blocks.add("## Evidence");
        blocks.add(evidence(files, removedFolders));
        return blocks.stream().filter(block -> !block.isEmpty()).collect(Collectors.joining("\n\n", "", "\n"));
    }

    /** The cells are text and not code, since a bar in a code span would end its cell. */
    private String devices() {
        return copies.stream()
                .map(copy -> List.of(
                        copy.device(),
                        requireNonNullElse(Summary.buildOf(copy, builds), "not known"),
                        copy.history().culpritVersion() == null
                                ? ""
                                : String.valueOf(copy.history().culpritVersion()),
                        FindingCard.brief(copy),
                        BugText.time(copy.openedAt()),
                        copy.id()))
                .map(cells -> cells.stream().map(Markdown::text).collect(Collectors.joining(" | ", "| ", " |")))
                .collect(Collectors.joining(
                        "\n",
                        "| Device | Build | App version | Figures | First seen | Finding |\n|---|---|---|---|---|---|\n",
                        ""));
    }

    private static String evidence(Set<String> files, int removedFolders) {
        String removed = removedFolders == 0
                ? ""
                : " Some of it had already been removed from the data directory, which keeps only `evidence_budget`.";
        if (files.isEmpty()) {
            return "This zip holds no dumps." + removed;
        }
        return "This zip holds " + Units.count(files.size(), "file")
                + " as the device gave them. `evidence/` has a folder of dumps for each of a few polls"
                + (files.stream().anyMatch(name -> name.startsWith("heap/")) ? ", and `heap/` has the heap dumps" : "")
                + ". `binderwatch analyze` reads the zip as it is." + removed;
    }

    private static String list(List<String> items) {
        return items.stream().map(item -> "- " + item).collect(Collectors.joining("\n"));
    }
}
