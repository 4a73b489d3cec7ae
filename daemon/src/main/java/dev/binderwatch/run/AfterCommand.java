package dev.binderwatch.run;

import dev.binderwatch.collect.device.WatchList;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.status.Observed;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the rises that were undecided when the user's command ended. A device that idles afterwards says nothing about the
 * command's load. So such a rise is dropped only if its count comes down again, and the slowest leak that the run can show
 * stays what it was then.
 */
final class AfterCommand {
    /** A rise has come down when no more than this share of it is left. */
    private static final double LEFT_OVER = 0.25;

    private final Map<SeriesKey, Undecided> rises = new LinkedHashMap<>();
    private final @Nullable Double detectablePerHour;
    private final @Nullable ProcessTable processes;

    AfterCommand(Observed atEnd, @Nullable ProcessTable processes) {
        atEnd.undecided().forEach(rise -> rises.put(rise.series(), rise));
        detectablePerHour = atEnd.detectablePerHour();
        this.processes = processes;
    }

    /** Drops the rises that a later poll shows to have come down. Objects that went with a process were not given back. */
    void add(Readings readings, @Nullable ProcessTable now) {
        rises.values()
                .removeIf(rise -> cameDown(rise, readings)
                        && Stream.of(Counters.holder(rise.series()), Counters.owner(rise.series()))
                                .filter(Objects::nonNull)
                                .allMatch(name -> pids(processes, name).equals(pids(now, name))));
    }

    private static boolean cameDown(Undecided rise, Readings readings) {
        Integer value = readings.values().getOrDefault(rise.series(), readings.covers(rise.series()) ? 0 : null);
        return value != null && rise.baseline() != null && value <= rise.baseline() + LEFT_OVER * rise.rise();
    }

    private static List<Integer> pids(@Nullable ProcessTable table, String name) {
        return table == null
                ? List.of()
                : WatchList.running(table, name).stream().map(ProcessInfo::pid).toList();
    }

    /** Those that are undecided now, and those that the command left, which waiting no longer decides. */
    List<Undecided> undecided(List<Undecided> now) {
        Map<SeriesKey, Undecided> all = new LinkedHashMap<>();
        rises.forEach((key, rise) ->
                all.put(key, new Undecided(key, rise.rise(), rise.ratePerHour(), 0, rise.baseline(), rise.limit())));
        now.forEach(rise -> all.put(rise.series(), rise));
        return List.copyOf(all.values());
    }

    @Nullable
    Double detectablePerHour() {
        return detectablePerHour;
    }
}
