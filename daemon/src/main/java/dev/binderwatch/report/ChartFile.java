package dev.binderwatch.report;

import dev.binderwatch.text.Units;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * A finding's main counter laid out for chartFile.jte: a picture with no script, which a bug tracker can show.
 *
 * @param limit null if it is far above the data
 */
@API(status = API.Status.INTERNAL)
public record ChartFile(
        String title,
        String description,
        String path,
        List<Tick> times,
        List<Tick> counts,
        @Nullable Tick limit,
        List<Tick> events) {
    public static final int WIDTH = 760;
    public static final int HEIGHT = 240;

    private static final int TICKS = 4;
    private static final int MAX_EVENTS = 12;
    private static final int LIMIT_SHOWN_WITHIN = 5;
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("MMM d HH:mm 'UTC'", Locale.ENGLISH).withZone(ZoneOffset.UTC);

    /** A label at a place along one axis. */
    public record Tick(int at, String text) {}

    static ChartFile of(Plot plot) {
        Plot.Line line = plot.series().get(0);
        int highest = Outline.highest(line.values());
        Integer stated = plot.forecast() == null ? null : plot.forecast().limit();
        Integer limit = stated != null && stated < (long) LIMIT_SHOWN_WITHIN * highest ? stated : null;
        long step = tickStep(Math.max(highest, limit == null ? 0 : limit));
        double top = (double) step * TICKS;
        double span = plot.toSeconds() - plot.fromSeconds();
        return new ChartFile(
                line.title(),
                plot.description(),
                Outline.path(line.values(), WIDTH, HEIGHT, top),
                IntStream.rangeClosed(0, TICKS)
                        .mapToObj(i -> new Tick(WIDTH * i / TICKS, time(plot, span * i / TICKS)))
                        .toList(),
                IntStream.rangeClosed(0, TICKS)
                        .mapToObj(i -> new Tick(HEIGHT - HEIGHT * i / TICKS, Units.number(step * i)))
                        .toList(),
                limit == null ? null : new Tick((int) (HEIGHT * (1 - limit / top)), "limit " + Units.number(limit)),
                plot.events().stream()
                        .skip(Math.max(0, plot.events().size() - MAX_EVENTS))
                        .map(event -> new Tick(
                                (int) (WIDTH * Math.max(0, event.seconds() - plot.fromSeconds()) / span),
                                time(plot, event.seconds() - plot.fromSeconds()) + ": " + event.text()))
                        .toList());
    }

    /** The smallest number of one significant digit whose ticks reach above the value. */
    private static long tickStep(int value) {
        long least = value / TICKS + 1L;
        long unit = (long) Math.pow(10, Math.floor(Math.log10((double) least)));
        return (least + unit - 1) / unit * unit;
    }

    private static String time(Plot plot, double elapsed) {
        WallClock clock = plot.clock();
        return clock == null || clock.rate() != 1
                ? "+" + Units.duration(elapsed)
                : TIME.format(clock.at(plot.fromSeconds() + elapsed));
    }
}
