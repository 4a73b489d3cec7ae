package dev.binderwatch.growth;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A counter's floor through one run: its lowest value in each of some equal steps of time.
 *
 * @param seconds the length of the run
 * @param steps null where the counter did not exist or was not read
 */
public record SavedFloor(double seconds, List<@Nullable Integer> steps) {
    /** Four for each block of the test, so that a run can be judged from a quarter of this one's length on. */
    public static final int STEPS = 4 * Fit.FINE;

    public double stepSeconds() {
        return seconds / steps.size();
    }

    /** The lowest value between two times since the run began, to the nearest step; null if there is none. */
    public @Nullable Integer lowest(double from, double to) {
        int first = (int) Math.round(from / stepSeconds());
        int end = Math.min(steps.size(), Math.max(first + 1, (int) Math.round(to / stepSeconds())));
        Integer lowest = null;
        for (int i = first; i < end; i++) {
            Integer value = steps.get(i);
            lowest = value != null && (lowest == null || value < lowest) ? value : lowest;
        }
        return lowest;
    }

    /** As readings, in seconds since the run began. */
    public Series series() {
        Series series = new Series();
        for (int i = 0; i <= steps.size(); i++) {
            Integer value = steps.get(Math.min(i, steps.size() - 1));
            if (value != null) {
                series.add(i * stepSeconds(), value);
            }
        }
        return series;
    }
}
