package dev.binderwatch.cli;

import dev.binderwatch.baseline.Baseline;
import dev.binderwatch.baseline.BaselineFile;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.GoodNight;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import dev.binderwatch.store.SavedRuns;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.text.TextFile;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option with which a nightly job keeps its baselines fresh, whatever its exit code. */
final class BaselineRenewal {
    @Option(
            names = "--renew-baseline",
            paramLabel = "FILE",
            description =
                    "Like --save-baseline, but only for a good night: the leak check passed, and the command succeeded or ran about as long as in the baselines.")
    @Nullable
    Path file;

    void check() {
        Optional.ofNullable(file).ifPresent(TextFile::checkWritable);
    }

    void renew(History history, Verdict verdict, Baselines earlier) {
        if (file == null) {
            return;
        }
        Baseline run = SavedRuns.of("this run", history, verdict);
        Optional<String> objection = GoodNight.objection(run, verdict, earlier);
        if (objection.isPresent()) {
            Screen.warn(file + " was not renewed, since " + objection.get() + ".");
        } else {
            BaselineFile.write(file, run);
            Screen.standardOutput().line("This run is now the baseline " + file + ".");
        }
    }
}
