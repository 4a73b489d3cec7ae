package dev.binderwatch.report;

import static dev.binderwatch.report.Markdown.code;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Story;
import dev.binderwatch.finding.SuspectTests;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.ShellWord;
import dev.binderwatch.view.BugTitle;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How to see a bug again, as paragraphs of Markdown. */
final class Reproduction {
    private Reproduction() {}

    static List<String> steps(Story story, @Nullable String build, @Nullable Build software) {
        Finding cause = story.cause();
        String culprit = BugTitle.culprit(cause);
        Long version = cause.history().culpritVersion();
        List<String> steps = new ArrayList<>();
        if (build != null) {
            steps.add("Use a device with the build " + code(build)
                    + (culprit == null || version == null ? "" : ", and version " + version + " of " + code(culprit))
                    + ".");
        }
        SuspectTests tests = story.tests().orElse(null);
        if (tests != null && tests.repeatCommand() != null) {
            steps.add(tests.describe(Markdown::code)
                    + " This repeats those tests, and counts what each round leaves behind:");
            steps.add(command(tests.repeatCommand()));
        } else {
            String watch = culprit == null ? "" : " --watch " + ShellWord.of(culprit);
            steps.add(
                    (tests == null ? "" : tests.describe(Markdown::code) + " ")
                            + (cause.perIteration() == null
                                    ? "Run the workload of the soak test in place of `WORKLOAD`. This exits with 1 if the bug shows:"
                                    : "Put the scenario in place of `WORKLOAD`. This exits with 1 if its rounds leave objects behind:"));
            steps.add(command("binderwatch " + (cause.perIteration() == null ? "run --fail-on warning" : "repeat")
                    + watch + " -- WORKLOAD"));
        }
        story.findings().stream()
                .flatMap(finding -> finding.series().stream())
                .flatMap(key -> byHand(key, software).stream())
                .findFirst()
                .ifPresent(steps::addAll);
        return steps;
    }

    /** For the counters that one dumpsys command shows. */
    private static Optional<List<String>> byHand(SeriesKey key, @Nullable Build software) {
        int sdk = software == null || software.sdk() == null ? Integer.MAX_VALUE : software.sdk();
        Optional<String> arguments =
                switch (Counters.of(key).source()) {
                    case "binder_proxies" -> Optional.of("activity binder-proxies");
                    case "services" -> Optional.of("activity services");
                    // The device's shell reads the name a second time.
                    case "meminfo" ->
                        Optional.of(ProcessInfo.withoutUser(key.process()))
                                .filter(process -> !ProcessInfo.isUnnamed(process))
                                .map(process -> "meminfo "
                                        + ShellWord.of(ShellWord.of(
                                                process.equals(ProcessInfo.SYSTEM_SERVER) ? "system" : process)));
                    default ->
                        Counters.registry(key)
                                .map(registry -> registry.command(sdk))
                                .map(Registry.Command::dumpsys);
                };
        return arguments.map(words -> List.of(
                "Without binderwatch, compare " + Markdown.text(Counters.title(key))
                        + " before and after the workload in the output of:",
                command("adb shell dumpsys " + words)));
    }

    /** An indented block, which nothing in its one line can end. */
    private static String command(String line) {
        return "    " + Printable.line(line);
    }
}
