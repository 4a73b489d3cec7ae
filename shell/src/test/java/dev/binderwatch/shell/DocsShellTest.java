package dev.binderwatch.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.binderwatch.docs.Page;
import dev.binderwatch.terminal.Screen;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The shell's commands in the documentation. They are parsed, and not run. */
class DocsShellTest {
    private final PrintWriter out = new PrintWriter(new StringWriter());
    private final Backend neverAsked = new HttpBackend("127.0.0.1:0", null);
    private final Map<String, CommandLine> commands =
            new Interpreter(new Session(neverAsked, new Screen(out, false, () -> 0), out, null)).commands();

    @Test
    void everyScriptParses() throws IOException {
        Stream<List<String>> scripted = Page.all().stream()
                .flatMap(page -> page.commands().stream())
                .filter(words -> words.get(0).equals("shell") && words.contains("-c"))
                .flatMap(words -> Stream.of(words.get(words.indexOf("-c") + 1).split("; ")))
                .map(Page::words);

        assertThat(scripted).isNotEmpty().allSatisfy(words -> {
            assertThat(commands).containsKey(words.get(0));
            assertThatCode(() -> commands.get(words.get(0)).getParent().parseArgs(words.toArray(String[]::new)))
                    .doesNotThrowAnyException();
        });
    }

    @Test
    void theReferenceNamesEveryCommand() throws IOException {
        assertThat(Page.all().stream()
                        .filter(page -> page.file().endsWith("shell-and-api.md"))
                        .flatMap(page -> page.spans().stream())
                        .map(span -> span.replaceFirst(" .*", "")))
                .containsAll(commands.values().stream()
                        .map(CommandLine::getCommandName)
                        .toList());
    }
}
