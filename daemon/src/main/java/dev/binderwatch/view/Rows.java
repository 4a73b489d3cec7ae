package dev.binderwatch.view;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.store.DeviceHistory;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The rows that the views of counts share. */
final class Rows {
    private static final int SPARK_STEPS = 16;

    /**
     * One series.
     *
     * @param growth how far its floor has risen in the stretch of time asked for
     * @param spark its floor over that time
     */
    record Row(String name, @Nullable String detail, int value, int growth, List<@Nullable Integer> spark) {}

    private final DeviceHistory device;
    private final double since;
    private final Map<Metric, Double> starts = new EnumMap<>(Metric.class);

    Rows(DeviceHistory device, double since) {
        this.device = device;
        this.since = since;
    }

    private double start(Metric metric) {
        return starts.computeIfAbsent(
                metric, unused -> Math.max(since, requireNonNullElse(device.firstRead(metric), since)));
    }

    /** Floors are compared, not single readings, so that a tooth of garbage at either end does not count. */
    int growth(SeriesKey key) {
        double from = start(key.metric());
        double edge = Math.min((device.lastSeconds() - from) / 12, 2 * 3_600);
        Integer before = device.lowest(key, from, from + edge);
        // A process may start or be watched later, and a registry be read later: these did not grow from nothing.
        boolean mayStartLate = Counters.of(key).names() == Counter.Names.HOLDER
                || Counters.registry(key).isPresent();
        if (before == null && mayStartLate) {
            before = device.lowest(key, from, device.lastSeconds());
        }
        return requireNonNullElse(device.lowest(key, device.lastSeconds() - edge, device.lastSeconds()), 0)
                - requireNonNullElse(before, 0);
    }

    List<Row> of(
            Map<SeriesKey, Integer> values,
            boolean byGrowth,
            int limit,
            Function<SeriesKey, String> name,
            Function<SeriesKey, @Nullable String> detail) {
        Map<SeriesKey, Integer> growths = new HashMap<>();
        Comparator<SeriesKey> largest = Comparator.comparingInt(key -> -requireNonNull(values.get(key)));
        Comparator<SeriesKey> fastest = Comparator.comparingInt(key -> -growths.computeIfAbsent(key, this::growth));
        return values.keySet().stream()
                .sorted((byGrowth ? fastest.thenComparing(largest) : largest).thenComparing(Comparator.naturalOrder()))
                .limit(limit)
                .map(key -> new Row(
                        name.apply(key),
                        detail.apply(key),
                        requireNonNull(values.get(key)),
                        growths.computeIfAbsent(key, this::growth),
                        spark(key)))
                .toList();
    }

    private List<@Nullable Integer> spark(SeriesKey key) {
        double from = start(key.metric());
        double step = (device.lastSeconds() - from) / SPARK_STEPS;
        List<@Nullable Integer> floor = new ArrayList<>();
        for (int i = 1; i <= SPARK_STEPS; i++) {
            floor.add(device.lowest(key, from + i * step - Math.min(step, 2 * 3_600), from + i * step));
        }
        return floor;
    }
}
