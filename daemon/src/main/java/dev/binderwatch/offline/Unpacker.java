package dev.binderwatch.offline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.binderwatch.heap.HeapAnalyzer;
import dev.binderwatch.parse.Dumps;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Encodings;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/** Reads one file, whatever it is wrapped in, by its content and never by its name. */
final class Unpacker {
    static final long MAX_FILE_BYTES = 2_000_000_000L;
    static final long MAX_UNPACKED_BYTES = 4_000_000_000L;

    /** Real dumps pack to between a tenth and a fiftieth. Deflate's best, on one repeated byte, is a thousandth. */
    private static final int MAX_RATIO = 600;

    private static final long RATIO_CHECKED_FROM = 100_000_000;
    private static final int MAX_NESTING = 3;
    private static final int MAX_ENTRIES = 20_000;
    private static final int HEAD_BYTES = 4_096;
    private static final Pattern BARE_UPTIME = Pattern.compile("(\\d{1,12}(?:\\.\\d+)?)(?:\\s+[\\d.]+)?");

    private final Consumer<String> warnings;
    private final BoundedInputStream raw;
    private long unpacked;

    /** The content is no dump. In a folder or an archive, that only skips the file. */
    static final class Unrecognised extends UserError {
        private static final long serialVersionUID = 1;

        Unrecognised(String reason) {
            super(reason);
        }
    }

    private Unpacker(InputStream in, Consumer<String> warnings) throws IOException {
        this.raw = BoundedInputStream.builder().setInputStream(in).get();
        this.warnings = warnings;
    }

    static Capture read(Path file, Consumer<String> warnings) throws IOException {
        if (Files.size(file) > MAX_FILE_BYTES) {
            throw new UserError("it is larger than " + Units.size(MAX_FILE_BYTES)
                    + ", which no bugreport or heap dump is. Check that it is the right file.");
        }
        try (InputStream in = Files.newInputStream(file)) {
            Unpacker unpacker = new Unpacker(in, warnings);
            return unpacker.read(
                    file.toString(), unpacker.limited(unpacker.raw), Files.isRegularFile(file) ? file : null, 0);
        }
    }

    static Capture read(String name, InputStream in, Consumer<String> warnings) throws IOException {
        Unpacker unpacker = new Unpacker(in, warnings);
        return unpacker.read(name, unpacker.limited(unpacker.raw), null, 0);
    }

    /** Whether a file inside a zipped or unzipped bugreport is one that must not be read as the present state. */
    static boolean isAttachment(String path) {
        String slashed = "/" + path.replace('\\', '/');
        boolean tombstone = slashed.contains("/tombstones/") && !slashed.endsWith(".pb");
        return slashed.contains("/.")
                || slashed.endsWith("_hashed")
                || (!tombstone
                        && Stream.of("/FS/", "/proto/", "/lshal-debug/", "/__MACOSX/")
                                .anyMatch(slashed::contains));
    }

    private Capture read(String name, InputStream stream, @Nullable Path file, int depth) throws IOException {
        InputStream in = new BufferedInputStream(stream, HEAD_BYTES);
        String head = head(in);
        boolean gzip = head.startsWith("\u001f\u008b");
        if (gzip || head.startsWith("PK\u0003\u0004")) {
            if (depth == MAX_NESTING) {
                throw new UserError("its archives are nested more than " + MAX_NESTING + " deep. Unpack it first.");
            }
            try (InputStream shielded = CloseShieldInputStream.wrap(in);
                    InputStream opened =
                            gzip ? new GZIPInputStream(shielded, 1 << 16) : new ZipInputStream(shielded, ISO_8859_1)) {
                return opened instanceof ZipInputStream zip
                        ? readZip(name, zip, depth + 1)
                        : read(name, limited(opened), null, depth + 1);
            } catch (ZipException | EOFException e) {
                throw new UserError("the archive is damaged (" + UserError.reason(e) + "). Copy or pack it again.", e);
            }
        }
        return head.startsWith(HeapAnalyzer.MAGIC) ? readHeap(name, in, file) : readText(name, in);
    }

    private static String head(InputStream in) throws IOException {
        in.mark(HEAD_BYTES);
        byte[] head = in.readNBytes(HEAD_BYTES / 4);
        in.reset();
        return new String(head, ISO_8859_1);
    }

    private Capture readZip(String name, ZipInputStream zip, int depth) throws IOException {
        List<Capture> parts = new ArrayList<>();
        int entries = 0;
        try {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                if (++entries > MAX_ENTRIES) {
                    throw new UserError("it has more than " + Units.count(MAX_ENTRIES, "file")
                            + ". Unpack it and name the ones to read.");
                }
                InputStream content = limited(CloseShieldInputStream.wrap(zip));
                if (!entry.isDirectory() && !isAttachment(entry.getName())) {
                    readEntry(name + "!" + entry.getName(), content, depth).ifPresent(parts::add);
                }
                content.transferTo(OutputStream.nullOutputStream());
            }
        } catch (EOFException e) {
            if (parts.isEmpty()) {
                throw e;
            }
            warnings.accept(name + ": the archive is cut: it ends early.");
        }
        if (parts.isEmpty()) {
            throw new Unrecognised("it holds no dump that binderwatch knows");
        }
        return Capture.join(name, parts);
    }

    /** A bugreport's zip holds many files that are no dumps; those are not worth a warning each. */
    private Optional<Capture> readEntry(String name, InputStream content, int depth) throws IOException {
        try {
            return Optional.of(read(name, content, null, depth));
        } catch (Unrecognised e) {
            return Optional.empty();
        }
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

    private Capture readText(String name, InputStream in) throws IOException {
        InputStream text = new BufferedInputStream(Encodings.asUtf8(in), HEAD_BYTES);
        String head = head(text);
        if (head.chars().filter(c -> c < '\t' || (c > '\r' && c < 0x1b)).count() * 16 > head.length()) {
            throw new Unrecognised("it is neither text, an hprof, a gz nor a zip");
        }
        Parsed parsed = Dumps.ofFile(text);
        Matcher uptime = BARE_UPTIME.matcher(parsed.firstLine());
        if (parsed.sources().isEmpty() && name.contains("uptime") && uptime.matches()) {
            Snapshot clock = Snapshot.builder()
                    .uptimeSeconds(Double.valueOf(uptime.group(1)))
                    .build();
            return new Capture(name, clock, clock, Set.of(Source.CLOCK), null, false);
        }
        if (parsed.sources().isEmpty()) {
            throw new Unrecognised(whatItIs(parsed));
        }
        parsed.cuts().forEach(cut -> warnings.accept(name + ": " + cut + ". Its counts are too low."));
        if (parsed.sources().equals(Set.of(Source.MEMINFO))
                && parsed.snapshot().objects().isEmpty()
                && parsed.cuts().isEmpty()) {
            warnings.accept(
                    name
                            + ": this meminfo dump has no Objects block: it is cut, of a native process, or taken with --local.");
        }
        return new Capture(
                name,
                parsed.snapshot(),
                parsed.whole(),
                parsed.sources(),
                parsed.takenAt(),
                !parsed.cuts().isEmpty());
    }

    private static String whatItIs(Parsed parsed) {
        if (parsed.refusal() != null) {
            return "it holds the device's refusal in place of a dump (" + parsed.refusal() + ")";
        }
        return parsed.firstLine().isEmpty()
                ? "it is empty"
                : "it is not a dump that binderwatch recognises (it starts \"" + parsed.firstLine() + "\")";
    }

    private InputStream limited(InputStream in) {
        return new ProxyInputStream(in) {
            @Override
            protected void afterRead(int count) {
                unpacked += Math.max(0, count);
                if (unpacked - raw.getCount() > MAX_UNPACKED_BYTES || raw.getCount() > MAX_FILE_BYTES) {
                    throw new UserError("it is larger than " + Units.size(MAX_FILE_BYTES) + ", or unpacks to more than "
                            + Units.size(MAX_UNPACKED_BYTES) + ". Check that it is the right file.");
                }
                if (unpacked > RATIO_CHECKED_FROM && unpacked / MAX_RATIO > raw.getCount()) {
                    throw new UserError("it unpacks to more than " + MAX_RATIO
                            + " times its size, which no real dump does. If it is one, unpack it first.");
                }
            }
        };
    }
}
