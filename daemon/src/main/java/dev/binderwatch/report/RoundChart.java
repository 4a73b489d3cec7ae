package dev.binderwatch.report;

import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Chart;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** One series by round, laid out for the SVG of roundChart.jte. */
@API(status = API.Status.INTERNAL)
public record RoundChart(
        String title, String bottom, String top, int rounds, List<Dot> dots, List<@Nullable Integer> values) {
    private static final int LEFT = 52;
    private static final int WIDTH = 238;
    private static final int BASE = 120;
    private static final int HEIGHT = 110;

    /** A smaller change is drawn small, so that noise does not look like a leak. */
    private static final int SMALLEST_RANGE = 10;

    /** Without the table of values. */
    public RoundChart(String title, String bottom, String top, int rounds, List<Dot> dots) {
        this(title, bottom, top, rounds, dots, List.of());
    }

    /** One reading. */
    public record Dot(int x, int y, String label) {}

    public static RoundChart of(RoundAnalysis.Curve curve) {
        IntSummaryStatistics range = curve.values().stream()
                .filter(Objects::nonNull)
                .mapToInt(Integer::intValue)
                .summaryStatistics();
        int bottom = range.getCount() == 0 ? 0 : range.getMin();
        long span = Math.max(SMALLEST_RANGE, (long) range.getMax() - bottom);
        int rounds = curve.values().size() - 1;
        List<Dot> dots = new ArrayList<>();
        for (int round = 0; round <= rounds; round++) {
            Integer value = curve.values().get(round);
            if (value != null) {
                dots.add(new Dot(
                        LEFT + WIDTH * round / rounds,
                        (int) (BASE - HEIGHT * ((long) value - bottom) / span),
                        "round " + round + ": " + Units.number(value)));
            }
        }
        return new RoundChart(
                Printable.line(Chart.title(curve.key()).replaceFirst("^the ", "")),
                Units.number(bottom),
                Units.number(bottom + span),
                rounds,
                dots,
                curve.values());
    }

    /** What the chart shows, for a reader who cannot see it. */
    public String description() {
        return "Chart of " + title + " by round"
                + (dots.isEmpty()
                        ? "."
                        : ", from " + dots.get(0).label() + " to "
                                + dots.get(dots.size() - 1).label() + ".");
    }

    public String line() {
        return dots.stream().map(dot -> dot.x() + "," + dot.y()).collect(Collectors.joining(" "));
    }
}
