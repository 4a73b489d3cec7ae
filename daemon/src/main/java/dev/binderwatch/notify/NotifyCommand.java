package dev.binderwatch.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.text.Json;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.Units;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The user's program with its arguments, which are passed as they stand in the config and never through a shell.
 *
 * @param timeout after which it is killed, with all that it started
 */
record NotifyCommand(List<String> words, Duration timeout) {
    private static final Logger LOG = LoggerFactory.getLogger(NotifyCommand.class);
    private static final int MAX_ERROR_BYTES = 500;

    /** Something that the program started may keep its error output open. */
    private static final Duration FOR_ITS_ERRORS = Duration.ofMillis(500);

    /** Runs it to its end. Returns why it failed, in words that follow "it", or null if it succeeded. */
    @Nullable
    String run(Notice notice) throws InterruptedException {
        Process process;
        try {
            process = new ProcessBuilder(words)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
        } catch (IOException e) {
            return "could not be started: " + e.getMessage();
        }
        AtomicReference<String> errors = new AtomicReference<>("");
        Threads.start("notify input", () -> write(notice, process));
        Thread reader = Threads.start("notify errors", () -> readErrors(process, errors));
        if (!process.waitFor(timeout.toMillis(), TimeUnit.MILLISECONDS)) {
            Stream.concat(Stream.of(process.toHandle()), process.descendants())
                    .toList()
                    .forEach(ProcessHandle::destroyForcibly);
            return "was killed, since it had not ended after " + Units.duration(timeout.toMillis() / 1000.0);
        }
        if (process.exitValue() == 0) {
            return null;
        }
        reader.join(FOR_ITS_ERRORS.toMillis());
        return "ended with exit code " + process.exitValue() + errors.get();
    }

    private static void write(Notice notice, Process process) {
        try (OutputStream input = process.getOutputStream()) {
            input.write(Json.bytes(notice));
            input.write('\n');
        } catch (IOException e) {
            LOG.debug("The notify command did not read its input: {}", e.getMessage());
        }
    }

    private static void readErrors(Process process, AtomicReference<String> errors) {
        try (InputStream output = process.getErrorStream()) {
            String text = new String(output.readNBytes(MAX_ERROR_BYTES), UTF_8).strip();
            errors.set(text.isEmpty() ? "" : " (" + text.replaceAll("\\s+", " ") + ")");
            output.transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            LOG.debug("The notify command's error output ended: {}", e.getMessage());
        }
    }
}
