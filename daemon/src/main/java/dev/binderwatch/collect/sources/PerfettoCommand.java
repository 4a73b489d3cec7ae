package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.parse.traces.Traces;
import dev.binderwatch.snapshot.Snapshot;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One Perfetto session that records the JNI counters. It has a duration and writes to stdout, so it ends by itself and
 * leaves no file, whatever becomes of the daemon.
 */
public record PerfettoCommand(String ftraceOptions, String traceOptions) {
    /** Prints the properties that an atrace, or a Perfetto session with atrace categories, sets while it runs. */
    static final String TRACING_PROPERTIES =
            "getprop debug.atrace.user_initiated; getprop debug.atrace.tags.enableflags";

    private static final String NOT_ZERO = "^(0x)?0*[1-9a-fA-F][0-9a-fA-F]*$";
    private static final Pattern SET = Pattern.compile(NOT_ZERO, Pattern.MULTILINE);
    private static final int MAX_PROPERTIES_BYTES = 64;

    /** By default the device's reader wakes ten times a second. Beside a test's session, the shorter period holds. */
    private static final int DRAIN_MILLIS = 1_000;

    private static final int ANDROID_15 = 35;
    private static final int NOT_FOUND = 127;

    /**
     * The forms to try, the cheapest first: Perfetto refuses a field that it does not know. The category {@code aidl}
     * also traces every call, so it is asked for only behind the filter, which came with Perfetto 32.
     */
    static List<PerfettoCommand> forms(int sdk) {
        String filter = " print_filter{" + allow("JNI ") + allow("binder_proxies") + "rules{allow:false prefix:\"\"}}";
        return List.of(
                new PerfettoCommand((sdk >= ANDROID_15 ? " atrace_categories:\"aidl\"" : "") + filter, ""),
                new PerfettoCommand("", " compression_type:COMPRESSION_TYPE_DEFLATE"),
                new PerfettoCommand("", ""));
    }

    private static String allow(String counter) {
        return "rules{allow:true atrace_msg{type:\"C\" prefix:\"" + counter + "\"}} ";
    }

    /** The device checks for another tracer itself, so that none can start between the check and the session. */
    String line(Duration duration) {
        String config = "buffers{size_kb:2048} duration_ms:" + duration.toMillis() + traceOptions
                + " data_sources{config{name:\"linux.ftrace\" ftrace_config{ftrace_events:\"ftrace/print\""
                + " drain_period_ms:" + DRAIN_MILLIS + " atrace_categories:\"dalvik\"" + ftraceOptions + "}}}";
        return "{ { " + TRACING_PROPERTIES + "; } | grep -E " + CommandRunner.quote(NOT_ZERO) + " || echo "
                + CommandRunner.quote(config) + " | perfetto --txt -c - -o - 2>/dev/null; }";
    }

    /** Whether this output, of {@link #TRACING_PROPERTIES} or of a session, says that someone else is tracing. */
    static boolean taken(Dump output) {
        return output.length() <= MAX_PROPERTIES_BYTES
                && output.text().chars().allMatch(c -> Character.isLetterOrDigit(c) || c == '\n' || c == '\r')
                && SET.matcher(output.text()).find();
    }

    static CollectionFailure standingBack() {
        return new CollectionFailure(
                Cause.UNAVAILABLE,
                "another atrace or Perfetto session is running (a test's, or another binderwatch's), and the counters wait for its end");
    }

    /** Each counter's last value. The trace itself is never kept: unfiltered, it holds whatever apps wrote to it. */
    static Snapshot counters(Dump output) throws CollectionFailure {
        if (taken(output)) {
            throw standingBack();
        }
        if (output.exitCode() == NOT_FOUND) {
            throw new CollectionFailure(Cause.UNAVAILABLE, "the device has no perfetto");
        }
        if (output.exitCode() != 0) {
            throw new CollectionFailure(Cause.BAD_OUTPUT, "perfetto ended with exit code " + output.exitCode());
        }
        Snapshot.Builder all = Snapshot.builder();
        String fault = output.length() == 0 ? null : decode(output, all);
        if (fault != null) {
            throw new CollectionFailure(Cause.BAD_OUTPUT, fault);
        }
        return all.build();
    }

    private static @Nullable String decode(Dump output, Snapshot.Builder into) {
        try {
            Traces.Result trace = Traces.read(new ByteArrayInputStream(output.bytes()));
            trace.snapshots().forEach(into::add);
            return trace.fault();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
