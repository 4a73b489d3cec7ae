package dev.binderwatch.detect.readings;

import dev.binderwatch.growth.Falls;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.growth.Series;
import org.jspecify.annotations.Nullable;

/**
 * Holds a counter's readings from some time on against the rate of a leak that is already known. The growth test asks
 * whether there is a leak at all, and needs much evidence. This asks only whether a known one is going on.
 *
 * <p>It measures the count against a line at half of the leak's rate. A leak that goes on pulls away above that line,
 * and one that has stopped falls behind it.
 */
public final class Progress {
    /** One reading can be a bad one, or a single step of load. */
    private static final int CONFIRMING_READINGS = 2;

    private final Series series;
    private final int last;

    Progress(Series series) {
        this.series = series;
        last = series.size() - 1;
    }

    public int readings() {
        return series.size();
    }

    public int first() {
        return series.value(0);
    }

    public double seconds() {
        return last < 0 ? 0 : series.lastTime() - series.time(0);
    }

    /** When it stopped keeping up with the rate, if it has fallen further behind than its pauses and garbage explain. */
    public @Nullable Double stoppedAt(double ratePerHour, double knownScatter) {
        int top = extreme(ratePerHour, 1, last);
        if (last - top < CONFIRMING_READINGS) {
            return null;
        }
        double behind = above(top, ratePerHour / 2) - above(last, ratePerHour / 2);
        // What the count gives back was load, and its going does not show that the leak has stopped.
        double noise = Math.max(Math.max(knownScatter, scatterUntil(top)), largestFall());
        // Counts are whole numbers, so a slow leak is always up to one object behind.
        return behind > Parameters.FALL_MARGIN * noise + 1 ? Double.valueOf(series.time(top)) : null;
    }

    /** When it began to keep up with the rate again, if it has pulled ahead by more than so many objects since. */
    public @Nullable Double resumedAt(double ratePerHour, double objects) {
        int bottom = extreme(ratePerHour, -1, last);
        return last - bottom >= CONFIRMING_READINGS
                        && above(last, ratePerHour / 2) - above(bottom, ratePerHour / 2) > objects
                ? Double.valueOf(series.time(bottom))
                : null;
    }

    /** When it began to keep up with the rate, given that it has been rising since {@code latest}. */
    public double beganAt(double ratePerHour, double latest) {
        int from = series.indexAt(latest);
        // After a long gap between two readings, the rate is that of the readings from the second on.
        boolean roseInGap = from < last && series.value(from + 1) > series.value(from);
        return series.time(extreme(ratePerHour, -1, roseInGap ? from + 1 : from));
    }

    /** Its average pace up to a gain of more than so many objects, once a second reading has confirmed that; else null. */
    public @Nullable Double paceOfGain(double objects) {
        int confirmed = last + 1 - CONFIRMING_READINGS;
        return confirmed > 0 && series.lowest(confirmed) - first() > objects
                ? Double.valueOf(Parameters.HOUR
                        * (series.lowest(confirmed) - first())
                        / (series.time(confirmed) - series.time(0)))
                : null;
    }

    /**
     * The furthest that it has fallen behind its own average pace: the height of its stairs, or of its garbage. A pause
     * that is still going on does not count, since it may be the end of the leak.
     */
    public double scatter(double ratePerHour) {
        return scatterUntil(extreme(ratePerHour, 1, last));
    }

    private double scatterUntil(int until) {
        if (until <= 0) {
            return 0;
        }
        double perHour =
                Parameters.HOUR * (series.value(until) - series.value(0)) / (series.time(until) - series.time(0));
        double highest = Double.NEGATIVE_INFINITY;
        double furthest = 0;
        for (int i = 0; i <= until; i++) {
            highest = Math.max(highest, above(i, perHour));
            furthest = Math.max(furthest, highest - above(i, perHour));
        }
        return furthest;
    }

    public int largestFall() {
        return Falls.of(series, 0).largest();
    }

    /** The largest fall that came after a rise of at least so many objects. An earlier one may be the last life's objects going. */
    int largestFallAfterRise(int objects) {
        int lowest = Integer.MAX_VALUE;
        for (int i = 0; i <= last; i++) {
            lowest = Math.min(lowest, series.value(i));
            if (series.value(i) - lowest >= objects) {
                return Falls.of(series.since(series.time(i)), 0).largest();
            }
        }
        return 0;
    }

    /** The reading that is furthest above the line at half the rate, or with a {@code sign} of -1 furthest below it. */
    private int extreme(double ratePerHour, int sign, int until) {
        int found = 0;
        for (int i = 1; i <= until; i++) {
            found = sign * above(i, ratePerHour / 2) >= sign * above(found, ratePerHour / 2) ? i : found;
        }
        return found;
    }

    private double above(int index, double ratePerHour) {
        return series.value(index) - ratePerHour * (series.time(index) - series.time(0)) / Parameters.HOUR;
    }
}
