package dev.binderwatch.finding;

import java.util.Comparator;

/** Names one series of a device. It holds no pid, so it outlives restarts. A name that does not apply is empty. */
public record SeriesKey(Metric metric, String process, String subject) implements Comparable<SeriesKey> {
    private static final Comparator<SeriesKey> ORDER = Comparator.comparing(SeriesKey::metric)
            .thenComparing(SeriesKey::process)
            .thenComparing(SeriesKey::subject);

    public static SeriesKey of(Metric metric, String process) {
        return new SeriesKey(metric, process, "");
    }

    @Override
    public int compareTo(SeriesKey other) {
        return ORDER.compare(this, other);
    }
}
