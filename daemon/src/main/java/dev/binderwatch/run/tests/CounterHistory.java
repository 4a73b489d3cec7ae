package dev.binderwatch.run.tests;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One counter's readings. The stored history keeps only its changes, and so not the last reading before each. */
final class CounterHistory {
    private static final int MAX_READINGS = 1_024;

    private double[] times = new double[2];
    private int[] values = new int[2];
    private int size;

    /** What stayed of the growth between two readings. */
    record Step(double from, double to, int rise) {}

    void add(double seconds, int value) {
        // Only the first and the last reading of a flat stretch are kept.
        if (size >= 2 && values[size - 1] == value && values[size - 2] == value) {
            size--;
        } else if (size == MAX_READINGS) {
            halve();
        } else if (size == times.length) {
            times = Arrays.copyOf(times, 2 * size);
            values = Arrays.copyOf(values, 2 * size);
        }
        times[size] = seconds;
        values[size++] = value;
    }

    static CounterHistory startingWith(double seconds, int value) {
        CounterHistory history = new CounterHistory();
        history.add(seconds, value);
        return history;
    }

    private void halve() {
        size /= 2;
        for (int i = 0; i < size; i++) {
            times[i] = times[2 * i];
            values[i] = values[2 * i];
        }
    }

    /**
     * The steps of the floor, so that garbage does not count. They cover the stretch around the highest reading in which
     * the count never collapsed, as it does when the runner ends the app.
     */
    List<Step> steps() {
        int peak = 0;
        int lowest = values[0];
        int rise = 0;
        for (int i = 1; i < size; i++) {
            lowest = Math.min(lowest, values[i]);
            if (values[i] - lowest > rise) {
                rise = values[i] - lowest;
                peak = i;
            }
        }
        int last = peak;
        while (last + 1 < size && !collapses(last + 1, rise)) {
            last++;
        }
        List<Step> steps = new ArrayList<>();
        int floor = values[last];
        for (int i = last; i > 0 && !collapses(i, rise); i--) {
            int before = Math.min(floor, values[i - 1]);
            steps.add(new Step(times[i - 1], times[i], floor - before));
            floor = before;
        }
        return steps;
    }

    private boolean collapses(int reading, int rise) {
        return 2L * (values[reading - 1] - values[reading]) >= rise;
    }
}
