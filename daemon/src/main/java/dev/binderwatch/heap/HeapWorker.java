package dev.binderwatch.heap;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Analyses a dump in a JVM of its own, so that a large one cannot use up the daemon's memory or pause its sampling. */
public final class HeapWorker {
    private static final Duration DEADLINE = Duration.ofMinutes(10);

    private HeapWorker() {}

    public static HeapSummary analyze(Path dump, long maxHeapBytes) throws IOException, InterruptedException {
        Path output = dump.resolveSibling(dump.getFileName() + ".json");
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process worker = new ProcessBuilder(
                        java,
                        "-Xmx" + maxHeapBytes / (1 << 20) + "m",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        HeapWorker.class.getName(),
                        dump.toString())
                .redirectOutput(output.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            if (!worker.waitFor(DEADLINE.toSeconds(), TimeUnit.SECONDS)) {
                throw new UserError("the analysis took more than " + Units.duration((double) DEADLINE.toSeconds())
                        + ". Run `binderwatch analyze " + dump + "`.");
            }
            if (worker.exitValue() != 0) {
                String reason = new String(Files.readAllBytes(output), UTF_8).strip();
                Files.delete(output);
                throw new UserError(
                        reason.isEmpty() ? "the analysis ended with exit code " + worker.exitValue() + "." : reason);
            }
            return Json.MAPPER.readValue(output.toFile(), HeapSummary.class);
        } finally {
            worker.destroyForcibly();
        }
    }

    public static void main(String[] args) throws IOException {
        try {
            System.out.println(Json.pretty(HeapAnalyzer.analyze(Path.of(args[0]))));
        } catch (UserError e) {
            fail(String.valueOf(e.getMessage()));
        } catch (OutOfMemoryError e) {
            fail("the analysis ran out of memory. Raise heap_analysis_memory, or run `binderwatch analyze " + args[0]
                    + "`.");
        }
    }

    private static void fail(String reason) {
        System.out.println(reason);
        System.exit(2);
    }
}
