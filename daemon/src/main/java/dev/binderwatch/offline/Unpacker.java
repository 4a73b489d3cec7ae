package dev.binderwatch.offline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.binderwatch.calls.CallDump;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import dev.binderwatch.text.ZipStream;
import dev.binderwatch.transcript.TranscriptFile;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/** Reads one file, whatever it is wrapped in, by its content and never by its name. It gives a capture for each device. */
final class Unpacker {
    static final long MAX_FILE_BYTES = 2_000_000_000L;
    static final long MAX_UNPACKED_BYTES = 4_000_000_000L;

    /** Real dumps pack to between a tenth and a fiftieth. Deflate's best, on one repeated byte, is a thousandth. */
    private static final int MAX_RATIO = 600;

    private static final long RATIO_CHECKED_FROM = 100_000_000;
    private static final int MAX_NESTING = 3;
    private static final int MAX_ENTRIES = 20_000;

    private final Consumer<String> warnings;
    private final Consumer<CallDump> calls;
    private final BoundedInputStream raw;
    private long unpacked;

    private Unpacker(InputStream in, Consumer<String> warnings, Consumer<CallDump> calls) throws IOException {
        this.raw = BoundedInputStream.builder().setInputStream(in).get();
        this.warnings = warnings;
        this.calls = calls;
    }

    static List<Capture> read(Path file, Consumer<String> warnings, Consumer<CallDump> calls) throws IOException {
        if (Files.size(file) > MAX_FILE_BYTES) {
            throw new UserError("it is larger than " + Units.size(MAX_FILE_BYTES)
                    + ", which no bugreport or heap dump is. Check that it is the right file.");
        }
        try (InputStream in = Files.newInputStream(file)) {
            Unpacker unpacker = new Unpacker(in, warnings, calls);
            return unpacker.read(file.toString(), unpacker.limited(unpacker.raw), isOnDisk(file) ? file : null, 0);
        }
    }

    static List<Capture> read(String name, InputStream in, Consumer<String> warnings, Consumer<CallDump> calls)
            throws IOException {
        Unpacker unpacker = new Unpacker(in, warnings, calls);
        return unpacker.read(name, unpacker.limited(unpacker.raw), null, 0);
    }

    private static boolean isOnDisk(Path file) {
        return Files.isRegularFile(file) && file.getFileSystem().equals(FileSystems.getDefault());
    }

    /** Whether a file inside a zipped or unzipped bugreport is one that must not be read as the present state. */
    static boolean isAttachment(String path) {
        String slashed = "/" + path.replace('\\', '/');
        boolean tombstone = slashed.contains("/tombstones/");
        return slashed.contains("/.")
                || slashed.endsWith("_hashed")
                || ExportedBug.isDescription(slashed)
                || (!tombstone
                        && Stream.of("/FS/", "/proto/", "/lshal-debug/", "/__MACOSX/")
                                .anyMatch(slashed::contains));
    }

    private List<Capture> read(String name, InputStream stream, @Nullable Path file, int depth) throws IOException {
        InputStream in = new BufferedInputStream(stream);
        byte[] start = PlainFile.head(in);
        if (TranscriptFile.recognises(start)) {
            return DoctorFile.read(name, in, warnings);
        }
        String head = new String(start, ISO_8859_1);
        boolean gzip = head.startsWith("\u001f\u008b");
        if (gzip || ZipStream.recognises(head)) {
            if (depth == MAX_NESTING) {
                throw new UserError("its archives are nested more than " + MAX_NESTING + " deep. Unpack it first.");
            }
            try (InputStream shielded = CloseShieldInputStream.wrap(in);
                    InputStream opened = gzip ? new GZIPInputStream(shielded, 1 << 16) : new ZipStream(shielded)) {
                return opened instanceof ZipStream zip
                        ? readZip(name, zip, depth + 1)
                        : read(name, limited(opened), null, depth + 1);
            } catch (EOFException e) {
                throw new UserError("the archive is damaged (it ends early). Copy or pack it again.", e);
            } catch (ZipException e) {
                throw new UserError("the archive is damaged (" + UserError.reason(e) + "). Copy or pack it again.", e);
            }
        }
        return List.of(PlainFile.read(name, in, file, warnings, calls));
    }

    private List<Capture> readZip(String name, ZipStream zip, int depth) throws IOException {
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
                    parts.addAll(readEntry(name + "!" + entry.getName(), content, depth));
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
            throw new Unrecognised(
                    entries == 0
                            ? "the zip is empty"
                            : "none of the files in it is a dump or a log that binderwatch recognises");
        }
        parts.sort(Comparator.comparing(Capture::source, Inputs::numerically));
        return Capture.ofEachDevice(name, parts);
    }

    /** A bugreport's zip holds many files that are no dumps; those are not worth a warning each. */
    private List<Capture> readEntry(String name, InputStream content, int depth) throws IOException {
        try {
            return read(name, content, null, depth);
        } catch (Unrecognised e) {
            return List.of();
        }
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
