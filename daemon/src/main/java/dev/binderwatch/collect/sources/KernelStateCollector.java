package dev.binderwatch.collect.sources;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.BinderStats;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToIntFunction;

/** Who holds whose objects. Where the kernel cannot build the whole state, the largest processes are read one by one. */
public final class KernelStateCollector extends KernelCollector {
    private static final int LARGEST = 4;

    @Override
    public Cadence cadence() {
        return Cadence.BINDER_STATE;
    }

    @Override
    public void collect(Visit visit) throws CollectionFailure {
        String dir = requireNonNull(visit.profile.binderDir());
        try {
            read(visit, "binder-state", "cat " + dir + "/state", Source.BINDER_STATE);
        } catch (CollectionFailure whole) {
            // An old kernel needs the text in one contiguous buffer, and fails to get one just when a leak is large.
            BinderStats stats = visit.snapshot().stats();
            if (whole.kind() != CollectionFailure.Cause.DISCONNECTED && stats != null) {
                readLargest(visit, dir, stats);
            }
            throw whole;
        }
    }

    private static void readLargest(Visit visit, String dir, BinderStats stats) throws CollectionFailure {
        Set<Integer> pids = new TreeSet<>();
        for (ToIntFunction<BinderStats.Counts> size :
                List.<ToIntFunction<BinderStats.Counts>>of(BinderStats.Counts::refs, BinderStats.Counts::nodes)) {
            stats.byPid().entrySet().stream()
                    .sorted(Comparator.comparingInt(entry -> -size.applyAsInt(entry.getValue())))
                    .limit(LARGEST)
                    .forEach(entry -> pids.add(entry.getKey()));
        }
        for (int pid : pids) {
            try {
                read(visit, "binder-proc-" + pid, "cat " + dir + "/proc/" + pid, Source.BINDER_STATE);
            } catch (CollectionFailure e) {
                // A process may have ended meanwhile. That must hide neither the others nor why the whole failed.
                if (e.kind() == CollectionFailure.Cause.DISCONNECTED || e.kind() == CollectionFailure.Cause.OVERRAN) {
                    throw e;
                }
            }
        }
    }
}
