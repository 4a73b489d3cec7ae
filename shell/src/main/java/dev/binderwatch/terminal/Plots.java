package dev.binderwatch.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Charts and sparklines from block characters. */
public final class Plots {
    private static final String BLOCKS = " ▁▂▃▄▅▆▇█";
    private static final int HEIGHT = 8;
    private static final int WIDEST = 72;

    /** A change smaller than this is drawn small, so that noise does not look like a leak. */
    private static final int SMALLEST_RANGE = 24;

    private Plots() {}

    private static List<@Nullable Integer> numbers(JsonNode array) {
        List<@Nullable Integer> values = new ArrayList<>();
        array.forEach(value -> values.add(value.isNull() ? null : Integer.valueOf(value.asInt())));
        return values;
    }

    private static IntSummaryStatistics range(List<@Nullable Integer> values) {
        return values.stream()
                .filter(Objects::nonNull)
                .mapToInt(Integer::intValue)
                .summaryStatistics();
    }

    public static String spark(JsonNode array) {
        List<@Nullable Integer> values = numbers(array);
        IntSummaryStatistics range = range(values);
        double span = Math.max(SMALLEST_RANGE, (double) range.getMax() - range.getMin());
        return values.stream()
                .map(value -> value == null
                        ? " "
                        : String.valueOf(BLOCKS.charAt(1 + (int) Math.round((value - range.getMin()) * 7 / span))))
                .collect(Collectors.joining());
    }

    /** Draws the JSON of a {@code view.Chart}. */
    public static void chart(Screen screen, JsonNode chart) {
        screen.heading(chart.path("title").asText());
        List<@Nullable Integer> steps = numbers(chart.path("high"));
        IntSummaryStatistics range = range(steps);
        if (range.getCount() == 0) {
            screen.note("No readings in this stretch of time.");
            return;
        }
        int bottom = range.getMin();
        int top = Math.max(range.getMax(), bottom + SMALLEST_RANGE);
        int margin = Units.number(top).length();
        int width = Math.max(1, Math.min(WIDEST, screen.width() - margin - 3));
        for (int row = HEIGHT - 1; row >= 0; row--) {
            StringBuilder bars = new StringBuilder();
            for (int column = 0; column < width; column++) {
                int from = column * steps.size() / width;
                IntSummaryStatistics here =
                        range(steps.subList(from, Math.max(from + 1, (column + 1) * steps.size() / width)));
                long eighths = here.getCount() == 0
                        ? 0
                        : 1 + (here.getMax() - (long) bottom) * (8 * HEIGHT - 1) / (top - bottom);
                bars.append(BLOCKS.charAt((int) Math.max(0, Math.min(8, eighths - 8L * row))));
            }
            String label = row == HEIGHT - 1 ? Units.number(top) : row == 0 ? Units.number(bottom) : "";
            screen.painted(screen.paint(Style.DIM, " ".repeat(margin - label.length()) + label + " │")
                    + screen.paint(Style.BLUE, bars.toString()));
        }
        String start = "-"
                + Units.duration(chart.path("to_seconds").asDouble()
                        - chart.path("from_seconds").asDouble());
        screen.painted(screen.paint(
                Style.DIM,
                " ".repeat(margin + 2) + start + " ".repeat(Math.max(1, width - start.length() - 3)) + "now"));
    }
}
