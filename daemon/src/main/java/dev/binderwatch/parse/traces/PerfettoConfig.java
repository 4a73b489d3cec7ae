package dev.binderwatch.parse.traces;

import static dev.binderwatch.parse.traces.Protobuf.nested;
import static dev.binderwatch.parse.traces.Protobuf.number;
import static dev.binderwatch.parse.traces.Protobuf.string;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.util.List;

/**
 * The config of a session that records the counters, in Perfetto's binary form. A perfetto skips the binary fields that
 * it does not know, whereas Android 13's crashes on them in a text config.
 *
 * <p>It sets no drain period, since a test's session that runs beside ours would inherit that and lose events.
 */
public final class PerfettoConfig {
    // The numbers of the fields in perfetto_config.proto, as MESSAGE_FIELD.
    private static final int TRACE_BUFFERS = 1;
    private static final int TRACE_DATA_SOURCES = 2;
    private static final int TRACE_DURATION_MS = 3;
    private static final int TRACE_COMPRESSION_TYPE = 24;
    private static final int BUFFER_SIZE_KB = 1;
    private static final int SOURCE_CONFIG = 1;
    private static final int CONFIG_NAME = 1;
    private static final int CONFIG_FTRACE = 100;
    private static final int FTRACE_EVENTS = 1;
    private static final int FTRACE_ATRACE_CATEGORIES = 2;
    private static final int FTRACE_PRINT_FILTER = 22;
    private static final int FILTER_RULES = 1;
    private static final int RULE_PREFIX = 1;
    private static final int RULE_ALLOW = 2;
    private static final int RULE_ATRACE_MSG = 3;
    private static final int MSG_TYPE = 1;
    private static final int MSG_PREFIX = 2;

    private static final int RING_KB = 2_048;
    private static final int DEFLATE = 1;

    private PerfettoConfig() {}

    public static byte[] encode(Duration duration, List<String> categories) {
        ByteString ftrace = nested(
                CONFIG_FTRACE,
                string(FTRACE_EVENTS, "ftrace/print"),
                ByteString.copyFrom(categories.stream()
                        .map(category -> string(FTRACE_ATRACE_CATEGORIES, category))
                        .toList()),
                nested(FTRACE_PRINT_FILTER, keepCounters("JNI "), keepCounters("binder_proxies"), dropTheRest()));
        return nested(TRACE_BUFFERS, number(BUFFER_SIZE_KB, RING_KB))
                .concat(nested(TRACE_DATA_SOURCES, nested(SOURCE_CONFIG, string(CONFIG_NAME, "linux.ftrace"), ftrace)))
                .concat(number(TRACE_DURATION_MS, duration.toMillis()))
                .concat(number(TRACE_COMPRESSION_TYPE, DEFLATE))
                .toByteArray();
    }

    private static ByteString keepCounters(String prefix) {
        return nested(
                FILTER_RULES,
                number(RULE_ALLOW, 1),
                nested(RULE_ATRACE_MSG, string(MSG_TYPE, "C"), string(MSG_PREFIX, prefix)));
    }

    private static ByteString dropTheRest() {
        return nested(FILTER_RULES, string(RULE_PREFIX, ""), number(RULE_ALLOW, 0));
    }
}
