package dev.binderwatch.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.heap.HeapWorker;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.LeakHeaps;
import dev.binderwatch.lab.sim.ServicesText;
import dev.binderwatch.parse.Dumps;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Units;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;

/** How fast text and heap dumps become findings. */
final class ParseBenchmark {
    private static final String AWK_JOIN = """
            /^proc /   { pid = $2 }
            /^  node / { owner[$2 + 0] = pid }
            /^  ref /  { n++; holder[n] = pid; node[n] = ($5 == "dead" ? -1 : $6 + 0) }
            END        { for (i = 1; i <= n; i++) edges[holder[i] " " owner[node[i]]]++; for (e in edges) print e, edges[e] }""";

    private static final String PHRASES =
            "reference table overflow|too many Binders|ProxyMap has too many|Too many open files|WATCHDOG KILLING";
    private static final Pattern LOGGED = Pattern.compile("\\d\\d-\\d\\d [\\d:.]{12} .{0,30} [VDIWEF] ");
    private static final int LONG_LOG_BYTES = 100_000_000;

    private ParseBenchmark() {}

    private static Snapshot parse(byte[] bytes) {
        return Dumps.ofOutput(bytes, bytes.length).snapshot();
    }

    private static byte[] services(int stuck) {
        return ServicesText.withStuckRecords(stuck).getBytes(UTF_8);
    }

    static void speed(Bench bench) throws Exception {
        byte[] state = Bench.largeState();
        Path file = Files.write(bench.dir.resolve("state"), state);
        double ours = Bench.millis(60, () -> parse(state));
        double awk = Bench.millis(9, () -> Bench.finish(new ProcessBuilder("mawk", AWK_JOIN, file.toString())));
        bench.out.printf(
                "Parse and join of %s: %.1f ms; mawk %.1f ms; %.1f times its speed%n",
                Units.size(state.length), ours, awk, awk / ours);
        byte[] services = services(40_000);
        bench.out.printf(
                "40,000 records, %s: %.0f ms%n", Units.size(services.length), Bench.millis(20, () -> parse(services)));
        Path report = Bench.capture("corpus/bugreport/14-atv-emulator-a.txt.gz");
        bench.out.printf(
                "analyze of a gzipped 25 MB bugreport, whole process: %.0f ms%n",
                Bench.millis(5, () -> Bench.finish(Bench.binderwatch("analyze", report))));
        Path log = longLog(
                bench.dir.resolve("long.log"), report, Bench.capture("corpus/bugreport/14-atv-emulator-b.txt.gz"));
        double analyze = Bench.millis(5, () -> Bench.finish(Bench.binderwatch("analyze", log)));
        // grep fails if it finds nothing, and stops at the first match if it writes to /dev/null.
        double grep = Bench.millis(
                9,
                () -> Bench.finish(
                        new ProcessBuilder("sh", "-c", "grep -E \"$0\" \"$1\" | wc -l", PHRASES, log.toString())));
        bench.out.printf(
                "analyze of a real log of %s, whole process: %.0f ms; grep -E for five phrases %.0f ms; %.1f times its time%n",
                Units.size(Files.size(log)), analyze, grep, analyze / grep);
    }

    /** The log lines of real bugreports, repeated up to 100 MB. */
    private static Path longLog(Path file, Path... bugreports) throws IOException {
        StringBuilder lines = new StringBuilder();
        for (Path bugreport : bugreports) {
            try (InputStream in = new GZIPInputStream(Files.newInputStream(bugreport))) {
                new String(in.readAllBytes(), ISO_8859_1)
                        .lines()
                        .filter(line -> LOGGED.matcher(line).lookingAt())
                        .forEach(line -> lines.append(line).append('\n'));
            }
        }
        byte[] once = lines.toString().getBytes(ISO_8859_1);
        try (OutputStream out = Files.newOutputStream(file)) {
            for (int left = LONG_LOG_BYTES; left > 0; left -= once.length) {
                out.write(once, 0, Math.min(left, once.length));
            }
        }
        return file;
    }

    static void scaling(Bench bench) throws Exception {
        compare(bench, "refs (5,000 to 50,000)", diagnosing(state(5_000)), diagnosing(state(50_000)));
        compare(bench, "records (4,000 to 40,000)", diagnosing(services(4_000)), diagnosing(services(40_000)));
        compare(bench, "history (1,000 to 10,000 snapshots)", () -> history(1_000), () -> history(10_000));
    }

    private static byte[] state(int refs) {
        String nodes = IntStream.range(0, refs)
                .mapToObj(id -> "  node " + (100_000 + id)
                        + ": u0000007000000000 c0000007000000000 hs 1 hw 1 ls 0 lw 0 is 1 iw 1 tr 1 proc 1\n")
                .collect(Collectors.joining());
        String held = IntStream.range(0, refs)
                .mapToObj(id -> "  ref 1: desc 1 node " + (100_000 + id) + " s 1 w 1 d 0000000000000000\n")
                .collect(Collectors.joining());
        return ("binder state:\nproc 2\n" + nodes + "proc 1\n" + held).getBytes(UTF_8);
    }

    private static Callable<?> diagnosing(byte[] dump) {
        return () -> new Diagnosis("d", Rules.DEFAULTS).observe(parse(dump), Instant.EPOCH);
    }

    private static Diagnosis history(int snapshots) {
        Diagnosis diagnosis = new Diagnosis("d", Rules.DEFAULTS);
        for (int i = 0; i < snapshots; i++) {
            diagnosis.observe(
                    Snapshot.builder()
                            .uptimeSeconds(30.0 * i)
                            .objects(1, new ObjectCounts("system_server", 500 + i % 40 * 9, 900 + i % 7, 300 + i % 3))
                            .build(),
                    Instant.EPOCH);
        }
        return diagnosis;
    }

    private static void compare(Bench bench, String what, Callable<?> small, Callable<?> large) throws Exception {
        Bench.millis(15, large);
        double smallMillis = Bench.millis(41, small);
        double largeMillis = Bench.millis(15, large);
        bench.out.printf(
                "Ten times the %s: %.1f times the time (%.1f to %.1f ms), %.1f times the bytes allocated%n",
                what,
                largeMillis / smallMillis,
                smallMillis,
                largeMillis,
                (double) Bench.allocatedBy(large) / Bench.allocatedBy(small));
    }

    static void heap(Bench bench) throws Exception {
        Path dump = bench.dir.resolve("large.hprof");
        LeakHeaps.write(dump, Leak.DEAD_OWNERS, 20_000, 2_800_000);
        long start = System.nanoTime();
        HeapSummary summary = HeapWorker.analyze(dump, new Config.Builder().heapAnalysisMemory);
        bench.out.printf(
                "A heap dump of %s with %s, in the daemon's worker process: %.1f s; it found %s in one field%n",
                Units.size(Files.size(dump)),
                Units.count(summary.instances(), "instance"),
                (System.nanoTime() - start) / 1e9,
                Units.number(summary.proxyGroups().get(0).proxies()));
    }
}
