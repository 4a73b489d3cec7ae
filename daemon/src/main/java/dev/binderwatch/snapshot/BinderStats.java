package dev.binderwatch.snapshot;

import java.util.Map;

/**
 * The kernel's {@code stats} file, with all contexts of a pid added up.
 *
 * @param active the global {@code KIND: active N} counters; {@code node} includes dead nodes
 */
public record BinderStats(Map<Integer, Counts> byPid, Map<String, Integer> active) {
    public BinderStats {
        byPid = Frozen.sorted(byPid);
        active = Frozen.sorted(active);
    }

    /** The objects a process serves and the handles it holds. */
    public record Counts(int nodes, int refs) {}
}
