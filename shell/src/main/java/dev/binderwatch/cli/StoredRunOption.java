package dev.binderwatch.cli;

import dev.binderwatch.config.StateDirectory;
import dev.binderwatch.store.History;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --data-dir}, for the commands that only read a run, which may still be going on. */
final class StoredRunOption {
    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "The run's data. Default: the platform's state directory.")
    @Nullable
    Path dataDir;

    History read() {
        return History.read(
                dataDir != null ? dataDir : StateDirectory.of(System.getProperty("os.name"), System.getenv()));
    }
}
