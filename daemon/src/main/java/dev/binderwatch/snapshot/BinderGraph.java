package dev.binderwatch.snapshot;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The kernel's {@code state} or {@code proc/PID} files, with refs joined to the owners of their nodes and all contexts
 * of a pid added up.
 *
 * @param whole true for {@code state}, which lists every process
 * @param deadNodes null where the text has no place for them: {@code proc/PID} and the Rust driver
 */
public record BinderGraph(boolean whole, @Nullable Integer deadNodes, Map<Integer, Proc> byPid) {
    public BinderGraph {
        byPid = Frozen.sorted(byPid);
    }

    /**
     * One process.
     *
     * @param nodes the living objects it serves
     * @param refs every handle it holds: live, dead and unjoined
     * @param refsByOwner its live handles by the pid that serves the object
     * @param deadRefs the nodes it holds whose owner has died
     * @param unjoinedRefs the live nodes it holds whose owner the text does not list
     */
    public record Proc(
            NodeIds nodes, int refs, Map<Integer, Integer> refsByOwner, NodeIds deadRefs, NodeIds unjoinedRefs) {
        public Proc {
            refsByOwner = Frozen.sorted(refsByOwner);
        }
    }

    public int nodeCount() {
        return byPid.values().stream().mapToInt(proc -> proc.nodes().size()).sum();
    }

    public int refCount() {
        return byPid.values().stream().mapToInt(Proc::refs).sum();
    }

    public int deadRefCount() {
        return byPid.values().stream().mapToInt(proc -> proc.deadRefs().size()).sum();
    }
}
