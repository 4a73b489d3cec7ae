package dev.binderwatch.cli;

import dev.binderwatch.calls.Mapping;
import dev.binderwatch.text.TextFile;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --mapping}, for the commands that name lines of an app's code. */
final class MappingOption {
    private static final int MAX_BYTES = 1_000_000_000;

    @Option(
            names = "--mapping",
            paramLabel = "FILE",
            description = "The app's mapping.txt from R8 or ProGuard, to show traced calls under their source names.")
    @Nullable
    Path file;

    Mapping read() {
        return file == null ? Mapping.NONE : Mapping.of(file.toString(), TextFile.read(file, MAX_BYTES));
    }
}
