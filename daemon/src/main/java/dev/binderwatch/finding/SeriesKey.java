package dev.binderwatch.finding;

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
}
