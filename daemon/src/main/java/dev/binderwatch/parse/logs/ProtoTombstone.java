package dev.binderwatch.parse.logs;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A tombstone in the protobuf form of Android 12 and later: {@code tombstone_NN.pb}, or what an app gets from
 * {@code ApplicationExitInfo.getTraceInputStream}. It is turned into the lines of a text tombstone, so that both forms
 * have one reader. The field numbers are those of debuggerd's tombstone.proto.
 */
public final class ProtoTombstone {
    private static final int FINGERPRINT = 2;
    private static final int TIMESTAMP = 4;
    private static final int PID = 5;
    private static final int TID = 6;
    private static final int COMMAND_LINE = 9;
    private static final int SIGNAL = 10;
    private static final int ABORT_MESSAGE = 14;
    private static final int THREADS = 16;
    private static final int LOG_BUFFERS = 18;
    private static final int OPEN_FDS = 19;

    /** Real ones have up to a few megabytes. */
    private static final int MAX_BYTES = 100_000_000;

    private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d[ T]\\d\\d:");
    private static final String LEVELS = "VVVDIWEF";

    /**
     * The same tombstone as text.
     *
     * @param whole false if the file ends early or is damaged; the text then has what came before
     */
    public record Text(String lines, boolean whole) {}

    private record Message(UnknownFieldSet fields, boolean whole) {
        /** Keeps the fields that stand before any damage. */
        static Message of(ByteString bytes) {
            UnknownFieldSet.Builder fields = UnknownFieldSet.newBuilder();
            try {
                fields.mergeFrom(bytes.newCodedInput());
                return new Message(fields.build(), true);
            } catch (IOException e) {
                return new Message(fields.build(), false);
            }
        }

        long number(int field) {
            List<Long> values = fields.getField(field).getVarintList();
            return values.isEmpty() ? 0 : values.get(0);
        }

        String string(int field) {
            List<ByteString> values = fields.getField(field).getLengthDelimitedList();
            return values.isEmpty() ? "" : values.get(0).toStringUtf8();
        }

        List<Message> nested(int field) {
            return fields.getField(field).getLengthDelimitedList().stream()
                    .map(Message::of)
                    .toList();
        }
    }

    private ProtoTombstone() {}

    /** The format has no magic number, so it is known by its first fields. The architecture is left out for 32-bit ARM. */
    public static boolean recognises(byte[] head) {
        if (head.length == 0 || (head[0] != 0x08 && head[0] != 0x12)) {
            return false;
        }
        Message start = Message.of(ByteString.copyFrom(head));
        return !start.string(FINGERPRINT).isEmpty()
                && DATE.matcher(start.string(TIMESTAMP)).lookingAt();
    }

    public static Text read(InputStream in) throws IOException {
        Message tombstone = Message.of(ByteString.copyFrom(in.readNBytes(MAX_BYTES)));
        List<String> lines = new ArrayList<>();
        lines.add("*** ".repeat(16));
        String process = tombstone.string(COMMAND_LINE);
        lines.add("pid: " + tombstone.number(PID) + ", tid: " + tombstone.number(TID) + " >>> "
                + (process.isBlank() ? "<unknown>" : process) + " <<<");
        tombstone
                .nested(SIGNAL)
                .forEach(signal -> lines.add("signal " + signal.number(1) + " (" + signal.string(2) + ")"));
        if (!tombstone.string(ABORT_MESSAGE).isEmpty()) {
            lines.add("Abort message: '" + tombstone.string(ABORT_MESSAGE) + "'");
        }
        lines.add("backtrace:");
        tombstone.nested(THREADS).stream()
                .filter(entry -> entry.number(1) == tombstone.number(TID))
                .flatMap(entry -> entry.nested(2).stream())
                .flatMap(thread -> thread.nested(4).stream())
                .forEach(frame -> lines.add("#00 pc " + Long.toHexString(frame.number(1)) + " " + frame.string(6) + " ("
                        + frame.string(4) + ")"));
        lines.add(OpenFiles.HEADING);
        tombstone.nested(OPEN_FDS).forEach(fd -> lines.add("fd " + fd.number(1) + ": " + fd.string(2)));
        tombstone.nested(LOG_BUFFERS).stream()
                .flatMap(buffer -> buffer.nested(2).stream())
                .forEach(logged -> logged.string(6).lines().forEach(line -> lines.add(logPrefix(logged) + line)));
        return new Text(String.join("\n", lines) + "\n", tombstone.whole());
    }

    private static String logPrefix(Message logged) {
        char level = LEVELS.charAt(Math.floorMod(logged.number(4), LEVELS.length()));
        return logged.string(1) + " " + logged.number(2) + " " + logged.number(3) + " " + level + " " + logged.string(5)
                + ": ";
    }
}
