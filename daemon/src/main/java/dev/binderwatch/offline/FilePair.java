package dev.binderwatch.offline;

import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Printable;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Two saved moments of one device, read for a diff.
 *
 * @param seconds from the first to the second, if both tell their time
 */
public record FilePair(Side before, Side after, @Nullable Double seconds, List<String> warnings) {
    /** Android lists the top 10 interfaces in a log, and the top 50 in a dump. */
    private static final Set<Integer> CUT_HISTOGRAMS = Set.of(10, 50);

    /** One of the two. Dumps that are visibly cut are left out, since their missing entries would seem to vanish. */
    public record Side(String source, Snapshot snapshot, Readings readings) {
        /** The counts, and a heap dump's global references by class. */
        public Map<SeriesKey, Integer> values() {
            Map<SeriesKey, Integer> values = new HashMap<>(readings.values());
            if (snapshot.heap() != null) {
                snapshot.heap()
                        .globalRootClasses()
                        .forEach((name, count) -> values.put(new SeriesKey(Metric.GLOBAL_REFS, "", name), count));
            }
            return values;
        }

        /** Whether it would list this count if it were above zero. */
        public boolean listsAll(SeriesKey key) {
            if (key.metric() == Metric.GLOBAL_REFS && key.process().isEmpty()) {
                return snapshot.heap() != null;
            }
            boolean topOnly = key.metric() == Metric.INTERFACE_PROXIES
                    && snapshot.proxies() != null
                    && CUT_HISTOGRAMS.contains(snapshot.proxies().byInterface().size());
            return readings.covers(key) && !topOnly;
        }
    }

    public static FilePair read(Path before, Path after, InputStream stdin) {
        List<String> warnings = new ArrayList<>();
        Inputs inputs = new Inputs(stdin, warning -> warnings.add(Printable.line(warning)));
        return of(inputs.last(before), inputs.last(after), warnings);
    }

    static FilePair of(Capture first, Capture second, List<String> ofReading) {
        List<String> warnings = new ArrayList<>(ofReading);
        // One diagnosis reads both, so that the second knows the owners that have died since the first.
        Diagnosis diagnosis = new Diagnosis(Analysis.DEVICE, Rules.DEFAULTS);
        Side earlier = side(first, diagnosis);
        Side later = side(second, diagnosis);
        Double seconds = secondsBetween(first, second);
        if (diagnosis.reboots() > 0 || (seconds != null && seconds < 0)) {
            warnings.add("The device rebooted between the two, or they are given in the wrong order.");
        } else if (diagnosis.systemServerRestarts() > 0) {
            warnings.add("system_server restarted between the two, so every record and connection is a new one.");
        }
        return new FilePair(earlier, later, seconds, List.copyOf(warnings));
    }

    private static Side side(Capture capture, Diagnosis diagnosis) {
        return new Side(
                capture.source(),
                capture.whole(),
                diagnosis.observe(capture.whole(), Instant.EPOCH).readings());
    }

    private static @Nullable Double secondsBetween(Capture first, Capture second) {
        if (first.takenAt() != null && second.takenAt() != null) {
            return (double) (second.takenAt() - first.takenAt());
        }
        Double from = first.snapshot().uptimeSeconds();
        Double to = second.snapshot().uptimeSeconds();
        return from == null || to == null || to < from ? null : Double.valueOf(to - from);
    }
}
