package dev.binderwatch.parse.traces;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.binderwatch.snapshot.Snapshot;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Reads the JNI and proxy counters in a Perfetto trace or in atrace's text. */
public final class Traces {
    /** How much of a file {@link #recognises} looks at. */
    public static final int HEAD_BYTES = 4_096;

    public static final String WRAPPED = "the trace's ring buffer wrapped, so the counters of its first part are lost";
    public static final String NO_READER =
            "the trace shows no ftrace reader, so it could not have recorded the JNI counters";

    /**
     * What a trace held.
     *
     * @param snapshots in order: one for a short trace, a series for a long one, none if every table was quiet
     * @param events how many counter events there were
     * @param fault why the trace was not read to its end; the snapshots hold what came before
     */
    public record Result(
            List<Snapshot> snapshots, long events, @Nullable String fault, Recording recording) {
        /** Each counter's last value. */
        public Snapshot last() {
            Snapshot.Builder all = Snapshot.builder();
            snapshots.forEach(all::add);
            return all.build();
        }

        public List<String> warnings() {
            List<String> warnings = new ArrayList<>();
            if (fault != null) {
                warnings.add(fault);
            }
            if (recording.wrapped()) {
                warnings.add(WRAPPED);
            }
            if (!recording.hasReader()) {
                warnings.add(NO_READER);
            } else if (snapshots.isEmpty()) {
                warnings.add("the trace holds no JNI counters: they need the atrace category dalvik, Android 13, "
                        + "and a table that changes");
            }
            return warnings;
        }
    }

    /**
     * What a Perfetto trace says of the session that recorded it.
     *
     * @param hasReader whether traced_probes was reading ftrace. Without it, perfetto still writes a trace and exits 0
     * @param wrapped whether the ring buffer overwrote the start of the trace
     * @param endedEarly whether the session was stopped before its duration was over, as SIGTERM does
     */
    public record Recording(boolean hasReader, boolean wrapped, boolean endedEarly) {
        /** For atrace's text, which says nothing of these, and for a trace that could not be read to its end. */
        static final Recording NOTHING_AMISS = new Recording(true, false, false);
    }

    /** A trace that goes past one of the decoder's limits. */
    static final class OverLimit extends IOException {
        private static final long serialVersionUID = 1;

        OverLimit(String message) {
            super(message);
        }
    }

    private Traces() {}

    public static boolean recognises(byte[] head) {
        byte[] start = Arrays.copyOf(head, Math.min(head.length, HEAD_BYTES));
        return PerfettoTrace.startsIn(start) || AtraceText.startsIn(start);
    }

    /** Throws only if the stream itself fails: bad bytes give a result with a fault. */
    public static Result read(InputStream stream) throws IOException {
        PushbackInputStream in = new PushbackInputStream(stream, HEAD_BYTES);
        CounterEvents events = new CounterEvents();
        String fault = null;
        Recording recording = Recording.NOTHING_AMISS;
        try {
            byte[] head = in.readNBytes(HEAD_BYTES);
            in.unread(head);
            if (PerfettoTrace.startsIn(head)) {
                PerfettoTrace trace = new PerfettoTrace(events);
                trace.read(in);
                recording = trace.recording();
            } else if (AtraceText.startsIn(head)) {
                new AtraceText(events).read(head, in);
            } else {
                fault = "it is neither a Perfetto trace nor atrace text";
            }
        } catch (OverLimit e) {
            fault = "the trace was read only in part: " + e.getMessage();
        } catch (InvalidProtocolBufferException | ZipException | EOFException e) {
            fault = "the trace is cut or damaged after " + events.count() + " counter events";
        }
        if (fault == null && events.dropped()) {
            fault = "the trace was read only in part: it has too many counters";
        }
        return new Result(events.snapshots(), events.count(), fault, recording);
    }

    /** A snapshot's counters as atrace text, which {@link #read} takes back. */
    public static String text(Snapshot snapshot) {
        return AtraceText.of(snapshot);
    }
}
