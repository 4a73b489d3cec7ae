package dev.binderwatch.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.binderwatch.baseline.Baseline;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.baseline.SavedFloorRises;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.terminal.ComparisonText;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.UserError;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code compare}: what one saved run has that earlier ones did not. */
@Command(
        name = "compare",
        description = "List what is new, worse, the same and fixed between two runs.",
        footer = {
            "  binderwatch compare monday/ tuesday/",
            "  binderwatch compare baselines/ tonight.json --fail-on warning"
        })
final class CompareCommand implements Callable<Integer> {
    @Parameters(
            index = "0",
            paramLabel = "OLD",
            description = "A data directory, a baseline file, or a folder of baseline files.")
    @Nullable
    Path old;

    @Parameters(index = "1", paramLabel = "NEW", description = "A data directory or a baseline file.")
    @Nullable
    Path now;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Option(
            names = "--fail-on",
            paramLabel = "warning|critical",
            description =
                    "Exit 1 if something new or worse reaches this severity, and 3 if a run saw too little to tell.")
    @Nullable
    Severity failOn;

    private record Judged(@JsonUnwrapped Comparison comparison, Verdict.Outcome outcome) {}

    @Override
    public Integer call() {
        Baselines baselines = new Baselines(runsIn(requireNonNull(old)));
        List<Baseline> latest = runsIn(requireNonNull(now));
        if (latest.size() > 1) {
            throw new UserError(now + " holds " + latest.size() + " baselines. Give one of them as NEW.");
        }
        Baseline run = SavedFloorRises.addedTo(latest.get(0), baselines, Instant.now());
        Comparison comparison = Comparison.of(baselines, run);
        Verdict verdict = comparison.verdict(run, failOn);
        Verdict.Outcome outcome = verdict.outcome();
        Screen screen = Screen.standardOutput();
        if (json) {
            screen.verbatim(Json.pretty(new Judged(comparison, outcome)));
        } else {
            ComparisonText.print(screen, comparison);
        }
        if (run.devices().stream().anyMatch(device -> device.outcome() == Verdict.Outcome.INCONCLUSIVE)) {
            Screen.warn("The run in " + now + " was inconclusive, so it may have leaks that are not listed.");
        } else if (outcome == Verdict.Outcome.INCONCLUSIVE) {
            Screen.warn(verdict.reason());
        }
        return failOn == null ? ExitCode.DONE : ExitCode.of(outcome);
    }

    private static List<Baseline> runsIn(Path path) {
        List<Baseline> runs = BaselineOptions.all(path);
        if (runs.stream().allMatch(run -> run.devices().isEmpty())) {
            throw new UserError(
                    path + " has no run that read a device. Give a --data-dir, or a file from --save-baseline.");
        }
        return runs;
    }
}
