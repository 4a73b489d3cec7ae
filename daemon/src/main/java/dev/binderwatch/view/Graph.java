package dev.binderwatch.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Who holds whose objects. Without the kernel's files it has only the edges of system_server, by uid. */
public record Graph(String device, List<Edge> edges) {
    private static final int EDGES = 40;

    /** {@code growing} and {@code cycle} repeat what an open finding says of the edge. */
    public record Edge(String holder, String owner, int refs, boolean dead, boolean growing, boolean cycle) {}

    static Graph answer(Question question) {
        String process = question.optional("process") == null ? null : question.process();
        return of(question.device(), question.history().findings(), process, question.limit(EDGES));
    }

    /** The growing edges and then the largest, of the whole device or around one process. */
    public static Graph of(DeviceHistory device, List<Finding> findings, @Nullable String process, int limit) {
        List<Finding> open = findings.stream()
                .filter(finding -> finding.device().equals(device.serial())
                        && finding.state() == Finding.State.OPEN
                        && finding.kind() != Kind.NEAR_LIMIT)
                .toList();
        Map<SeriesKey, Integer> values = device.current(Metric.EDGE_REFS);
        values.putAll(device.current(values.isEmpty() ? Metric.UID_PROXIES : Metric.DEAD_EDGE_REFS));
        List<Edge> edges = new ArrayList<>();
        values.forEach((key, refs) -> {
            boolean byUid = key.metric() == Metric.UID_PROXIES;
            boolean dead = key.metric() == Metric.DEAD_EDGE_REFS;
            String holder = byUid ? ProcessInfo.SYSTEM_SERVER : key.process();
            String owner = byUid
                    ? (key.process().isEmpty() ? "uid " + key.subject() : key.process())
                    : key.subject().isEmpty() ? "unknown" : key.subject();
            List<Kind> kinds = open.stream()
                    .filter(finding -> shows(finding, key))
                    .map(Finding::kind)
                    .toList();
            if (process == null || holder.equals(process) || owner.equals(process)) {
                edges.add(new Edge(holder, owner, refs, dead, !kinds.isEmpty(), kinds.contains(Kind.BINDER_CYCLE)));
            }
        });
        return new Graph(
                device.serial(),
                edges.stream()
                        .sorted(Comparator.comparing((Edge edge) -> !edge.growing())
                                .thenComparingInt(edge -> -edge.refs()))
                        .limit(limit)
                        .toList());
    }

    private static boolean shows(Finding finding, SeriesKey key) {
        boolean unseenOwners =
                key.metric() == Metric.DEAD_EDGE_REFS && key.subject().isEmpty() && finding.culprit() == null;
        return finding.series().contains(key)
                || (unseenOwners && finding.series().contains(SeriesKey.of(Metric.BINDER_DEAD_REFS, key.process())));
    }

    /** The graph in Graphviz's language. */
    @JsonProperty
    public String dot() {
        StringBuilder dot = new StringBuilder(
                "digraph " + quote(device)
                        + " {\n  rankdir=LR;\n  node [shape=box, style=rounded, fontname=Helvetica];\n  edge [fontname=Helvetica, color=gray50];\n");
        for (Edge edge : edges) {
            String label =
                    Units.number(edge.refs()) + (edge.cycle() ? " growing, cycle" : edge.growing() ? " growing" : "");
            String marked = edge.growing() ? ", penwidth=3, color=" + (edge.cycle() ? "purple" : "red") : "";
            dot.append("  " + quote(edge.holder()) + " -> " + quote(edge.owner() + (edge.dead() ? " (dead)" : ""))
                    + " [label=" + quote(label) + marked + (edge.dead() ? ", style=dashed" : "") + "];\n");
        }
        return dot.append("}\n").toString();
    }

    private static String quote(String text) {
        return '"' + Printable.line(text).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
}
