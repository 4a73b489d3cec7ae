package dev.binderwatch.parse;

import dev.binderwatch.parse.logs.LoggedCount;
import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * The dumps of a saved text that were taken together. A script that appends its dumps to one file leaves many.
 *
 * @param realtimeSeconds the time since boot, where meminfo's header gives it
 * @param logged the counts that its log gave over time, of which the last is part of this moment
 */
@API(status = API.Status.INTERNAL)
public record Moment(Parsed parsed, @Nullable Double realtimeSeconds, List<LoggedCount> logged) {

    public Moment(Parsed parsed, @Nullable Double realtimeSeconds) {
        this(parsed, realtimeSeconds, List.of());
    }

    /** Whether both hold a reading of the same thing, so that joining them would lose one. */
    public static boolean overlap(Snapshot one, Snapshot other) {
        return Stream.<Function<Snapshot, @Nullable Object>>of(
                                Snapshot::uptimeSeconds,
                                Snapshot::serviceList,
                                Snapshot::stats,
                                Snapshot::services,
                                Snapshot::proxies)
                        .anyMatch(part -> part.apply(one) != null && part.apply(other) != null)
                || !Collections.disjoint(keys(one), keys(other));
    }

    /** A name for each reading that a snapshot can hold several of. */
    private static Set<String> keys(Snapshot snapshot) {
        Set<String> keys = new HashSet<>(snapshot.registries().keySet());
        snapshot.objects().keySet().forEach(pid -> keys.add("meminfo " + pid));
        snapshot.globals().keySet().forEach(pid -> keys.add("globals " + pid));
        snapshot.descriptors().forEach((pid, descriptors) -> {
            keys.add((descriptors.tableSize() != null ? "status " : "fd ") + pid);
        });
        BinderGraph graph = snapshot.graph();
        if (graph != null && graph.whole()) {
            keys.add("state");
        } else if (graph != null) {
            graph.byPid().keySet().forEach(pid -> keys.add("proc " + pid));
        } else if (snapshot.transactions() != null && snapshot.transactions().whole()) {
            keys.add("transactions");
        }
        return keys;
    }
}
