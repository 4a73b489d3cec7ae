package dev.binderwatch.growth;

import java.util.Arrays;

/**
 * The readings of one counter, in bounded memory. Old readings thin out, and of two neighbours the lower one stays, so
 * that the floor survives at every age.
 */
public final class Series {
    private static final int CAPACITY = 256;
    private static final double LONGEST_KEPT = 21 * Parameters.DAY;
    /** Thinning starts by keeping this many readings for each doubling of age, and keeps fewer until there is room. */
    private static final double DETAIL = 24;

    private double[] times = new double[8];
    private int[] values = new int[8];
    private int size;

    /** Adds a reading. One that is no later than the last takes its place. */
    public void add(double seconds, int value) {
        if (size > 0 && seconds <= times[size - 1]) {
            size--;
        }
        if (size == CAPACITY) {
            thin(seconds);
        } else if (size == times.length) {
            times = Arrays.copyOf(times, size * 2);
            values = Arrays.copyOf(values, size * 2);
        }
        times[size] = seconds;
        values[size++] = value;
    }

    private void thin(double now) {
        for (double detail = DETAIL; size > CAPACITY * 7 / 8; detail *= 7.0 / 8) {
            int kept = 0;
            for (int i = 0; i < size; i++) {
                double age = now - times[i];
                boolean crowded = kept > 0 && i + 2 < size && times[i + 2] - times[kept - 1] < age / detail;
                int keep = crowded && values[i + 1] <= values[i] ? i + 1 : i;
                i += crowded ? 1 : 0;
                if (age <= LONGEST_KEPT) {
                    times[kept] = times[keep];
                    values[kept++] = values[keep];
                }
            }
            size = kept;
        }
    }

    /** The readings from then on. */
    public Series since(double seconds) {
        Series later = new Series();
        for (int i = indexFrom(seconds); i < size; i++) {
            later.add(times[i], values[i]);
        }
        return later;
    }

    public int size() {
        return size;
    }

    public double time(int index) {
        return times[index];
    }

    public int value(int index) {
        return values[index];
    }

    public double lastTime() {
        return times[size - 1];
    }

    public int last() {
        return values[size - 1];
    }

    /** The reading so many before the last, or the first if there are fewer. */
    public int before(int readings) {
        return values[Math.max(0, size - 1 - readings)];
    }

    /** The index of the last reading at or before {@code seconds}, or 0. */
    public int indexAt(double seconds) {
        int found = Arrays.binarySearch(times, 0, size, seconds);
        return found >= 0 ? found : Math.max(0, -found - 2);
    }

    /** The index of the first reading at or after {@code seconds}, or the size. */
    int indexFrom(double seconds) {
        int found = Arrays.binarySearch(times, 0, size, seconds);
        return found >= 0 ? found : -found - 1;
    }

    /** The change from the reading then to the last, whatever its shape. */
    public int riseSince(double from) {
        return last() - values[indexAt(from)];
    }

    /** The lowest reading from {@code first} on. */
    public int lowest(int first) {
        int lowest = Integer.MAX_VALUE;
        for (int i = first; i < size; i++) {
            lowest = Math.min(lowest, values[i]);
        }
        return lowest;
    }

    /** The index of the last of two zeros in a row, or -1. One zero alone may be a bad reading. */
    int lastEmpty() {
        int index = size - 1;
        while (index > 0 && (values[index] > 0 || values[index - 1] > 0)) {
            index--;
        }
        return index > 0 ? index : -1;
    }

    /** The index of the last reading that is at most {@code level}, or -1. */
    public int lastAtMost(double level) {
        int index = size - 1;
        while (index >= 0 && values[index] > level) {
            index--;
        }
        return index;
    }
}
