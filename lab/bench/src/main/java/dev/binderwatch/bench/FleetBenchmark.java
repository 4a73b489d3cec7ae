package dev.binderwatch.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.sim.Phone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.RealAdb;
import dev.binderwatch.lab.wire.TransportListener;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Units;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The packaged daemon, with 256 MB of heap, on 100 rooted, corpus-sized phones behind the real adb server. */
final class FleetBenchmark {
    private static final int DEVICES = 100;

    /** Enough for every source's cadence to come round. */
    private static final int POLLS = 21;

    private static final Duration INTERVAL = Duration.ofSeconds(30);

    private static final Pattern DEVICE_LABEL = Pattern.compile("[{,]device=\"([^\"]*)\"");

    private FleetBenchmark() {}

    static void run(Bench bench) throws Exception {
        List<TransportListener> phones = new ArrayList<>();
        try (RealAdb adb = new RealAdb(bench.dir.resolve("adb")).start()) {
            for (int i = 0; i < DEVICES; i++) {
                phones.add(new TransportListener(
                        new SimulatedDevice(Bench.corpusSized(Spec.Root.ADBD), Phone.fastClock(1))));
                adb.connect(phones.get(i));
            }
            String address = "127.0.0.1:" + RealAdb.freePort();
            ProcessBuilder command = Bench.binderwatch(
                    "run", "--adb-port", adb.port(), "--listen", address, "--data-dir", bench.dir.resolve("data"));
            command.environment().put("JAVA_OPTS", "-Xmx256m");
            Process daemon = command.redirectErrorStream(true)
                    .redirectOutput(bench.dir.resolve("log").toFile())
                    .start();
            try {
                measure(bench, daemon, "http://" + address);
            } finally {
                daemon.destroyForcibly().waitFor();
            }
        } finally {
            for (TransportListener phone : phones) {
                phone.close();
            }
        }
    }

    private static long working(String page, String collector) {
        return page.lines()
                .filter(line -> line.startsWith("binderwatch_collector_success{collector=\"" + collector + "\"")
                        && line.endsWith(" 1.0"))
                .count();
    }

    private static String fetch(String url) throws IOException {
        try (InputStream in = URI.create(url).toURL().openStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    /** It is scraped once a poll, between polls, as Prometheus would. Its start counts too. */
    private static void measure(Bench bench, Process daemon, String url) throws Exception {
        long start = System.nanoTime();
        double[] scrapes = new double[POLLS];
        String page = "";
        long[] cpuNanos = new long[POLLS];
        for (int poll = 0; poll < POLLS; poll++) {
            TimeUnit.NANOSECONDS.sleep(
                    start + INTERVAL.toNanos() * poll + INTERVAL.toNanos() * 5 / 6 - System.nanoTime());
            long before = System.nanoTime();
            page = fetch(url + "/metrics");
            scrapes[poll] = (System.nanoTime() - before) / 1e6;
            cpuNanos[poll] = daemon.info().totalCpuDuration().orElseThrow().toNanos();
        }
        int half = POLLS / 2;
        double cpuOnceStarted =
                (cpuNanos[POLLS - 1] - cpuNanos[POLLS - 1 - half]) / (double) (INTERVAL.toNanos() * half);
        double cpu = cpuNanos[POLLS - 1] / (double) (System.nanoTime() - start);
        IntSummaryStatistics samples =
                Json.MAPPER.readTree(fetch(url + "/api/v1/devices")).findValues("samples").stream()
                        .mapToInt(JsonNode::asInt)
                        .summaryStatistics();
        String histogram = new String(
                        new ProcessBuilder("jcmd", Long.toString(daemon.pid()), "GC.class_histogram")
                                .start()
                                .getInputStream()
                                .readAllBytes(),
                        UTF_8)
                .strip();
        Arrays.sort(scrapes);
        bench.out.printf(
                "%d devices took %d to %d of %d polls; %.1f%% of one core, and %.1f%% in the second half; live heap %s%n",
                samples.getCount(),
                samples.getMin(),
                samples.getMax(),
                POLLS,
                100 * cpu,
                100 * cpuOnceStarted,
                Units.size(Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1))));
        bench.out.printf(
                "A scrape of %,d series (%s): median %.0f ms, slowest %.0f ms%n",
                page.lines().filter(line -> !line.startsWith("#")).count(),
                Units.size(page.length()),
                scrapes[POLLS / 2],
                scrapes[POLLS - 1]);
        Map<String, Long> series = DEVICE_LABEL
                .matcher(page)
                .results()
                .collect(Collectors.groupingBy(match -> match.group(1), Collectors.counting()));
        bench.out.printf(
                "At most %d series a device; %d devices with trace counters, %d with PendingIntent totals%n",
                Collections.max(series.values()), working(page, "jni_counters"), working(page, "pending_intents"));
        bench.out.printf(
                "Log lines above INFO: %d%n",
                Files.readAllLines(bench.dir.resolve("log")).stream()
                        .filter(line -> !line.contains(" INFO "))
                        .count());
    }
}
