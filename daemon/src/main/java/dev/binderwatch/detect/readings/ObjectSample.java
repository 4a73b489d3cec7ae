package dev.binderwatch.detect.readings;

import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.NodeIds;
import dev.binderwatch.snapshot.ServiceRecords;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A sample of the objects that were there when a series was last seen leaking. Leaked objects stay for good. If these
 * are replaced while the count stays level, the rise was a cache that filled up.
 *
 * @param size the objects that the sample stands for
 * @param lasting whether the sample before this one outlived its reading, so that identities mean something here
 */
public record ObjectSample(List<Integer> sample, int size, boolean lasting) {
    private static final int SAMPLE = 32;

    static ObjectSample of(NodeIds members, @Nullable ObjectSample before) {
        int count = Math.min(SAMPLE, members.size());
        return new ObjectSample(
                IntStream.range(0, count)
                        .mapToObj(i -> members.get((int) ((long) i * members.size() / count)))
                        .toList(),
                members.size(),
                before != null && before.survivors(members) > before.size / 2.0);
    }

    double survivors(NodeIds members) {
        return (double) size * sample.stream().filter(members::contains).count() / Math.max(1, sample.size());
    }

    /** The identities behind a series in this poll, or null if it has none. An edge's are among its owner's nodes. */
    static @Nullable NodeIds members(SeriesKey key, Observation poll) {
        ServiceRecords services = poll.snapshot().services();
        BinderGraph.Proc proc;
        return switch (key.metric()) {
            case EDGE_REFS -> (proc = proc(key.subject(), poll)) == null ? null : proc.nodes();
            case BINDER_DEAD_REFS -> (proc = proc(key.process(), poll)) == null ? null : proc.deadRefs();
            case CLIENT_CONNECTIONS -> {
                List<ConnectionRecord> all = services == null ? null : services.connections();
                yield all == null
                        ? null
                        : NodeIds.of(all.stream()
                                .filter(connection -> connection.service().equals(key.subject())
                                        && key.process().equals(connection.clientProcess()))
                                .mapToInt(connection -> connection.hash().hashCode())
                                .toArray());
            }
            default -> null;
        };
    }

    private static BinderGraph.@Nullable Proc proc(String process, Observation poll) {
        BinderGraph graph = poll.snapshot().graph();
        Integer pid = poll.identities().pidOf(process);
        return graph == null || pid == null ? null : graph.byPid().get(pid);
    }
}
