package dev.binderwatch.cli;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.text.UserError;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code completion}: one script that serves both bash and zsh. */
@Command(
        name = "completion",
        description = "Print the completion script for bash and zsh.",
        footer = {"  source <(binderwatch completion bash)", "  source <(binderwatch completion zsh)"})
final class CompletionCommand implements Callable<Integer> {
    private static final List<String> SHELLS = List.of("bash", "zsh");

    @Spec
    @Nullable
    CommandSpec spec;

    @Parameters(paramLabel = "SHELL", defaultValue = "bash", description = "bash or zsh.")
    String shell = "";

    @Override
    public Integer call() {
        if (!SHELLS.contains(shell)) {
            throw new UserError("There is no completion for '" + shell + "', only for bash and zsh.");
        }
        CommandSpec root = requireNonNull(spec).root();
        root.commandLine().getOut().println(AutoComplete.bash(root.name(), root.commandLine()));
        return ExitCode.DONE;
    }
}
