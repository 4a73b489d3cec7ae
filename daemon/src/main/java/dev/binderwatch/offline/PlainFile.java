package dev.binderwatch.offline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.heap.HeapAnalyzer;
import dev.binderwatch.parse.Dumps;
import dev.binderwatch.parse.Moment;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.traces.Traces;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Encodings;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what is no archive: a heap dump, a trace, or text. */
final class PlainFile {
    private static final Pattern BARE_UPTIME = Pattern.compile("(\\d{1,12}(?:\\.\\d+)?)(?:\\s+[\\d.]+)?");

    private PlainFile() {}

    /** The first bytes of a stream that supports marks, which stay to be read. */
    static byte[] head(InputStream in) throws IOException {
        in.mark(Traces.HEAD_BYTES);
        byte[] head = in.readNBytes(Traces.HEAD_BYTES);
        in.reset();
        return head;
    }

    /** {@code file} spares a heap dump its copy, if the stream is that file's content. */
    static Capture read(String name, InputStream in, @Nullable Path file, Consumer<String> warnings)
            throws IOException {
        byte[] head = head(in);
        if (new String(head, ISO_8859_1).startsWith(HeapAnalyzer.MAGIC)) {
            return readHeap(name, in, file);
        }
        Consumer<String> named = warning -> warnings.accept(name + ": " + warning + ".");
        if (Traces.recognises(head)) {
            return readTrace(name, in, named);
        }
        InputStream text = new BufferedInputStream(Encodings.asUtf8(in));
        byte[] start = head(text);
        if (new String(start, ISO_8859_1)
                                .chars()
                                .filter(c -> c < '\t' || (c > '\r' && c < 0x1b))
                                .count()
                        * 16
                > start.length) {
            throw new Unrecognised("it is neither text, a Perfetto trace, an hprof, a gz nor a zip");
        }
        return Traces.recognises(start) ? readTrace(name, text, named) : readText(name, text, named);
    }

    private static Capture readHeap(String name, InputStream in, @Nullable Path file) throws IOException {
        Path dump = file != null ? file : Files.createTempFile("binderwatch", ".hprof");
        try {
            if (file == null) {
                try (OutputStream out = Files.newOutputStream(dump)) {
                    in.transferTo(out);
                }
            }
            return Capture.of(
                    name, Snapshot.builder().heap(HeapAnalyzer.analyze(dump)).build());
        } finally {
            if (file == null) {
                Files.deleteIfExists(dump);
            }
        }
    }

    private static Capture readTrace(String name, InputStream in, Consumer<String> warnings) throws IOException {
        Traces.Result trace = Traces.read(in);
        trace.warnings().forEach(warnings);
        return Capture.ofTrace(name, trace.snapshots());
    }

    private static Capture readText(String name, InputStream text, Consumer<String> warnings) throws IOException {
        String start = new String(head(text), UTF_8).replace('\u00a0', ' ');
        List<Moment> moments = Dumps.momentsOfFile(text);
        Parsed parsed = moments.get(moments.size() - 1).parsed();
        Matcher uptime = BARE_UPTIME.matcher(parsed.firstLine());
        if (parsed.sources().isEmpty() && name.contains("uptime") && uptime.matches()) {
            return Capture.of(
                    name,
                    Snapshot.builder()
                            .uptimeSeconds(Double.valueOf(uptime.group(1)))
                            .build(),
                    Source.CLOCK);
        }
        if (parsed.sources().isEmpty()) {
            Unrecognised known =
                    parsed.refusal() == null && parsed.cuts().isEmpty() ? DumpsWithoutCounts.recognise(start) : null;
            throw known != null ? known : new Unrecognised(whatItIs(parsed));
        }
        for (int i = 0; i < moments.size(); i++) {
            String place = moments.size() == 1 ? "" : "in dump " + (i + 1) + " of " + moments.size() + ", ";
            moments.get(i).parsed().cuts().forEach(cut -> warnings.accept(place + cut + ". Its counts may be too low"));
        }
        if (parsed.sources().equals(Set.of(Source.MEMINFO))
                && parsed.snapshot().objects().isEmpty()
                && parsed.cuts().isEmpty()) {
            warnings.accept(
                    "this meminfo dump has no Objects block, and so no Binder counts. It was cut short, taken with"
                            + " --local, or is of a native process. Run `adb shell dumpsys meminfo PACKAGE` for an app");
        }
        return Capture.of(name, moments);
    }

    private static String whatItIs(Parsed parsed) {
        if (parsed.refusal() != null) {
            return "it holds the device's refusal in place of a dump (" + parsed.refusal() + ")";
        }
        if (!parsed.cuts().isEmpty()) {
            return parsed.cuts().get(0);
        }
        return parsed.firstLine().isEmpty()
                ? "it is empty"
                : "it is not a dump that binderwatch recognises (it starts \"" + parsed.firstLine() + "\")";
    }
}
