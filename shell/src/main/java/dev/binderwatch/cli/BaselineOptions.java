package dev.binderwatch.cli;

import dev.binderwatch.baseline.Acceptance;
import dev.binderwatch.baseline.Baseline;
import dev.binderwatch.baseline.BaselineFile;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.baseline.SavedRun;
import dev.binderwatch.report.Report;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import dev.binderwatch.store.SavedRuns;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.text.TextFile;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that compare a run with earlier ones, and save it for later ones. */
final class BaselineOptions {
    @Option(
            names = "--baseline",
            paramLabel = "FILE",
            description =
                    "Compare with this saved run, or with each in a folder. Repeatable: more good runs show slower leaks.")
    List<Path> paths = new ArrayList<>();

    @Option(
            names = "--save-baseline",
            paramLabel = "FILE",
            description = "Save what each counter did, as JSON for a later --baseline.")
    @Nullable
    Path saveTo;

    private Baselines given = Baselines.NONE;
    private @Nullable Baseline thisRun;
    private @Nullable Comparison comparison;

    boolean anyGiven() {
        return saveTo != null || !paths.isEmpty();
    }

    /** Call it before the run, so that a bad file is refused at once and the run may replace one of them. */
    Baselines read() {
        Optional.ofNullable(saveTo).ifPresent(TextFile::checkWritable);
        given = new Baselines(paths.stream().flatMap(path -> all(path).stream()).toList());
        return given;
    }

    /** As {@link #compare} last gave it. */
    @Nullable
    Comparison comparison() {
        return comparison;
    }

    /** The HTML report of the run that {@link #compare} took. */
    String report(History history, Verdict verdict) {
        return Report.html(history, verdict, false, given, comparison);
    }

    /** The one run in a file or a data directory, or all those in a folder of files. */
    static List<Baseline> all(Path path) {
        if (!Files.isDirectory(path)) {
            return List.of(BaselineFile.read(path));
        }
        if (History.existsIn(path)) {
            try (History history = History.read(path)) {
                return List.of(SavedRuns.of(path.toString(), history, history.verdict(Instant.now())));
            }
        }
        try (Stream<Path> files = Files.list(path)) {
            List<Baseline> found = files.filter(file -> file.toString().endsWith(".json"))
                    .sorted()
                    .map(BaselineFile::read)
                    .toList();
            if (found.isEmpty()) {
                Screen.warn(path + " holds no baselines (*.json) and no history.");
            }
            return found;
        } catch (IOException e) {
            throw new UserError("Cannot read " + path + ": " + UserError.reason(e) + ". Check its permissions.", e);
        }
    }

    /** Takes the run that has ended, and returns how it differs from the baselines; null if there are none. */
    @Nullable
    Comparison compare(History history, Verdict verdict) {
        thisRun = anyGiven() ? SavedRuns.of("this run", history, verdict) : null;
        comparison = thisRun == null || given.all().isEmpty() ? null : Comparison.of(given, thisRun);
        return comparison;
    }

    /** Writes the run that {@link #compare} took, if that was asked for. Returns false if it had nothing to save. */
    boolean save() {
        suggestAccepting();
        if (saveTo == null || thisRun == null) {
            return true;
        }
        if (thisRun.devices().isEmpty()) {
            Screen.warn("No device was read in this run, so " + saveTo + " was not written.");
            return false;
        }
        BaselineFile.write(saveTo, thisRun);
        for (SavedRun device : thisRun.devices()) {
            if (device.outcome() == Verdict.Outcome.INCONCLUSIVE) {
                Screen.warn(saveTo + " is saved, but the run of " + device.serial()
                        + " was inconclusive, and may not show its healthy load.");
            } else if (!device.findings().isEmpty()) {
                Screen.warn(saveTo + " is saved with "
                        + Units.count(device.findings().size(), "finding") + " on " + device.serial()
                        + ". The counters that were leaking are marked, and do not count as healthy load.");
            }
        }
        return true;
    }

    private void suggestAccepting() {
        if (thisRun == null
                || comparison == null
                || comparison.verdict(thisRun, null).outcome() != Verdict.Outcome.FAIL) {
            return;
        }
        Acceptance.of(thisRun, given, false).accepted().stream()
                .filter(Acceptance.Change::failed)
                .findFirst()
                .ifPresent(change -> Screen.warn("The rise of " + change.text()
                        + " has levelled off. If it is intended, as a new cache is, `binderwatch accept "
                        + (saveTo == null ? "DATA_DIR" : saveTo) + " --baseline "
                        + paths.stream()
                                .filter(Files::isDirectory)
                                .findFirst()
                                .map(Path::toString)
                                .orElse("FOLDER") + "` makes it the new normal."));
    }
}
