package dev.binderwatch.offline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.calls.CallDump;
import dev.binderwatch.heap.HeapAnalyzer;
import dev.binderwatch.parse.Dumps;
import dev.binderwatch.parse.Moment;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.dumps.Refusals;
import dev.binderwatch.parse.logs.ProtoTombstone;
import dev.binderwatch.parse.traces.Traces;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Encodings;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what is no archive: a heap dump, a trace, or text. */
final class PlainFile {
    static final String EMPTY = "it is empty";

    private static final Pattern BARE_UPTIME = Pattern.compile("(\\d{1,12}(?:\\.\\d+)?)(?:\\s+[\\d.]+)?");

    /** Archives that are not read, by how they start. */
    private static final Map<String, Pattern> OTHER_ARCHIVES = Map.of(
            "7z", Pattern.compile("7z\\xbc\\xaf"),
            "RAR", Pattern.compile("Rar!\\x1a"),
            "tar", Pattern.compile("(?s).{257}ustar[\\x00 ]"),
            "bzip2", Pattern.compile("BZh\\d1AY"),
            ".xz", Pattern.compile("\\xfd7zXZ"),
            "Zstandard", Pattern.compile("\\x28\\xb5\\x2f\\xfd"));

    private PlainFile() {}

    /** The first bytes of a stream that supports marks, which stay to be read. */
    static byte[] head(InputStream in) throws IOException {
        in.mark(Traces.HEAD_BYTES);
        byte[] head = in.readNBytes(Traces.HEAD_BYTES);
        in.reset();
        return head;
    }

    /** {@code file} spares a heap dump its copy, if the stream is that file's content. A dump of calls goes to {@code calls}. */
    static Capture read(
            String name, InputStream in, @Nullable Path file, Consumer<String> warnings, Consumer<CallDump> calls)
            throws IOException {
        byte[] head = head(in);
        if (new String(head, ISO_8859_1).startsWith(HeapAnalyzer.MAGIC)) {
            return readHeap(name, in, file);
        }
        Consumer<String> named = warning -> warnings.accept(name + ": " + warning + ".");
        if (ProtoTombstone.recognises(head)) {
            ProtoTombstone.Text tombstone = ProtoTombstone.read(in);
            if (!tombstone.whole()) {
                named.accept("the tombstone is cut or damaged, and only its start was read");
            }
            return readText(name, new ByteArrayInputStream(tombstone.lines().getBytes(UTF_8)), named);
        }
        if (Traces.recognises(head)) {
            return readTrace(name, in, named);
        }
        refuseOtherArchive(head);
        InputStream text = new BufferedInputStream(Encodings.asUtf8(in));
        byte[] start = head(text);
        if (new String(start, ISO_8859_1)
                                .chars()
                                .filter(c -> c < '\t' || (c > '\r' && c < 0x1b))
                                .count()
                        * 16
                > start.length) {
            throw new Unrecognised(
                    "it is neither text, a Perfetto trace, an hprof, a protobuf tombstone, a gz nor a zip");
        }
        if (CallDump.recognises(new String(start, UTF_8))) {
            CallDump dump = CallDump.read(text);
            dump.problems().forEach(problem -> warnings.accept(name + ": " + problem));
            calls.accept(dump);
            return Capture.of(name, Snapshot.EMPTY, Source.CALLS);
        }
        return Traces.recognises(start) ? readTrace(name, text, named) : readText(name, text, named);
    }

    private static void refuseOtherArchive(byte[] head) {
        String start = new String(head, ISO_8859_1);
        OTHER_ARCHIVES.forEach((kind, magic) -> {
            if (magic.matcher(start).lookingAt()) {
                throw new Unrecognised("it is a " + kind + " archive", "Unpack it first, and give the folder.");
            }
        });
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
            String refusal = parsed.refusal();
            if (refusal != null && !isOneErrorAmongOtherOutput(refusal, start)) {
                throw new Unrecognised("it holds the device's refusal in place of a dump (" + refusal + ")");
            }
            Unrecognised known = parsed.cuts().isEmpty() ? DumpsWithoutCounts.recognise(start) : null;
            if (parsed.firstLine().isEmpty() && parsed.cuts().isEmpty()) {
                throw new Unrecognised(EMPTY);
            }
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

    /** A refused command prints little else: at most the command itself stands above the error, and a prompt below. */
    private static boolean isOneErrorAmongOtherOutput(String refusal, String start) {
        return Refusals.isShellError(refusal)
                && start.lines()
                                .filter(line -> !line.isBlank() && !Refusals.isShellError(line))
                                .count()
                        > 2;
    }

    private static String whatItIs(Parsed parsed) {
        if (!parsed.cuts().isEmpty()) {
            return parsed.cuts().get(0);
        }
        return "it is not a dump that binderwatch recognises (it starts \"" + parsed.firstLine() + "\")";
    }
}
