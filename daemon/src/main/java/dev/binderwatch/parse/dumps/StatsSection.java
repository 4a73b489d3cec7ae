package dev.binderwatch.parse.dumps;

import com.google.common.math.IntMath;
import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The kernel's {@code stats} file, whole or filtered down to its counts. */
final class StatsSection implements Section {
    private static final String FREE_ONEWAY = "free async space ";
    private static final String RUST_FREE_ONEWAY = "free oneway space: ";
    private static final String RUST_IN_FLIGHT = "outstanding transactions: ";
    private static final String BUFFERS = "buffers: ";

    private final Map<Integer, BinderStats.Counts> byPid = new HashMap<>();
    private final UnknownRow unknown = new UnknownRow();
    private final Map<String, Integer> active = new HashMap<>();
    private @Nullable List<BinderStats.Buffers> buffers;
    private int pid = -1;
    private String context = TransactionRows.DEFAULT_CONTEXT;
    private int freeOnewayBytes = -1;
    private int nodes = -1;
    private int blocks;
    private boolean blockOpen;
    private boolean blockLost;

    @Override
    public Source source() {
        return Source.BINDER_STATS;
    }

    @Override
    public boolean accept(Line line) {
        if (GraphSection.pidOf(line) >= 0) {
            blockLost |= blockOpen;
            blockOpen = true;
            pid = GraphSection.pidOf(line);
            context = TransactionRows.DEFAULT_CONTEXT;
            freeOnewayBytes = -1;
            nodes = -1;
            blocks++;
        } else if (pid < 0) {
            int count = line.intAfter(": active ");
            if (count >= 0) {
                active.put(line.text(0, line.indexOf(':', 0)), count);
            }
        } else if (line.startsWith(TransactionRows.CONTEXT)) {
            context = TransactionRows.contextOf(line);
        } else if (line.startsWith(FREE_ONEWAY)) {
            freeOnewayBytes = line.intAt(FREE_ONEWAY.length());
        } else if (line.startsWith(RUST_FREE_ONEWAY)) {
            freeOnewayBytes = line.intAt(RUST_FREE_ONEWAY.length());
        } else if (line.startsWith("free ") && line.indexOf("space", 0) >= 0) {
            unknown.note(line);
        } else if (line.startsWith(RUST_IN_FLIGHT)) {
            // That driver has no total for the device.
            active.merge("transaction", Math.max(0, line.intAt(RUST_IN_FLIGHT.length())), IntMath::saturatedAdd);
        } else if (line.startsWith(BUFFERS) && line.terminated() && freeOnewayBytes >= 0) {
            addBuffers(line.intAt(BUFFERS.length()));
        } else if (line.startsWith("nodes: ")) {
            nodes = line.intAt(6);
        } else if (line.startsWith("refs: ")
                && nodes >= 0
                && line.intAt(5) >= 0
                && (line.terminated() || line.indexOf(" s ", 0) >= 0)) {
            byPid.merge(
                    pid,
                    new BinderStats.Counts(nodes, line.intAt(5)),
                    (a, b) -> new BinderStats.Counts(a.nodes() + b.nodes(), a.refs() + b.refs()));
            blockOpen = false;
        }
        return true;
    }

    private void addBuffers(int inUse) {
        buffers = buffers == null ? new ArrayList<>() : buffers;
        if (inUse > 0) {
            buffers.add(new BinderStats.Buffers(pid, context, inUse, freeOnewayBytes));
        }
    }

    @Override
    public @Nullable String unknownRow() {
        return unknown.first();
    }

    @Override
    public @Nullable Snapshot result() {
        return byPid.isEmpty()
                ? null
                : Snapshot.builder()
                        .stats(new BinderStats(byPid, active, buffers))
                        .build();
    }

    @Override
    public @Nullable String cut() {
        return blockOpen || blockLost ? "a process has no counts" : null;
    }

    @Override
    public @Nullable String likelyCut() {
        int promised = active.getOrDefault("proc", 0);
        long refs = byPid.values().stream().mapToLong(BinderStats.Counts::refs).sum();
        boolean missing = blocks < promised && (promised - blocks > 2 || refs < active.getOrDefault("ref", 0) * 0.98);
        return missing ? "it lists " + blocks + " of " + promised + " process blocks" : null;
    }
}
