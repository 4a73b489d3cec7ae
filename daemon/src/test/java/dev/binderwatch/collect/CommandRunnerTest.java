package dev.binderwatch.collect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.Texts;
import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.parse.Source;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandRunnerTest {
    /** A device that answers with the text and the marker that the command asks for, changed on the way. */
    private static CommandRunner runner(Function<String, InputStream> change, String text, int exitCode) {
        return new CommandRunner(
                new Transport() {
                    @Override
                    public InputStream open(String command) {
                        return change.apply(text + command.substring(command.indexOf("@@"), command.indexOf("$?"))
                                + exitCode + "\n");
                    }

                    @Override
                    public void pull(String remote, Path local) {
                        throw new UnsupportedOperationException();
                    }

                    @Override
                    public void restartAsRoot() {
                        throw new UnsupportedOperationException();
                    }
                },
                Duration.ofSeconds(30),
                1_000_000);
    }

    private static InputStream bytes(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8));
    }

    @Test
    void aDumpCutAtAnyByteIsNeverTakenForAWholeOne() throws CollectionFailure {
        for (String name : Texts.SAMPLES) {
            String text = Texts.sample(name);
            assertThat(runner(CommandRunnerTest::bytes, text, 0).run(name, "x").text())
                    .isEqualTo(text);
            for (int cut = 0; cut < text.length() + "@@end-12345678 0\n".length(); cut++) {
                int length = cut;
                assertThatThrownBy(() -> runner(all -> bytes(all.substring(0, length)), text, 0)
                                .run(name, "x"))
                        .isInstanceOfSatisfying(CollectionFailure.class, failure -> assertThat(failure.kind())
                                .isEqualTo(Cause.DISCONNECTED));
            }
        }
    }

    @Test
    void aDumpWhoseCommandWasKilledIsNotWholeEither() {
        assertThatThrownBy(() -> Visit.check(
                        runner(CommandRunnerTest::bytes, Texts.sample("state"), 137)
                                .run("state", "x"),
                        Source.BINDER_STATE))
                .hasMessage("it ended with exit code 137");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        *** SERVICE 'activity' DUMP TIMEOUT (10000ms) EXPIRED ***     | 0   | OVERRAN
        *** SERVICE DUMP TIMEOUT EXPIRED ***                          | 0   | OVERRAN
        Permission Denial: can't dump ActivityManager from from pid=1 | 0   | UNAVAILABLE
        Bad activity command, or no activities match: services        | 0   | UNAVAILABLE
        /system/bin/sh: dumpsys: not found                            | 127 | UNAVAILABLE
        cat: /d/binder/stats: Permission denied                       | 1   | DENIED
        Can't find service: activity                                  | 0   | BAD_OUTPUT
        vendor says: TIMEOUT denied, No such file                     | 0   | UNRECOGNISED
        """)
    void aFailureHasAType(String output, int exitCode, Cause cause) {
        assertThatThrownBy(() -> Visit.check(
                        runner(CommandRunnerTest::bytes, output + "\n", exitCode)
                                .run("x", "x"),
                        Source.SERVICES))
                .isInstanceOfSatisfying(CollectionFailure.class, failure -> assertThat(failure.kind())
                        .isEqualTo(cause));
    }

    @Test
    void aFloodStopsAtTheCap() {
        assertThatThrownBy(() -> runner(CommandRunnerTest::bytes, "x".repeat(1_000_001), 0)
                        .run("flood", "x"))
                .hasMessage("it printed more than max_output, 1.0 MB");
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "it's", "$(reboot) `id` \"x\" \\", "a; rm -r b\nc"})
    void quotedTextStaysTextInARealShell(String text) throws IOException {
        Assumptions.assumeTrue(Files.exists(Path.of("/bin/sh")), "skipped: no /bin/sh");
        Process shell = new ProcessBuilder(
                        "/bin/sh", "-c", "sh -c " + CommandRunner.quote("printf %s " + CommandRunner.quote(text)))
                .start();

        assertThat(new String(shell.getInputStream().readAllBytes(), UTF_8)).isEqualTo(text);
    }
}
