package dev.binderwatch.run;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.text.Names;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The last value of each series that the metrics show, until it has gone or is stale. */
final class LatestReadings {
    /** A value is stale when this many reads of its source were due and none came. */
    private static final int MISSED_READS = 3;

    private static final long GRACE_NANOS = Duration.ofSeconds(2).toNanos();

    private static final Set<Metric> TRACED =
            EnumSet.of(Metric.GLOBAL_REFS, Metric.WEAK_GLOBAL_REFS, Metric.TRACED_PROXIES);

    private final Config config;
    private final Map<SeriesKey, Reading> readings = new HashMap<>();

    /** No reading is stale before this time, so that most calls of {@link #expire} need not look at any. */
    private long firstStaleAt = System.nanoTime();

    /** {@code attempts} is how often its source had been asked when it came. */
    private record Reading(int value, long attempts, long staleAt) {}

    LatestReadings(Config config) {
        this.config = config;
    }

    /** {@code pollNanos} is how long polls take to come, which on a slow device is longer than the interval. */
    void add(Readings newer, List<SourceHealth> sources, long now, long pollNanos) {
        firstStaleAt = now;
        Map<Metric, Long> attempts = new EnumMap<>(Metric.class);
        Map<Metric, Long> staleAt = new EnumMap<>(Metric.class);
        for (Metric metric : Metric.values()) {
            Cadence source = source(metric);
            long polls = (long) MISSED_READS * Math.max(1, config.every(source));
            staleAt.put(metric, now + GRACE_NANOS + Math.min(Long.MAX_VALUE / 4 / polls, pollNanos) * polls);
            Long asked = attemptsIfWorking(sources, source);
            if (asked != null) {
                attempts.put(metric, asked);
            }
        }
        boolean tracing = attemptsIfWorking(sources, Cadence.JNI_COUNTERS) != null;
        readings.keySet().removeIf(newer::lacks);
        // A working source may be read less often than its cadence says, and a table that writes no counter has not
        // moved.
        readings.replaceAll((key, reading) -> {
            Long asked = attempts.get(key.metric());
            boolean current = (tracing && TRACED.contains(key.metric()))
                    || (asked != null && asked - reading.attempts() < MISSED_READS);
            return current
                    ? new Reading(reading.value(), reading.attempts(), staleAt.getOrDefault(key.metric(), now))
                    : reading;
        });
        newer.values().forEach((key, value) -> {
            if (Counters.of(key).export() != null) {
                readings.put(
                        key,
                        new Reading(
                                value,
                                attempts.getOrDefault(key.metric(), 0L),
                                staleAt.getOrDefault(key.metric(), now)));
            }
        });
    }

    private static @Nullable Long attemptsIfWorking(List<SourceHealth> sources, Cadence source) {
        String name = Names.of(source);
        return sources.stream()
                .filter(health -> health.outcome() == SourceHealth.Outcome.OK
                        && health.name().equals(name))
                .map(SourceHealth::attempts)
                .findFirst()
                .orElse(null);
    }

    private Cadence source(Metric metric) {
        Cadence source = Names.parse(Cadence.class, Counters.of(metric).source());
        // The kernel's state has all the counts of its stats.
        return source == Cadence.BINDER_STATS && config.every(source) == 0 ? Cadence.BINDER_STATE : source;
    }

    /** Drops what is stale, and returns whether anything was. */
    boolean expire(long now) {
        if (now - firstStaleAt < 0) {
            return false;
        }
        boolean any = readings.values().removeIf(reading -> now - reading.staleAt() > 0);
        firstStaleAt = now
                + readings.values().stream()
                        .mapToLong(reading -> reading.staleAt() - now)
                        .min()
                        .orElse(0);
        return any;
    }

    void clear() {
        readings.clear();
    }

    Readings current() {
        Map<SeriesKey, Integer> values = new HashMap<>();
        readings.forEach((key, reading) -> values.put(key, reading.value()));
        return new Readings(Set.of(), values, Set.of());
    }
}
