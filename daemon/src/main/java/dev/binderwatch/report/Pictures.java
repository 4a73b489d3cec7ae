package dev.binderwatch.report;

import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Graph;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Lays out who holds whom. */
final class Pictures {
    private static final int ROW = 30;
    private static final int MAX_NAME = 36;

    private Pictures() {}

    /** Each edge has a row of its own on the right, so that its count stands beside its owner. */
    static Page.Picture of(Graph graph) {
        Map<String, List<Graph.Edge>> byHolder = graph.edges().stream()
                .collect(Collectors.groupingBy(Graph.Edge::holder, LinkedHashMap::new, Collectors.toList()));
        double largest = graph.edges().stream().mapToInt(Graph.Edge::refs).max().orElse(1);
        List<Page.Label> holders = new ArrayList<>();
        List<Page.Label> owners = new ArrayList<>();
        List<Page.Link> links = new ArrayList<>();
        byHolder.forEach((holder, edges) -> {
            int from = ROW + owners.size() * ROW + (edges.size() - 1) * ROW / 2;
            holders.add(label(holder, from));
            for (Graph.Edge edge : edges) {
                int to = ROW + owners.size() * ROW;
                owners.add(label(edge.owner() + (edge.dead() ? " (dead)" : ""), to));
                String note = edge.cycle() ? " cycle" : edge.growing() ? " growing" : "";
                String width = String.format(Locale.ROOT, "%.1f", 1 + 9 * Math.sqrt(edge.refs() / largest));
                links.add(new Page.Link(
                        "M280 " + from + "C380 " + from + " 380 " + to + " 480 " + to,
                        note.strip(),
                        width,
                        Units.number(edge.refs()) + note,
                        to));
            }
        });
        return new Page.Picture(ROW * (owners.size() + 1), holders, owners, links);
    }

    /** The same in words, for a narrow screen, and for a reader who cannot see the picture. */
    static List<String> describe(Graph graph) {
        return graph.edges().stream()
                .map(edge -> edge.holder() + " holds " + Units.count(edge.refs(), "object") + " of " + edge.owner()
                        + (edge.growing() ? ", and that grows." : "."))
                .map(Printable::line)
                .toList();
    }

    private static Page.Label label(String name, int y) {
        String text = Printable.line(name);
        return new Page.Label(
                text.length() > MAX_NAME ? "…" + text.substring(text.length() - MAX_NAME + 1) : text, text, y);
    }
}
