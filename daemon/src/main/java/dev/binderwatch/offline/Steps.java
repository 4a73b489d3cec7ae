package dev.binderwatch.offline;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.logs.LoggedCount;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The readings that one trace or one log took over time. The last of them is part of the capture that holds these.
 *
 * @param endSeconds for a log, about how long the device had been up at its last reading
 */
record Steps(Source source, List<Step> beforeLast, @Nullable Double endSeconds) {
    static final Steps NONE = new Steps(Source.LOG, List.of(), null);

    record Step(double secondsBeforeLast, Snapshot snapshot) {}

    static Steps ofTrace(List<Snapshot> readings) {
        Double end =
                readings.isEmpty() ? null : readings.get(readings.size() - 1).uptimeSeconds();
        if (end == null) {
            return NONE;
        }
        List<Step> steps = new ArrayList<>();
        for (Snapshot reading : readings.subList(0, readings.size() - 1)) {
            Double uptime = reading.uptimeSeconds();
            if (uptime != null) {
                steps.add(new Step(end - uptime, reading));
            }
        }
        return new Steps(Source.TRACE_COUNTERS, steps, null);
    }

    static Steps ofLog(List<LoggedCount> counts) {
        if (counts.isEmpty()) {
            return NONE;
        }
        double end = counts.get(counts.size() - 1).seconds();
        return new Steps(
                Source.LOG,
                counts.subList(0, counts.size() - 1).stream()
                        .map(count -> new Step(end - count.seconds(), count.snapshot()))
                        .toList(),
                end);
    }

    /** Of two files of one moment, the later one's steps stand. A trace has more counters, so a log never replaces it. */
    Steps or(Steps later) {
        boolean keepsTrace = source == Source.TRACE_COUNTERS && later.source == Source.LOG && !beforeLast.isEmpty();
        return later.beforeLast.isEmpty() || keepsTrace ? this : later;
    }
}
