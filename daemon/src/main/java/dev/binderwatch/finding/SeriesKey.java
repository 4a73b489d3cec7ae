package dev.binderwatch.finding;

import org.jspecify.annotations.Nullable;

/** Names one series of a device. It holds no pid, so it outlives restarts. A name that does not apply is empty. */
public record SeriesKey(Metric metric, String process, String subject) implements Comparable<SeriesKey> {
    public static SeriesKey of(Metric metric, String process) {
        return new SeriesKey(metric, process, "");
    }

    @Override
    public int compareTo(SeriesKey other) {
        int order = metric.compareTo(other.metric);
        order = order != 0 ? order : process.compareTo(other.process);
        return order != 0 ? order : subject.compareTo(other.subject);
    }

    /** Written out, because a poll looks up thousands of keys and a record's own methods are slow until fully compiled. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SeriesKey key
                && metric == key.metric
                && process.equals(key.process)
                && subject.equals(key.subject);
    }

    @Override
    public int hashCode() {
        return (metric.hashCode() * 31 + process.hashCode()) * 31 + subject.hashCode();
    }
}
