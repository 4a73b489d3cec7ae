package dev.binderwatch.transcript;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import dev.binderwatch.text.ZipStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;

/** A transcript as a zip: an index, then each command's output as a file that {@code analyze} also reads alone. */
public final class TranscriptFile {
    public static final String INDEX = "transcript.json";

    private static final int FORMAT = 1;
    private static final int FIRST_NAME_OFFSET = 30;
    private static final int MAX_BYTES = 500_000_000;
    private static final int MAX_FILES = 20_000;
    private static final String MEND = ". Save it again with `binderwatch doctor --save FILE.zip`.";

    /** The word that tells a command from the others. The leftmost counts. */
    private static final Pattern SUBJECT =
            Pattern.compile("dumpsys(?: -t \\d+)?(?: activity)? ([a-z-]+)|/(uptime|stats|state|tombstones)\\b"
                    + "|\\b(perfetto|logcat|debuggerd|packages|getprop(?!.*perfetto)|service|date|ps|id)\\b");

    private record Index(int format, List<Listed> devices) {}

    private record Listed(String name, List<Row> commands) {}

    private record Row(
            String file,
            String command,
            Exchange.End end,
            @Nullable Integer exitCode,
            long startedMillis,
            long millis) {}

    private TranscriptFile() {}

    /** Whether these are the first bytes of such a file. */
    public static boolean recognises(byte[] head) {
        String start = new String(head, ISO_8859_1);
        return start.startsWith("PK\u0003\u0004") && start.startsWith(INDEX, FIRST_NAME_OFFSET);
    }

    /** Where the output of a device's {@code index}th command stands in the zip. */
    public static String fileName(Transcript.Device device, int index) {
        Matcher subject = SUBJECT.matcher(device.exchanges().get(index).command());
        String word = "shell";
        for (int group = subject.find() ? subject.groupCount() : 0; group > 0; group--) {
            word = subject.group(group) != null ? subject.group(group) : word;
        }
        return String.format(Locale.ROOT, "%s/%03d-%s.txt", device.name(), index + 1, word);
    }

    /** Writes the transcript as it is, and {@code notes} for the reader, by file name. */
    public static void write(Transcript transcript, Map<String, String> notes, OutputStream out) throws IOException {
        Map<String, byte[]> outputs = new LinkedHashMap<>();
        List<Listed> devices = new ArrayList<>();
        for (Transcript.Device device : transcript.devices()) {
            List<Row> rows = new ArrayList<>();
            for (Exchange each : device.exchanges()) {
                String file = fileName(device, rows.size());
                outputs.put(file, each.output());
                rows.add(new Row(
                        file, each.command(), each.end(), each.exitCode(), each.startedMillis(), each.millis()));
            }
            devices.add(new Listed(device.name(), rows));
        }
        Map<String, byte[]> files = new LinkedHashMap<>();
        files.put(INDEX, Json.pretty(new Index(FORMAT, devices)).getBytes(UTF_8));
        notes.forEach((name, text) -> files.put(name, text.getBytes(UTF_8)));
        files.putAll(outputs);
        try (ZipOutputStream zip = new ZipOutputStream(out)) {
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue());
            }
        }
    }

    /** Leaves the stream open. A {@link UserError}'s message follows "Cannot read FILE: ". */
    public static Transcript read(InputStream in) throws IOException {
        Map<String, byte[]> files = unzip(in);
        List<Transcript.Device> devices = new ArrayList<>();
        try {
            Index index = Json.MAPPER.readValue(file(files, INDEX), Index.class);
            if (index.format() > FORMAT) {
                throw new UserError("a later binderwatch saved it, in format " + index.format() + ". Use that one.");
            }
            for (Listed device : index.devices()) {
                devices.add(new Transcript.Device(
                        requireNonNull(device.name()),
                        device.commands().stream()
                                .map(row -> new Exchange(
                                        requireNonNull(row.command()),
                                        file(files, row.file()),
                                        requireNonNull(row.end()),
                                        row.exitCode(),
                                        row.startedMillis(),
                                        row.millis()))
                                .toList()));
            }
        } catch (JsonProcessingException | NullPointerException e) {
            throw new UserError("its " + INDEX + " is damaged" + MEND, e);
        }
        return new Transcript(devices);
    }

    private static byte[] file(Map<String, byte[]> files, String name) {
        byte[] content = files.get(name);
        if (content == null) {
            throw new UserError("it lacks " + name + MEND);
        }
        return content;
    }

    private static Map<String, byte[]> unzip(InputStream in) throws IOException {
        Map<String, byte[]> files = new HashMap<>();
        int room = MAX_BYTES;
        try (ZipStream zip = new ZipStream(CloseShieldInputStream.wrap(in))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                byte[] content = zip.readNBytes(room);
                room -= content.length;
                files.put(entry.getName(), content);
                if (room == 0 || files.size() > MAX_FILES) {
                    throw new UserError("it holds more than " + Units.size(MAX_BYTES) + " or "
                            + Units.count(MAX_FILES, "file") + ". Unpack it and name the files to read.");
                }
            }
        } catch (ZipException | EOFException e) {
            throw new UserError("the archive is cut or damaged (" + UserError.reason(e) + ")" + MEND, e);
        }
        return files;
    }
}
