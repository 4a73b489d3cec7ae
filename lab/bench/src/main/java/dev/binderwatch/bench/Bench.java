package dev.binderwatch.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Spec;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryUsage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** A benchmark's scratch folder, its output, and its ways of measuring. */
final class Bench {
    final Path dir;
    final PrintWriter out = new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true);

    Bench(Path dir) {
        this.dir = dir;
    }

    /** A third-party capture from beside the checkout. */
    static Path capture(String name) {
        return Path.of("..", "shared", name).toAbsolutePath();
    }

    static byte[] largeState() throws IOException {
        try (InputStream in =
                new GZIPInputStream(Files.newInputStream(capture("kernel-captures/large/01-state.txt.gz")))) {
            return in.readAllBytes();
        }
    }

    /** The packaged program. */
    static ProcessBuilder binderwatch(Object... arguments) {
        ProcessBuilder program = new ProcessBuilder(Stream.concat(
                        Stream.of("shell/src/dist/bin/binderwatch"),
                        Stream.of(arguments).map(String::valueOf))
                .toList());
        program.environment().put("BINDERWATCH_JAR", "shell/target/binderwatch.jar");
        return program;
    }

    static int finish(ProcessBuilder program) throws IOException, InterruptedException {
        int code = program.redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start()
                .waitFor();
        if (code != 0) {
            throw new IOException(program.command() + " ended with exit code " + code);
        }
        return code;
    }

    /** The median of so many timed runs, after as many untimed ones. */
    static double millis(int runs, Callable<?> work) throws Exception {
        double[] times = new double[runs];
        for (int i = -runs; i < runs; i++) {
            long start = System.nanoTime();
            requireNonNull(work.call());
            times[Math.max(0, i)] = (System.nanoTime() - start) / 1e6;
        }
        Arrays.sort(times);
        return times[runs / 2];
    }

    static long allocatedBy(Callable<?> work) throws Exception {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        requireNonNull(work.call());
        return threads.getCurrentThreadAllocatedBytes() - before;
    }

    /** What the last collection left, which other threads' allocations since then do not change. */
    static long liveHeap() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .flatMap(pool -> Stream.ofNullable(pool.getCollectionUsage()))
                .mapToLong(MemoryUsage::getUsed)
                .sum();
    }

    /** A healthy phone whose dumps are as large as those of real ones. */
    static Spec corpusSized(Spec.Root root) {
        return Spec.of(34, root, Leak.NONE, 0).sized(90, 2);
    }
}
