package dev.binderwatch.shell;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.api.Api;
import dev.binderwatch.store.History;
import dev.binderwatch.terminal.Screen;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How the shell takes a command's words. */
class QuotingIT {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "com.demo (user 10)" | com.demo (user 10)
            'a; b'               | a; b
            "it's"               | it's
            won't-stop           | won't-stop
            two\\ words          | two words
            """)
    void quotesKeepANameTogetherAndAreNoPartOfIt(String typed, String meant) {
        StringWriter out = new StringWriter();
        PrintWriter writer = new PrintWriter(out, true);
        try (History history = History.inMemory()) {
            Backend backend = Backend.of(new Api(history, null), false);
            new Interpreter(new Session(backend, new Screen(writer, false, () -> 0), writer, null))
                    .run("summary " + typed);
        }

        assertThat(out.toString().strip()).isEqualTo("No bug matches '" + meant + "'.");
    }
}
