package dev.binderwatch.report;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A series as an SVG path, for the pictures that need no script. The line breaks where there is no value. */
final class Outline {
    private Outline() {}

    /** Fills a box, from zero at its bottom to the highest value at its top. */
    static String path(List<@Nullable Integer> values, int width, int height) {
        return path(values, width, height, highest(values));
    }

    static String path(List<@Nullable Integer> values, int width, int height, double top) {
        StringBuilder path = new StringBuilder();
        for (int i = 0; i < values.size(); i++) {
            Integer value = values.get(i);
            if (value != null) {
                path.append(String.format(
                        Locale.ROOT,
                        "%s%.1f %.1f",
                        i == 0 || values.get(i - 1) == null ? "M" : "L",
                        width * (i + 1.0) / values.size(),
                        height * (1 - value / Math.max(1, top))));
            }
        }
        return path.toString();
    }

    static int highest(List<@Nullable Integer> values) {
        return values.stream()
                .filter(Objects::nonNull)
                .mapToInt(Integer::intValue)
                .max()
                .orElse(0);
    }
}
