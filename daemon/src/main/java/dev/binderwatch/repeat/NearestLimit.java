package dev.binderwatch.repeat;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.registry.Registry;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The table that a leak fills first. */
record NearestLimit(Resource resource, int used, int limit) {
    static Optional<NearestLimit> of(Suspect leak, RoundTable table, Limits limits) {
        return tables(leak, table, limits).entrySet().stream()
                .flatMap(filled -> Stream.ofNullable(limits.of(filled.getKey()))
                        .map(limit -> new NearestLimit(filled.getKey(), filled.getValue(), limit)))
                .min(Comparator.comparingInt(nearest -> nearest.limit - nearest.used));
    }

    /** What each table that the leak adds to holds now. */
    private static Map<Resource, Integer> tables(Suspect leak, RoundTable table, Limits limits) {
        Map<Resource, Integer> used = new EnumMap<>(Resource.class);
        RoundReading last = table.last();
        int own = leak.main.series().last().value();
        int globals = fullest(own, last, leak.holder(), Metric.GLOBAL_REFS, Metric.ESTIMATED_GLOBAL_REFS);
        if (isNative(leak.holder(), table)) {
            return used;
        }
        if (leak.holdsProxies()) {
            used.put(Resource.PROXY_MAP, fullest(own, last, leak.holder(), Metric.PROXY_BINDERS, Metric.BINDER_REFS));
            if (limits.proxiesHoldGlobals()) {
                used.put(Resource.GLOBAL_REFS, globals);
            }
            if (uidCanBeKilled(leak, table)) {
                Predicate<SeriesKey> row = key -> key.metric() == Metric.UID_PROXIES && leak.series.contains(key);
                used.put(Resource.UID_PROXIES, Math.max(own, values(last, row).sum()));
            }
            return used;
        }
        SeriesKey main = leak.main.key();
        switch (main.metric()) {
            case CLIENT_CONNECTIONS ->
                used.put(
                        Resource.CONNECTIONS,
                        values(
                                        last,
                                        key -> key.metric() == main.metric()
                                                && key.process().equals(main.process()))
                                .sum());
            case CLIENT_TOTAL_CONNECTIONS -> used.put(Resource.CONNECTIONS, own);
            case REGISTRY_ENTRIES -> {
                used.put(Resource.GLOBAL_REFS, globals);
                Counters.registry(main).map(Registry::cap).ifPresent(cap -> used.put(cap, own));
            }
            case WEAK_GLOBAL_REFS -> used.put(Resource.WEAK_GLOBAL_REFS, own);
            default -> used.put(Resource.GLOBAL_REFS, globals);
        }
        return used;
    }

    /** A daemon that init started has neither a ProxyMap nor JNI tables. */
    private static boolean isNative(String process, RoundTable table) {
        return !process.equals(SYSTEM_SERVER)
                && !table.keys().contains(SeriesKey.of(Metric.LOCAL_BINDERS, process))
                && !JavaApps.hasPackageName(process);
    }

    private static boolean uidCanBeKilled(Suspect leak, RoundTable table) {
        Optional<Integer> uid = leak.series.stream()
                .filter(key -> key.metric() == Metric.UID_PROXIES)
                .map(key -> Integer.valueOf(key.subject()))
                .findFirst()
                .or(() -> Optional.ofNullable(leak.culprit).map(table::uidOf));
        return leak.holder().equals(SYSTEM_SERVER) && uid.isPresent() && !Objects.equals(uid.get(), Limits.SYSTEM_UID);
    }

    private static int fullest(int atLeast, RoundReading reading, String process, Metric one, Metric other) {
        return values(
                        reading,
                        key -> (key.metric() == one || key.metric() == other)
                                && key.process().equals(process))
                .reduce(atLeast, Math::max);
    }

    private static IntStream values(RoundReading reading, Predicate<SeriesKey> wanted) {
        return reading.counts().stream()
                .filter(count -> wanted.test(count.key()))
                .mapToInt(RoundReading.Count::value);
    }

    int roundsLeft(double perRound) {
        return (int) Math.ceil(Math.max(0, limit - used) / perRound);
    }

    boolean near() {
        return used >= limit * Limits.NEAR;
    }
}
