package dev.binderwatch.cli;

import dev.binderwatch.report.BugExport;
import dev.binderwatch.store.History;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.text.OutputFile;
import dev.binderwatch.text.Units;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code export}: one bug of a data directory as a zip to file. */
@Command(
        name = "export",
        description = {
            "Write one bug as a zip to file: its text in Markdown, its chart and its evidence.",
            "The run may still be going on. `binderwatch analyze` reads the zip."
        },
        footer = {
            "  binderwatch export 3fa29c1d --data-dir soak/ --out bug.zip",
            "  binderwatch export proxy_growth-5be07a12 --data-dir soak/"
        })
final class ExportCommand implements Callable<Integer> {
    @Parameters(
            paramLabel = "ID",
            description = "A finding's id or its start; or a signature, for the device on which that bug is worst.")
    String id = "";

    @Mixin
    StoredRunOption run = new StoredRunOption();

    @Option(names = "--out", paramLabel = "FILE", description = "Where to write the zip. Default: SIGNATURE.zip.")
    @Nullable
    Path out;

    @Override
    public Integer call() {
        try (History history = run.read()) {
            BugExport export = new BugExport(history, id);
            Path file = out != null ? out : Path.of(export.fileName());
            OutputFile.write(file, export::writeTo);
            if (export.evidenceFiles() == 0) {
                Screen.warn("The data directory holds no evidence of this finding, so the zip has no dumps.");
            }
            // On standard error, since the zip may have gone to standard output.
            new Screen(Screen.writer(System.err), false, () -> 0)
                    .line("Wrote " + file + ": " + export.bug().title() + ", with "
                            + Units.count(export.evidenceFiles(), "file") + " of evidence from "
                            + export.cause().device() + ". Its bug.md is the text to file.");
        }
        return ExitCode.DONE;
    }
}
