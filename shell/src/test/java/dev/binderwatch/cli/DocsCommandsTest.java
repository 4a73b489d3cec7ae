package dev.binderwatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.binderwatch.docs.Page;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The commands that the documentation shows, against the real command line. They are parsed, and not run. */
class DocsCommandsTest {
    private final CommandLine program = Main.commandsFor();

    private static List<List<String>> shown() throws IOException {
        return Page.all().stream().flatMap(page -> page.commands().stream()).toList();
    }

    @Test
    void everyCommandParses() throws IOException {
        assertThat(shown()).allSatisfy(words -> assertThatCode(() -> program.parseArgs(words.toArray(String[]::new)))
                .doesNotThrowAnyException());
    }

    @Test
    void everySubcommandIsShown() throws IOException {
        assertThat(shown().stream().map(words -> words.get(0)))
                .containsAll(program.getSubcommands().keySet());
    }

    @Test
    void everyFlagInTheTextExists() throws IOException {
        List<String> flags = program.getSubcommands().values().stream()
                .flatMap(command -> command.getCommandSpec().optionsMap().keySet().stream())
                .toList();

        assertThat(Page.all().stream()
                        .flatMap(page -> page.spans().stream())
                        .filter(span -> span.matches("--[a-z-]+( .*)?"))
                        .map(span -> Page.words(span).get(0)))
                .isNotEmpty()
                .isSubsetOf(flags);
    }
}
