package dev.binderwatch.terminal;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.repeat.HeapGrowth;
import dev.binderwatch.repeat.RoundAnalysis.Curve;
import dev.binderwatch.repeat.RoundAnalysis.RoundFinding;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Summary;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The analysis of rounds as people read it. */
public final class RoundsText {
    private static final int MAX_SURVIVORS = 5;
    private static final int MAX_BARS = 60;

    private RoundsText() {}

    public static void print(Screen screen, RoundsResult result) {
        for (Story story : Story.group(
                result.findings().stream().map(RoundFinding::finding).toList())) {
            FindingText.stories(screen, story.findings(), true);
            result.findings().stream()
                    .filter(leak -> leak.finding().equals(story.cause()))
                    .forEach(leak -> details(screen, leak));
            screen.blank();
        }
        for (RoundsResult.Device device : result.devices()) {
            if (device.heap() != null) {
                heap(screen, device.heap());
            }
        }
        if (result.devices().size() > 1) {
            List<Finding> findings =
                    result.findings().stream().map(RoundFinding::finding).toList();
            VerdictText.print(screen, Summary.of(findings, result.verdict(), Map.of()), result.verdict());
        } else {
            VerdictText.print(screen, result.verdict());
        }
    }

    private static void details(Screen screen, RoundFinding leak) {
        leak.byRound().stream().limit(1).forEach(curve -> screen.wrapped(Style.BLUE, "  By round: ", bars(curve)));
        if (!leak.survivors().isEmpty()) {
            int more = leak.survivors().size() - MAX_SURVIVORS;
            screen.wrapped(
                    Style.PLAIN,
                    "  Survivors: ",
                    leak.survivors().stream()
                                    .limit(MAX_SURVIVORS)
                                    .map(survivor -> survivor.object() + " from round " + survivor.round())
                                    .collect(Collectors.joining(", "))
                            + (more > 0 ? ", and more that --json lists" : ""));
        }
        leak.finding().evidence().forEach(path -> screen.wrapped(Style.DIM, "  Evidence: ", path));
    }

    private static String bars(Curve curve) {
        List<Integer> read = curve.values().stream()
                .filter(Objects::nonNull)
                .map(Objects::requireNonNull)
                .toList();
        int bars = Math.min(MAX_BARS, read.size());
        List<Integer> shown = IntStream.range(0, bars)
                .mapToObj(bar -> read.get(bar * read.size() / bars))
                .toList();
        return Units.number(read.get(0)) + " " + Plots.spark(Json.MAPPER.valueToTree(shown)) + " "
                + Units.number(read.get(read.size() - 1));
    }

    private static void heap(Screen screen, HeapGrowth heap) {
        screen.heading("The heap of " + heap.process() + ", before the first round and after the last");
        changes(screen, "", heap.stubs());
        changes(screen, "proxies in ", heap.fields());
        changes(screen, "held only by a JNI global root: ", heap.orphans());
        changes(screen, "JNI global roots of ", heap.globalRoots());
        if (heap.fields().isEmpty()
                && heap.orphans().isEmpty()
                && heap.globalRoots().isEmpty()) {
            screen.line("  No field holds more proxies, and no class has more JNI global roots.");
        }
        screen.blank();
    }

    private static void changes(Screen screen, String what, List<HeapGrowth.Change> changes) {
        changes.forEach(change -> screen.wrapped(
                Style.PLAIN,
                "  +" + Units.number(change.gain()) + " ",
                what + change.name() + " (" + Units.number(change.before()) + " to " + Units.number(change.after())
                        + ")"));
    }
}
