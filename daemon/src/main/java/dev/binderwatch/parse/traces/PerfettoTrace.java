package dev.binderwatch.parse.traces;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.WireFormat;
import dev.binderwatch.text.Units;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.TimeUnit;
import java.util.zip.InflaterInputStream;

/** Decodes the few fields of a Perfetto trace that hold counters, process names and how the session went, one packet at a time. */
final class PerfettoTrace {
    private static final int MAX_PACKET_BYTES = 32_000_000;
    /** Of all packets, once inflated. */
    private static final long MAX_TOTAL_BYTES = 4_000_000_000L;

    private static final int MAX_TEXT_BYTES = 256;
    private static final ByteString COUNTER_PREFIX = ByteString.copyFromUtf8("C|");

    // Tags of the fields in perfetto_trace.proto, as MESSAGE_FIELD.
    private static final int TRACE_PACKET = 1 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int PACKET_FTRACE_EVENTS = 1 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int PACKET_PROCESS_TREE = 2 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int PACKET_TIMESTAMP = 8 << 3 | WireFormat.WIRETYPE_VARINT;
    private static final int PACKET_TRACE_CONFIG = 33 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int PACKET_FTRACE_STATS = 34 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int PACKET_TRACE_STATS = 35 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int PACKET_SERVICE_EVENT = 69 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int PACKET_COMPRESSED_PACKETS = 50 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int BUNDLE_EVENT = 2 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int EVENT_TIMESTAMP = 1 << 3 | WireFormat.WIRETYPE_VARINT;
    private static final int EVENT_PRINT = 3 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int PRINT_BUF = 2 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int TREE_PROCESSES = 1 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int PROCESS_PID = 1 << 3 | WireFormat.WIRETYPE_VARINT;
    private static final int PROCESS_CMDLINE = 3 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int CONFIG_DURATION_MS = 3 << 3 | WireFormat.WIRETYPE_VARINT;
    private static final int STATS_BUFFER = 1 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    private static final int BUFFER_CHUNKS_OVERWRITTEN = 3 << 3 | WireFormat.WIRETYPE_VARINT;
    private static final int SERVICE_TRACING_STARTED = 2 << 3 | WireFormat.WIRETYPE_VARINT;
    private static final int SERVICE_TRACING_DISABLED = 5 << 3 | WireFormat.WIRETYPE_VARINT;

    /** The timer that ends a session is coarser than the timestamps. */
    private static final long TIMER_SLACK_MILLIS = 10;

    private final CounterEvents events;
    private long totalBytes;
    private boolean hasReader;
    private boolean wrapped;
    private long plannedMillis;
    private long startedNanos;
    private long disabledNanos;

    /** Reads one message, up to the stream's limit. */
    private interface Message {
        void read(CodedInputStream in) throws IOException;
    }

    PerfettoTrace(CounterEvents events) {
        this.events = events;
    }

    /** A trace has no magic number, and starts with the byte of a line feed; so its first packet is tried. */
    static boolean startsIn(byte[] head) {
        boolean binary = false;
        for (byte value : head) {
            binary |= value >= 0 && value < ' ' && "\t\n\r\f\033".indexOf(value) < 0;
        }
        try {
            CodedInputStream in = CodedInputStream.newInstance(head);
            int size = binary && in.readTag() == TRACE_PACKET ? in.readRawVarint32() : 0;
            if (size <= 0 || size > MAX_PACKET_BYTES) {
                return false;
            }
            if (size > head.length - in.getTotalBytesRead()) {
                return WireFormat.getTagWireType(in.readTag()) <= WireFormat.WIRETYPE_LENGTH_DELIMITED;
            }
            CodedInputStream.newInstance(in.readRawBytes(size)).skipMessage();
            return in.isAtEnd() || in.readTag() == TRACE_PACKET;
        } catch (IOException e) {
            return false;
        }
    }

    /** The events before a fault have been passed on when it throws. */
    void read(InputStream trace) throws IOException {
        packets(trace, false);
    }

    /** What the packets that were read say of their session. */
    Traces.Recording recording() {
        long millis = TimeUnit.NANOSECONDS.toMillis(disabledNanos - startedNanos);
        boolean timed = startedNanos > 0 && disabledNanos > 0;
        return new Traces.Recording(hasReader, wrapped, timed && millis + TIMER_SLACK_MILLIS < plannedMillis);
    }

    private void packets(InputStream stream, boolean inflated) throws IOException {
        CodedInputStream in = CodedInputStream.newInstance(stream);
        for (int tag; (tag = in.readTag()) != 0; in.resetSizeCounter()) {
            if (tag != TRACE_PACKET) {
                throw new InvalidProtocolBufferException("something other than a packet follows");
            }
            int size = in.readRawVarint32();
            totalBytes += size + 2L;
            if (size < 0 || size > MAX_PACKET_BYTES) {
                throw new Traces.OverLimit("a packet is larger than " + Units.size(MAX_PACKET_BYTES));
            }
            if (totalBytes > MAX_TOTAL_BYTES) {
                throw new Traces.OverLimit("its packets hold more than " + Units.size(MAX_TOTAL_BYTES));
            }
            packet(CodedInputStream.newInstance(in.readRawBytes(size)), inflated);
        }
    }

    private void packet(CodedInputStream in, boolean inflated) throws IOException {
        long nanos = 0;
        int serviceEvent = 0;
        for (int tag; (tag = in.readTag()) != 0; ) {
            switch (tag) {
                case PACKET_TIMESTAMP -> nanos = in.readUInt64();
                case PACKET_SERVICE_EVENT ->
                    serviceEvent = in.readBytes().newCodedInput().readTag();
                case PACKET_TRACE_CONFIG -> nested(in, config -> plannedMillis = number(config, CONFIG_DURATION_MS));
                case PACKET_TRACE_STATS -> nested(in, stats -> each(stats, STATS_BUFFER, this::bufferStats));
                case PACKET_FTRACE_STATS -> {
                    hasReader = true;
                    skip(in, tag);
                }
                case PACKET_FTRACE_EVENTS -> nested(in, bundle -> each(bundle, BUNDLE_EVENT, this::event));
                case PACKET_PROCESS_TREE -> nested(in, tree -> each(tree, TREE_PROCESSES, this::process));
                case PACKET_COMPRESSED_PACKETS -> {
                    if (inflated) {
                        throw new Traces.OverLimit("compressed packets hold compressed packets");
                    }
                    try (InputStream more = new InflaterInputStream(new ByteArrayInputStream(in.readByteArray()))) {
                        packets(more, true);
                    }
                }
                default -> skip(in, tag);
            }
        }
        startedNanos = serviceEvent == SERVICE_TRACING_STARTED ? nanos : startedNanos;
        disabledNanos = serviceEvent == SERVICE_TRACING_DISABLED ? nanos : disabledNanos;
    }

    private void bufferStats(CodedInputStream in) throws IOException {
        wrapped |= number(in, BUFFER_CHUNKS_OVERWRITTEN) > 0;
    }

    private void event(CodedInputStream in) throws IOException {
        hasReader = true;
        long nanos = CounterEvents.NO_TIME;
        ByteString text = ByteString.EMPTY;
        for (int tag; (tag = in.readTag()) != 0; ) {
            switch (tag) {
                case EVENT_TIMESTAMP -> nanos = in.readUInt64();
                case EVENT_PRINT -> text = printed(in.readBytes().newCodedInput());
                default -> skip(in, tag);
            }
        }
        if (text.startsWith(COUNTER_PREFIX) && text.size() <= MAX_TEXT_BYTES) {
            events.add(nanos, text.toStringUtf8());
        }
    }

    private static ByteString printed(CodedInputStream in) throws IOException {
        for (int tag; (tag = in.readTag()) != 0; skip(in, tag)) {
            if (tag == PRINT_BUF) {
                return in.readBytes();
            }
        }
        return ByteString.EMPTY;
    }

    private void process(CodedInputStream in) throws IOException {
        int pid = -1;
        String name = "";
        for (int tag; (tag = in.readTag()) != 0; ) {
            if (tag == PROCESS_PID) {
                pid = in.readInt32();
            } else if (tag == PROCESS_CMDLINE && name.isEmpty()) {
                ByteString word = in.readBytes();
                name = word.substring(0, Math.min(word.size(), MAX_TEXT_BYTES)).toStringUtf8();
            } else {
                skip(in, tag);
            }
        }
        if (pid > 0 && !name.isEmpty()) {
            events.name(pid, name);
        }
    }

    /** Reads a message for one of its numbers, which is 0 if it is absent. */
    private static long number(CodedInputStream in, int wanted) throws IOException {
        long value = 0;
        for (int tag; (tag = in.readTag()) != 0; ) {
            if (tag == wanted) {
                value = in.readUInt64();
            } else {
                skip(in, tag);
            }
        }
        return value;
    }

    private static void each(CodedInputStream in, int wanted, Message message) throws IOException {
        for (int tag; (tag = in.readTag()) != 0; ) {
            if (tag == wanted) {
                nested(in, message);
            } else {
                skip(in, tag);
            }
        }
    }

    private static void nested(CodedInputStream in, Message message) throws IOException {
        int outer = in.pushLimit(in.readRawVarint32());
        message.read(in);
        in.popLimit(outer);
    }

    private static void skip(CodedInputStream in, int tag) throws IOException {
        if (WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_START_GROUP || !in.skipField(tag)) {
            throw new InvalidProtocolBufferException("Perfetto writes no groups");
        }
    }
}
