package dev.binderwatch.detect.readings;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.TraceCounters;
import org.jspecify.annotations.Nullable;

/** Of several processes with one name, says when series should follow another. */
final class SameNameProcesses {
    /** Series move to another process that has twice as many objects and this many more, so that they do not flip. */
    private static final int LEAD = 50;

    private SameNameProcesses() {}

    static boolean outweighs(Snapshot snapshot, int pid, int held) {
        Long own = weight(snapshot, pid);
        Long other = weight(snapshot, held);
        // The kernel lists everyone who has an object. Any other source may just not have spoken of one of them.
        boolean comparable = other != null || snapshot.stats() != null || snapshot.graph() != null;
        return own != null && comparable && own > 2 * requireNonNullElse(other, 0L) + LEAD;
    }

    /** How many objects a process has, by the best source that counts them. */
    private static @Nullable Long weight(Snapshot snapshot, int pid) {
        BinderStats.Counts counts =
                snapshot.stats() == null ? null : snapshot.stats().byPid().get(pid);
        BinderGraph.Proc proc =
                snapshot.graph() == null ? null : snapshot.graph().byPid().get(pid);
        if (counts != null) {
            return (long) counts.refs() + counts.nodes();
        }
        if (proc != null) {
            return (long) proc.refs() + proc.nodes().size();
        }
        ObjectCounts objects = snapshot.objects().get(pid);
        if (objects != null) {
            return (long) objects.proxyBinders() + objects.localBinders() + objects.deathRecipients();
        }
        TraceCounters traced = snapshot.counters().get(pid);
        return traced == null || traced.globals() == null || snapshot.stats() != null
                ? null
                : Long.valueOf(traced.globals());
    }
}
