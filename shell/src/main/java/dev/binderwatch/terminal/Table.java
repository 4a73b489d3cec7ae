package dev.binderwatch.terminal;

import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Columns that fit the screen: the widest give way first, and lose their middle, since names differ at both ends. */
public final class Table {
    private static final int GAP = 2;
    private static final int NARROWEST = 8;

    private final List<Boolean> rightAligned;
    private final List<List<Cell>> rows = new ArrayList<>();

    /** Text in a style. */
    public record Cell(String text, Style style) {}

    /** A heading that starts with {@code >} is of a column of figures. */
    public Table(String... headings) {
        rightAligned =
                Stream.of(headings).map(heading -> heading.startsWith(">")).toList();
        rows.add(Stream.of(headings)
                .map(heading -> new Cell(heading.replace(">", ""), Style.DIM))
                .toList());
    }

    /** Takes cells, whole numbers, null for what is not known, and anything else as text. */
    public Table row(@Nullable Object... values) {
        List<Cell> cells = new ArrayList<>();
        for (Object value : values) {
            Cell cell = value instanceof Cell styled
                    ? styled
                    : new Cell(
                            value == null
                                    ? "-"
                                    : value instanceof Number number
                                            ? Units.number(number.longValue())
                                            : value.toString(),
                            Style.PLAIN);
            cells.add(new Cell(Printable.line(cell.text()), cell.style()));
        }
        rows.add(cells);
        return this;
    }

    /** Prints the table, or the sentence if it has no rows. */
    public void print(Screen screen, String ifEmpty) {
        if (rows.size() == 1) {
            screen.note(ifEmpty);
            return;
        }
        int[] widths = widths(screen.width() - 1);
        for (List<Cell> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < widths.length; i++) {
                if (widths[i] > 0) {
                    String text = shorten(row.get(i).text(), widths[i]);
                    String padding = " ".repeat(widths[i] - Screen.columns(text));
                    String painted = screen.paint(row.get(i).style(), text);
                    line.append(rightAligned.get(i) ? padding + painted : painted + padding)
                            .append(" ".repeat(GAP));
                }
            }
            screen.painted(line.toString());
        }
    }

    private int[] widths(int available) {
        int[] widths = new int[rightAligned.size()];
        for (int i = 0; i < widths.length; i++) {
            int column = i;
            boolean empty = rows.stream()
                    .skip(1)
                    .map(row -> row.get(column).text())
                    .allMatch(text -> text.isEmpty() || text.equals("-"));
            widths[i] = empty
                    ? 0
                    : rows.stream()
                            .mapToInt(row -> Screen.columns(row.get(column).text()))
                            .max()
                            .orElse(0);
        }
        while (IntStream.of(widths)
                                .filter(width -> width > 0)
                                .map(width -> width + GAP)
                                .sum()
                        - GAP
                > available) {
            Optional<Integer> widest = IntStream.range(0, widths.length)
                    .filter(i -> !rightAligned.get(i) && widths[i] > NARROWEST)
                    .boxed()
                    .max(Comparator.comparingInt(i -> widths[i]));
            if (widest.isPresent()) {
                widths[widest.get()]--;
            } else {
                widths[
                        IntStream.range(0, widths.length)
                                .filter(i -> widths[i] > 0)
                                .max()
                                .orElseThrow()] = 0;
            }
        }
        return widths;
    }

    private static String shorten(String text, int width) {
        int[] points = text.codePoints().toArray();
        String shown = text;
        for (int kept = Math.min(points.length, width) - 1; Screen.columns(shown) > width; kept--) {
            int tail = kept * 2 / 3;
            shown = new String(points, 0, kept - tail) + "…" + new String(points, points.length - tail, tail);
        }
        return shown;
    }
}
