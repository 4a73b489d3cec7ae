package dev.binderwatch.snapshot;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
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

    /** The view that both texts give together. A whole graph needs no other; parts are joined to each other. */
    BinderGraph plus(BinderGraph newer) {
        if (whole || newer.whole) {
            return newer.whole ? newer : this;
        }
        Map<Integer, Proc> all = new TreeMap<>(byPid);
        all.putAll(newer.byPid);
        Map<Integer, Proc> joined = new TreeMap<>();
        all.forEach((pid, proc) -> joined.put(pid, join(proc, all)));
        return new BinderGraph(false, null, joined);
    }

    private static Proc join(Proc holder, Map<Integer, Proc> owners) {
        Map<Integer, Integer> byOwner = new TreeMap<>(holder.refsByOwner());
        IntStream.Builder unjoined = IntStream.builder();
        for (int node : holder.unjoinedRefs().toArray()) {
            owners.entrySet().stream()
                    .filter(owner -> owner.getValue().nodes().contains(node))
                    .findFirst()
                    .ifPresentOrElse(owner -> byOwner.merge(owner.getKey(), 1, Integer::sum), () -> unjoined.add(node));
        }
        return new Proc(
                holder.nodes(),
                holder.refs(),
                byOwner,
                holder.deadRefs(),
                NodeIds.of(unjoined.build().toArray()));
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
