package dev.binderwatch.cli;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.config.Config;
import dev.binderwatch.text.UserError;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The user's command on our own command line: everything after {@code --}. */
final class CommandWords {
    private static final String DELIMITER = "--";
    private static final String SOCKET = "ADB_SERVER_SOCKET";

    @Parameters(
            paramLabel = "COMMAND",
            description =
                    "After --: a program to run on this computer, and its arguments. They do not pass through a shell.")
    List<String> words = new ArrayList<>();

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "Stop the command if one run of it takes longer than this. It has then failed (exit 4).")
    @Nullable
    Duration timeout;

    @Spec(Spec.Target.MIXEE)
    @Nullable
    CommandSpec spec;

    /** Empty if there is no {@code --}. A word before it is a mistake, and is never run. */
    Optional<HostCommand> command(boolean keepOffStdout) {
        List<String> all = requireNonNull(spec).commandLine().getParseResult().originalArgs();
        int after = all.contains(DELIMITER) ? all.size() - all.indexOf(DELIMITER) - 1 : 0;
        if (words.size() > after) {
            throw new UserError("'" + words.get(0) + "' is one argument too many. A command goes after --. See `"
                    + spec.qualifiedName() + " --help`.");
        }
        if (words.isEmpty() && all.contains(DELIMITER)) {
            throw new UserError("The command is missing after --. See `" + spec.qualifiedName() + " --help`.");
        }
        if (words.isEmpty() && timeout != null) {
            throw new UserError("--timeout limits a command. Give one after --.");
        }
        return words.isEmpty() ? Optional.empty() : Optional.of(new HostCommand(words, keepOffStdout));
    }

    /** The variables that point the command's adb at our server, and at one device if there is one. */
    static Map<String, String> environment(Config config, @Nullable String serial) {
        Map<String, String> variables = new HashMap<>();
        variables.put("ANDROID_ADB_SERVER_PORT", Integer.toString(config.adbPort()));
        if (System.getenv().containsKey(SOCKET)) {
            // adb prefers this one to the port.
            String host = config.adbHost();
            variables.put(SOCKET, "tcp:" + (host.contains(":") ? "[" + host + "]" : host) + ":" + config.adbPort());
        }
        if (serial != null) {
            variables.put("ANDROID_SERIAL", serial);
        }
        return variables;
    }
}
