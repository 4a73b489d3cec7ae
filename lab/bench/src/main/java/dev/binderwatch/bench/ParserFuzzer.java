package dev.binderwatch.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.calls.CallDump;
import dev.binderwatch.calls.CallSites;
import dev.binderwatch.calls.Mapping;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.parse.Dumps;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.UserError;
import dev.binderwatch.transcript.TranscriptFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;

/** The Jazzer targets: any input must be diagnosed and stored, or refused in words, without a crash or a hang. */
public final class ParserFuzzer {
    private static FuzzTarget target = FuzzTarget.CRASHES;

    private ParserFuzzer() {}

    /** Writes each target's seeds to a folder of its name under the argument, and prints the names. */
    public static void main(String[] folder) throws IOException {
        for (FuzzTarget each : FuzzTarget.values()) {
            String name = each.name().toLowerCase(Locale.ROOT);
            Path corpus = Files.createDirectories(Path.of(folder[0], name));
            List<byte[]> seeds = each.seeds();
            for (int i = 0; i < seeds.size(); i++) {
                Files.write(corpus.resolve("seed-" + i), seeds.get(i));
            }
            System.out.println(name);
        }
    }

    /** The seeds run once here, so that loading and instrumenting the classes is not taken for a hang. */
    public static void fuzzerInitialize(String[] name) throws IOException {
        target = FuzzTarget.valueOf(name[0].toUpperCase(Locale.ROOT));
        for (byte[] seed : FuzzTarget.CRASHES.seeds()) {
            analyze(seed);
        }
        for (byte[] seed : target.seeds()) {
            fuzzerTestOneInput(seed);
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        switch (target) {
            case DOCTOR -> analyze(FuzzTarget.zip(TranscriptFile.INDEX, new String(input, ISO_8859_1)));
            case REPORTERS, BUGREPORT, PERFETTO, ATRACE -> analyze(input);
            case CALLS -> Json.bytes(CallSites.likeliest(List.of(CallDump.of(new String(input, UTF_8))), Mapping.NONE));
            default -> {
                Diagnosis diagnosis = new Diagnosis("d", Rules.DEFAULTS);
                diagnosis.observe(Dumps.ofFile(new ByteArrayInputStream(input)).snapshot(), Instant.EPOCH);
                Diagnosis.resume("d", Rules.DEFAULTS, diagnosis.checkpoint());
                analyze(input);
            }
        }
    }

    private static void analyze(byte[] file) {
        Analysis analysis = new Analysis(
                Rules.DEFAULTS, Duration.ofSeconds(30), new ByteArrayInputStream(file), Instant.EPOCH, round -> {});
        try {
            analysis.add(Path.of("-"));
        } catch (UserError refused) {
            return;
        }
        Analysis.Result result = analysis.finish();
        Json.bytes(List.of(result, analysis.verdict(result, Severity.WARNING)));
    }
}
