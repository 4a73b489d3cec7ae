package dev.binderwatch.repeat;

import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.leak.Leak;
import dev.binderwatch.repeat.RoundAnalysis.Survivor;
import dev.binderwatch.snapshot.NodeIds;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lists the objects of a leak that a counted round made and the last reading still shows. */
final class Survivors {
    /** Enough to find them in a dump. The finding has the count. */
    private static final int MAX_LISTED = 100;

    private Survivors() {}

    /** The oldest first. Empty where the objects have no identity, as in meminfo's counts. */
    static List<Survivor> of(Leak leak, RoundTable table) {
        Map<String, Integer> born = new HashMap<>();
        Set<String> alive = Set.of();
        int firstRead = -1;
        for (int round = 0; round <= table.rounds(); round++) {
            Optional<List<String>> listed = objects(leak, table.readings().get(round));
            if (listed.isPresent()) {
                firstRead = firstRead < 0 ? round : firstRead;
                alive = new LinkedHashSet<>(listed.get());
                born.keySet().retainAll(alive);
                for (String object : alive) {
                    born.putIfAbsent(object, round);
                }
            }
        }
        int baseline = firstRead;
        return alive.stream()
                .map(object -> new Survivor(object, born.getOrDefault(object, baseline)))
                .filter(survivor -> survivor.round() > baseline)
                .sorted(Comparator.comparingInt(Survivor::round))
                .limit(MAX_LISTED)
                .toList();
    }

    /** Each as the device's own dump writes it, so that it can be searched for. Empty if they were not read. */
    private static Optional<List<String>> objects(Leak leak, RoundReading reading) {
        SeriesKey key = leak.rise().series();
        if (leak.kind() == Kind.DEAD_PROXIES) {
            return nodes(reading.deadRefs().get(leak.holder()));
        }
        return switch (key.metric()) {
            case CLIENT_CONNECTIONS ->
                Optional.ofNullable(reading.connections()).map(all -> all.stream()
                        .filter(each -> each.service().equals(key.subject())
                                && each.clientProcess().equals(key.process()))
                        .map(each -> "ConnectionRecord{" + each.hash() + "}")
                        .toList());
            case DESTROYING_RECORDS ->
                Optional.ofNullable(reading.destroying()).map(all -> all.stream()
                        .filter(each -> each.service().equals(key.subject()))
                        .map(each -> "ServiceRecord{" + each.hash() + "}")
                        .toList());
            case EDGE_REFS -> nodes(reading.nodes().get(key.subject()));
            case LOCAL_BINDERS, BINDER_NODES -> nodes(reading.nodes().get(key.process()));
            default -> Optional.empty();
        };
    }

    private static Optional<List<String>> nodes(@Nullable NodeIds ids) {
        return Optional.ofNullable(ids).map(known -> IntStream.of(known.toArray())
                .mapToObj(id -> "node " + id)
                .toList());
    }
}
