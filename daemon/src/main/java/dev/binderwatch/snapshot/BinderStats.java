package dev.binderwatch.snapshot;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The kernel's {@code stats} file.
 *
 * @param byPid with all contexts of a pid added up
 * @param active the global {@code KIND: active N} counters; {@code node} includes dead nodes
 * @param buffers one for each context of a process that has a buffer in use; null if the text has no such rows
 */
public record BinderStats(
        Map<Integer, Counts> byPid,
        Map<String, Integer> active,
        @Nullable List<Buffers> buffers) {
    public BinderStats {
        byPid = Frozen.sorted(byPid);
        active = Frozen.sorted(active);
        buffers = buffers == null ? null : List.copyOf(buffers);
    }

    /** Stats without the rows on transaction buffers. */
    public BinderStats(Map<Integer, Counts> byPid, Map<String, Integer> active) {
        this(byPid, active, null);
    }

    /** The objects a process serves and the handles it holds. */
    public record Counts(int nodes, int refs) {}

    /**
     * The transaction buffer of one process in one context.
     *
     * @param inUse the Parcels in it, whether they wait, are being handled or were never freed
     * @param freeOnewayBytes what is left of the half that oneway calls may use
     */
    public record Buffers(int pid, String context, int inUse, int freeOnewayBytes) {}

    /** Whether it has all that is needed to tell unfreed Parcels from queued calls. */
    public boolean tellsBuffers() {
        return buffers != null && activeTransactions() != null;
    }

    /** How many calls are in flight or queued on the whole device; null if the text does not say. */
    public @Nullable Integer activeTransactions() {
        return active.get("transaction");
    }
}
