package dev.binderwatch.cli;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import dev.binderwatch.terminal.ComparisonText;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.VerdictText;
import dev.binderwatch.text.TextFile;
import dev.binderwatch.text.UserError;
import dev.binderwatch.view.Summary;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code report}: the HTML report of a data directory. */
@Command(
        name = "report",
        description = "Write the HTML report of a run, finished or not, or save the run as a baseline.",
        footer = {
            "  binderwatch report --data-dir soak/ --out soak.html",
            "  binderwatch report --data-dir soak/ --save-baseline baselines/monday.json"
        })
final class ReportCommand implements Callable<Integer> {
    @Mixin
    StoredRunOption run = new StoredRunOption();

    @Option(names = "--out", paramLabel = "FILE", description = "Where to write the report.")
    @Nullable
    Path out;

    @Mixin
    BaselineOptions baselines = new BaselineOptions();

    @Override
    public Integer call() {
        if (out == null && baselines.saveTo == null) {
            throw new UserError(
                    "Give --out FILE for the report, or --save-baseline FILE. See `binderwatch report --help`.");
        }
        baselines.read();
        try (History history = run.read()) {
            Verdict verdict = history.verdict(Instant.now());
            Comparison comparison = baselines.compare(history, verdict);
            if (out != null) {
                TextFile.write(out, baselines.report(history, verdict));
            }
            VerdictText.print(Screen.standardOutput(), Summary.of(history, verdict), verdict);
            ComparisonText.printAfterBlank(Screen.standardOutput(), comparison);
        }
        return baselines.save() ? ExitCode.DONE : ExitCode.BAD_INPUT;
    }
}
