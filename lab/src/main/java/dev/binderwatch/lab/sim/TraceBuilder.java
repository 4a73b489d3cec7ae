package dev.binderwatch.lab.sim;

import static dev.binderwatch.parse.traces.Protobuf.nested;
import static dev.binderwatch.parse.traces.Protobuf.number;

import com.google.protobuf.ByteString;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.DeflaterOutputStream;

/** Writes a Perfetto trace of ftrace print events. The field numbers are those of perfetto_trace.proto. */
public final class TraceBuilder {
    private static final int TRUSTED_UID = 3;
    private static final int TRACED_UID = 9_999;

    private static final int FTRACE_STATS = 34;

    private ByteString packets = nested(1, number(TRUSTED_UID, TRACED_UID));

    /** A trace whose reader worked, which it shows with a packet of ftrace's statistics. */
    public TraceBuilder() {
        packet(nested(FTRACE_STATS, number(1, 1)));
    }

    public TraceBuilder counter(double seconds, int pid, String name, int value) {
        return print(seconds, pid, "C|" + pid + "|" + name + "|" + value + "\n");
    }

    public TraceBuilder print(double seconds, int pid, String text) {
        ByteString event = number(1, Math.round(seconds * 1e9))
                .concat(number(2, pid))
                .concat(nested(3, nested(2, ByteString.copyFromUtf8(text))));
        return packet(nested(1, nested(2, event)));
    }

    public TraceBuilder process(int pid, String name) {
        return packet(nested(2, nested(1, number(1, pid).concat(nested(3, ByteString.copyFromUtf8(name))))));
    }

    private TraceBuilder packet(ByteString fields) {
        packets = packets.concat(nested(1, fields));
        return this;
    }

    public byte[] bytes() {
        return packets.toByteArray();
    }

    /** The same packets inside one {@code compressed_packets}. */
    public byte[] compressed() throws IOException {
        ByteArrayOutputStream deflated = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(deflated)) {
            packets.writeTo(out);
        }
        return nested(1, nested(50, ByteString.copyFrom(deflated.toByteArray())))
                .toByteArray();
    }
}
