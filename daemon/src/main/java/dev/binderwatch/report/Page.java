package dev.binderwatch.report;

import dev.binderwatch.finding.Finding;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the report's templates show, with every figure already in words.
 *
 * @param facts label and value
 * @param live whether the page reloads itself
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
        String policy) {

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
            List<Gap> unmeasured) {}

    /** How full one table is. */
    public record Room(String title, String figures, int percent) {}

    /** One story: its cause, and the findings that follow from it. */
    public record Leak(
            Finding finding,
            String severity,
            String kind,
            Map<String, String> facts,
            @Nullable String chart,
            List<Finding> consequences) {}

    /** An event, and where it stands between the start and the end of the history. */
    public record Moment(String type, String when, String text, double percent) {}

    /** A source that gave nothing. */
    public record Gap(String source, String problem, String fix) {}

    /** Holders on the left, owners on the right. */
    public record Picture(int height, List<Label> holders, List<Label> owners, List<Link> links) {}

    /** A name at a height. */
    public record Label(String text, String title, int y) {}

    /** One edge of the picture. */
    public record Link(String path, String style, String width, String count, int y) {}
}
