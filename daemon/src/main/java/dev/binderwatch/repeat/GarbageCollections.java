package dev.binderwatch.repeat;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** In which rounds a count is free of garbage. */
final class GarbageCollections {
    /** While every app is collected in turn, some are killed before theirs comes: up to one in so many. */
    private static final int APPS_PER_MISS = 30;

    private final List<RoundReading> readings;
    private final boolean[] swept;

    GarbageCollections(List<RoundReading> readings) {
        this.readings = readings;
        Set<String> collectable = new HashSet<>();
        readings.forEach(reading -> reading.counts().stream()
                .filter(count -> count.key().metric() == Metric.LOCAL_BINDERS)
                .forEach(count -> collectable.add(count.key().process())));
        swept = new boolean[readings.size()];
        for (int round = 0; round < swept.length; round++) {
            long missed = readings.get(round).uncollected().stream()
                    .filter(collectable::contains)
                    .count();
            swept[round] = missed <= collectable.size() / APPS_PER_MISS;
        }
    }

    /** A proxy goes when its holder is collected. A Binder goes only when all its holders are, whoever they are. */
    boolean cleared(SeriesKey key, int round) {
        boolean holderCollected = !readings.get(round).uncollected().contains(Counters.holder(key));
        return switch (Counters.inRounds(key)) {
            case EXACT, LEFT_OUT -> true;
            case AFTER_ALL_COLLECT -> holderCollected && swept[round];
            case AFTER_HOLDER_COLLECTS, ROUGHLY -> holderCollected;
        };
    }
}
