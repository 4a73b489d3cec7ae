package dev.binderwatch.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.store.DeviceHistory;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A series in a fixed number of equal steps, however long its history is.
 *
 * @param low the lowest value in each step, which is the floor; null where the series did not exist
 * @param high the highest value in each step
 */
public record Chart(
        Metric metric,
        String process,
        String subject,
        double fromSeconds,
        double toSeconds,
        List<@Nullable Integer> low,
        List<@Nullable Integer> high) {

    public static Chart of(DeviceHistory device, SeriesKey key, double from, int steps) {
        double to = device.lastSeconds();
        List<DeviceHistory.Point> points = device.points(key, from);
        List<@Nullable Integer> low = new ArrayList<>();
        List<@Nullable Integer> high = new ArrayList<>();
        Integer value = null;
        int next = 0;
        for (int step = 1; step <= steps; step++) {
            double end = step == steps ? Double.MAX_VALUE : from + (to - from) * step / steps;
            Integer least = value;
            Integer most = value;
            for (; next < points.size() && points.get(next).seconds() <= end; next++) {
                value = points.get(next).value();
                if (value != null) {
                    least = least == null ? value : Integer.valueOf(Math.min(least, value));
                    most = most == null ? value : Integer.valueOf(Math.max(most, value));
                }
            }
            low.add(least);
            high.add(most);
        }
        return new Chart(key.metric(), key.process(), key.subject(), from, to, low, high);
    }

    /** The series' name as a reader would say it. */
    @JsonProperty
    public String title() {
        return title(new SeriesKey(metric, process, subject));
    }

    public static String title(SeriesKey key) {
        return Counters.title(key);
    }
}
