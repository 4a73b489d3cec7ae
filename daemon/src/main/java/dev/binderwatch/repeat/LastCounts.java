package dev.binderwatch.repeat;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.leak.Apps;
import dev.binderwatch.leak.Count;
import dev.binderwatch.leak.Counts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The counts after the last round, from which the room in each table is read. */
final class LastCounts implements Counts {
    private final RoundReading last;
    private final Identities identities = new Identities();
    private final Limits limits;
    private final Map<SeriesKey, Reading> counts = new TreeMap<>();

    private record Reading(SeriesKey key, int value, double lastTime) implements Count {}

    LastCounts(RoundTable table, Rules rules) {
        last = table.last();
        for (RoundReading reading : table.readings()) {
            List<ProcessInfo> processes = List.copyOf(reading.processes().values());
            identities.learn(
                    Snapshot.builder()
                            .buildInfo(reading.build())
                            .processes(processes.isEmpty() ? null : ProcessTable.of(processes))
                            .build(),
                    reading.deviceSeconds());
        }
        limits = new Limits(rules, identities.build());
        last.counts().forEach(count -> counts.put(count.key(), new Reading(count.key(), count.value(), now())));
    }

    @Override
    public @Nullable Count count(SeriesKey series) {
        return counts.get(series);
    }

    @Override
    public Collection<? extends Count> counts() {
        return counts.values();
    }

    @Override
    public boolean wasRead(Metric metric) {
        return last.complete().contains(metric);
    }

    @Override
    public double now() {
        return last.deviceSeconds();
    }

    @Override
    public Limits limits() {
        return limits;
    }

    @Override
    public Apps apps() {
        return identities;
    }
}
