package dev.binderwatch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.finding.Rules;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.parse.Dumps;
import dev.binderwatch.parse.Parsed;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** Small dumps of our own, in each format, and a way to parse text. */
public final class Texts {
    public static final List<String> SAMPLES = List.of(
            "state",
            "state-rust",
            "stats",
            "transactions",
            "descriptors",
            "services",
            "proxies",
            "meminfo",
            "traces",
            "service-list",
            "ps",
            "getprop",
            "packages",
            "overflow",
            "proxymap",
            "intents",
            "intent-totals",
            "observers",
            "netstats",
            "appops",
            "receivers",
            "providers",
            "network-requests",
            "alarms",
            "telephony");

    private Texts() {}

    public static String sample(String name) {
        try (InputStream in = Texts.class.getResourceAsStream("/samples/" + name + ".txt")) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Parsed parse(String text) {
        try {
            return Dumps.ofFile(new ByteArrayInputStream(text.getBytes(UTF_8)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Parsed parse(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return Dumps.ofFile(file.toString().endsWith(".gz") ? new GZIPInputStream(in) : in);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Analysis analysis() {
        return new Analysis(
                Rules.DEFAULTS, Duration.ofSeconds(30), InputStream.nullInputStream(), Instant.EPOCH, round -> {});
    }

    public static Analysis.Result analyze(Path... paths) {
        Analysis analysis = analysis();
        Stream.of(paths).forEach(analysis::add);
        return analysis.finish();
    }

    public static Analysis.Result analyzeSeries(Path dir) {
        Analysis analysis = analysis();
        analysis.addSeries(dir);
        return analysis.finish();
    }
}
