package dev.binderwatch.bench.diagnosis;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.baseline.SavedCounter;
import dev.binderwatch.baseline.SavedRun;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.LeakType;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.text.Units;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What a lab would write itself: fail a night in which a counter's floor rose by more than {@code times} its largest rise
 * in earlier nights, plus a margin. The rise is from the first hour's floor to the last hour's.
 */
record PlainRule(double times, int margin) {
    private static final double HOUR = 3_600;

    static List<PlainRule> all() {
        return DoubleStream.of(1, 1.25, 1.5, 2, 3)
                .boxed()
                .flatMap(times -> IntStream.of(0, 25, 50, 100, 150, 200, 300, 400, 600, 900, 1_200, 1_800)
                        .mapToObj(margin -> new PlainRule(times, margin)))
                .toList();
    }

    /** One counter's rise in a night, and its largest in the nights before. */
    record Rise(int tonight, int largestBefore) {}

    /** Of the counters that binderwatch judges too. */
    static List<Rise> rises(Night night, List<Night> before) {
        Map<SeriesKey, Integer> largest = new HashMap<>();
        before.forEach(earlier -> rises(earlier.saved()).forEach((key, rise) -> largest.merge(key, rise, Math::max)));
        return rises(night.saved()).entrySet().stream()
                .filter(rise -> largest.containsKey(rise.getKey()))
                .map(rise -> new Rise(rise.getValue(), Math.max(0, requireNonNull(largest.get(rise.getKey())))))
                .toList();
    }

    private static Map<SeriesKey, Integer> rises(SavedRun run) {
        Map<SeriesKey, Integer> rises = new HashMap<>();
        for (SavedCounter counter : run.counters()) {
            LeakType leak = Counters.leak(counter.key());
            SavedFloor floor = counter.over(run.seconds());
            Integer first = floor.lowest(0, HOUR);
            Integer last = floor.lowest(run.seconds() - HOUR, run.seconds());
            if (leak != null && leak.load() != null && first != null && last != null) {
                rises.put(counter.key(), last - first);
            }
        }
        return rises;
    }

    boolean fails(List<Rise> rises) {
        return rises.stream().anyMatch(rise -> rise.tonight > times * rise.largestBefore + margin);
    }

    @Override
    public String toString() {
        return Units.decimal(times) + " × largest + " + Units.number(margin);
    }
}
