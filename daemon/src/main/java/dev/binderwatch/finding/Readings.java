package dev.binderwatch.finding;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The value of each series in one snapshot.
 *
 * @param complete the metrics that were read for the whole device, so that a series missing from them has gone; for
 *     any other metric, a missing series was not read
 * @param ended series of those other metrics whose process has gone
 */
public record Readings(Set<Metric> complete, Map<SeriesKey, Integer> values, Set<SeriesKey> ended) {
    public static final Readings NONE = new Readings(Set.of(), Map.of(), Set.of());

    public Readings {
        complete = Set.copyOf(complete);
        values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    }

    /** Whether a series that had a value before has none any more. */
    public boolean lacks(SeriesKey key) {
        return (complete.contains(key.metric()) || ended.contains(key)) && !values.containsKey(key);
    }

    public Map<SeriesKey, Integer> of(Metric metric) {
        Map<SeriesKey, Integer> found = new TreeMap<>();
        values.forEach((key, value) -> {
            if (key.metric() == metric) {
                found.put(key, value);
            }
        });
        return found;
    }
}
