package dev.binderwatch.cli;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.api.Api;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.Listen;
import dev.binderwatch.config.StateDirectory;
import dev.binderwatch.shell.Backend;
import dev.binderwatch.shell.HttpBackend;
import dev.binderwatch.shell.Shell;
import dev.binderwatch.store.History;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code shell}: questions to a running daemon, or to a finished run. */
@Command(
        name = "shell",
        description = {
            "Ask a running daemon, or a finished run, what grew and who holds it.",
            "A daemon's token is taken from " + Config.TOKEN_VARIABLE + "."
        },
        footer = {
            "  binderwatch shell",
            "  binderwatch shell --data-dir soak/",
            "  binderwatch shell -c 'mark before'",
            "  binderwatch shell -c 'use emulator-5554; top --by growth --json'"
        })
final class ShellCommand implements Callable<Integer> {
    @Option(names = "--connect", paramLabel = "URL", description = "The daemon. Default: http://127.0.0.1:29137.")
    @Nullable
    String url;

    @Option(names = "--data-dir", paramLabel = "DIR", description = "Open a finished run instead.")
    @Nullable
    Path dataDir;

    @Option(names = "--serial", paramLabel = "SERIAL", description = "The device to start with.")
    @Nullable
    String serial;

    @Option(
            names = "-c",
            paramLabel = "COMMAND",
            description = "Run commands, separated by semicolons, and leave. Exits 2 if one fails.")
    List<String> commands = new ArrayList<>();

    static Path historyFile() {
        return StateDirectory.of(System.getProperty("os.name"), System.getenv()).resolve("shell_history");
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (url != null && dataDir != null) {
            throw new UserError("Give either --connect or --data-dir, not both.");
        }
        String address = requireNonNullElse(url, "http://" + Listen.DEFAULT);
        try (History history = dataDir == null ? null : History.read(dataDir);
                Shell shell = new Shell(
                        history != null
                                ? Backend.of(new Api(history, null), false)
                                : new HttpBackend(address, System.getenv(Config.TOKEN_VARIABLE)),
                        serial)) {
            boolean ok = commands.isEmpty()
                    ? shell.interact(
                            history != null ? "Reading " + dataDir + "." : "Attached to " + address + ".",
                            historyFile())
                    : shell.script(commands.iterator());
            return ok ? ExitCode.DONE : ExitCode.BAD_INPUT;
        }
    }
}
