package dev.binderwatch.report;

import dev.binderwatch.finding.Finding;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Small parts of the report, with every figure already in words. The record itself, with {@link Aside}, {@link Device},
 * {@link Leak} and {@link Moment}, is how releases up to 0.3.0 described a whole page. It stays for the programs that
 * were built on them; {@link ReportPage} has taken its place.
 */
public record Page(
        String outcome,
        String reason,
        Map<String, String> facts,
        boolean simulated,
        boolean live,
        List<Device> devices,
        List<Leak> leaks,
        String style,
        String script,
        String policy,
        List<Aside> asides) {

    public Page(
            String outcome,
            String reason,
            Map<String, String> facts,
            boolean simulated,
            boolean live,
            List<Device> devices,
            List<Leak> leaks,
            String style,
            String script,
            String policy) {
        this(outcome, reason, facts, simulated, live, devices, leaks, style, script, policy, List.of());
    }

    /** Findings that do not count, under a heading, with the reason. */
    public record Aside(String title, String reason, List<Leak> leaks) {}

    /** One device. */
    public record Device(
            String serial,
            String outcome,
            String reason,
            String description,
            List<Room> rooms,
            Picture picture,
            List<Moment> timeline,
            int earlierMoments,
            List<Gap> unmeasured,
            List<Table> tables,
            List<Tests> tests,
            List<String> baselineCharts) {
        public Device(
                String serial,
                String outcome,
                String reason,
                String description,
                List<Room> rooms,
                Picture picture,
                List<Moment> timeline,
                int earlierMoments,
                List<Gap> unmeasured,
                List<Table> tables) {
            this(
                    serial,
                    outcome,
                    reason,
                    description,
                    rooms,
                    picture,
                    timeline,
                    earlierMoments,
                    unmeasured,
                    tables,
                    List.of(),
                    List.of());
        }

        public Device(
                String serial,
                String outcome,
                String reason,
                String description,
                List<Room> rooms,
                Picture picture,
                List<Moment> timeline,
                int earlierMoments,
                List<Gap> unmeasured) {
            this(serial, outcome, reason, description, rooms, picture, timeline, earlierMoments, unmeasured, List.of());
        }
    }

    /** A table with a heading; {@code columns} may be empty. */
    public record Table(String title, List<String> columns, List<Row> rows) {}

    /** One row, which may start with a badge. */
    public record Row(@Nullable String badge, List<String> cells) {}

    /** How full one table is. */
    public record Room(String title, String figures, int percent) {}

    /** One story: its cause, and the findings that follow from it. {@link FindingCard} has taken its place. */
    public record Leak(
            Finding finding,
            String severity,
            String kind,
            Map<String, String> facts,
            @Nullable String chart,
            List<Finding> consequences) {}

    /** An event, and where it stands between the start and the end of the history. */
    public record Moment(String type, String when, String text, double percent) {}

    /** A class of instrumented tests, and where on the timeline it ran. */
    public record Tests(String name, String when, double fromPercent, double widthPercent) {}

    /** A source that gave nothing. */
    public record Gap(String source, String problem, String fix) {}

    /** Holders on the left, owners on the right. */
    public record Picture(int height, List<Label> holders, List<Label> owners, List<Link> links) {}

    /** A name at a height. */
    public record Label(String text, String title, int y) {}

    /** One edge of the picture. */
    public record Link(String path, String style, String width, String count, int y) {}
}
