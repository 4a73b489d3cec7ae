package dev.binderwatch.collect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.device.OutputBuffer;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real command text in real shells, with toybox for every program, as on a phone. */
class OutputBufferTest {
    /** Far more than a pipe holds or an argument may, with what echo or a careless shell would change. */
    private static final String DUMP = "-n  * a\\c \\n $HOME `id` %s \"é\" 'x'\n".repeat(60_000);

    @TempDir
    Path dir;

    private boolean stalled;

    private static Path installed(String program) {
        Path path = Path.of("/bin", program);
        assumeTrue(Files.isExecutable(path), "skipped: " + program + " is not installed");
        return path;
    }

    private static void script(Path file, Path shell, String text) throws IOException {
        assertThat(Files.writeString(file, "#!" + shell + "\n" + text + "\n")
                        .toFile()
                        .setExecutable(true))
                .isTrue();
    }

    /** No file can grow in this shell, as when /data is full. While stalled, nothing is read until the lock is free. */
    private CommandRunner runner(Path shell) {
        Transport transport = new Transport() {
            @Override
            public InputStream open(String command) {
                ProcessBuilder builder = new ProcessBuilder(shell.toString(), "-c", "ulimit -f 0; " + command);
                builder.environment().put("PATH", dir.resolve("bin").toString());
                builder.environment().put("TMPDIR", dir.toString());
                try {
                    return new StallingLink(builder.directory(dir.toFile()).start());
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }

            @Override
            public void pull(String remote, Path local) {
                throw new UnsupportedOperationException();
            }

            @Override
            public void restartAsRoot() {
                throw new UnsupportedOperationException();
            }
        };
        return new CommandRunner(transport, Duration.ofMinutes(1), 64_000_000);
    }

    private final class StallingLink extends FilterInputStream {
        private final Process shell;

        StallingLink(Process shell) {
            super(shell.getInputStream());
            this.shell = shell;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            while (stalled && shell.isAlive() && Files.exists(dir.resolve("lock"))) {
                LockSupport.parkNanos(1_000_000);
            }
            return in.read(buffer, offset, length);
        }

        @Override
        public void close() {
            shell.destroyForcibly();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"mksh", "dash", "bash"})
    void theLockIsReleasedBeforeAByteIsReadAndNoFileIsNeeded(String name) throws Exception {
        Path shell = installed(name);
        Path bin = Files.createDirectory(dir.resolve("bin"));
        for (String tool : new String[] {"cat", "rm", "printf", "echo"}) {
            script(bin.resolve(tool), shell, "exec " + installed("toybox") + " " + tool + " \"$@\"");
        }
        Files.writeString(bin.resolve("text"), DUMP);
        script(bin.resolve("dumpsys"), shell, "cat bin/text; rm lock; exit 7");
        Files.createFile(dir.resolve("lock"));
        CommandRunner runner = runner(shell);
        OutputBuffer buffer = OutputBuffer.probe(runner);
        stalled = true;

        Dump dump = runner.run("services", "dumpsys -t 40 activity services", buffer);

        assertThat(dump.text().equals(DUMP)).as("the dump arrives unchanged").isTrue();
        assertThat(dump.exitCode()).isEqualTo(7);
        try (Stream<Path> files = Files.list(dir)) {
            assertThat(files).containsExactly(bin);
        }
    }
}
