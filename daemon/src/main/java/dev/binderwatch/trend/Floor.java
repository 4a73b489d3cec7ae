package dev.binderwatch.trend;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The lowest reading in each of a few equal stretches of time. */
final class Floor {
    private final Trend trend;
    private final int[] indexes;
    private int size;

    private Floor(Trend trend, int blocks) {
        this.trend = trend;
        this.indexes = new int[blocks + 1];
    }

    /** From reading {@code first} to the last one. A stretch without readings is left out. */
    static Floor ofBlocks(Trend trend, int first, int blocks) {
        Floor floor = new Floor(trend, blocks);
        double start = trend.time(first);
        double width = (trend.lastTime() - start) / blocks;
        int current = -1;
        for (int i = first; i < trend.size(); i++) {
            int block = width <= 0 ? 0 : Math.min(blocks - 1, (int) ((trend.time(i) - start) / width));
            if (block != current) {
                current = block;
                floor.indexes[floor.size++] = i;
            } else if (trend.value(i) <= floor.value(floor.size - 1)) {
                floor.indexes[floor.size - 1] = i;
            }
        }
        return floor;
    }

    /** Ends the floor at the present reading, for climbs too steep to wait for a stretch to fill. */
    Floor upToNow() {
        if (indexes[size - 1] != trend.size() - 1) {
            indexes[size++] = trend.size() - 1;
        }
        return this;
    }

    int size() {
        return size;
    }

    double time(int index) {
        return trend.time(indexes[index]);
    }

    int value(int index) {
        return trend.value(indexes[index]);
    }

    int rise() {
        return value(size - 1) - value(0);
    }

    /** The changes from each stretch to the next, smallest first. */
    int[] steps() {
        int[] steps = new int[size - 1];
        Arrays.setAll(steps, i -> value(i + 1) - value(i));
        Arrays.sort(steps);
        return steps;
    }

    /** What is left of the rise without its largest steps: nothing, if it was only those. */
    int riseWithoutLargest(int count) {
        int[] steps = steps();
        return Arrays.stream(steps, 0, Math.max(0, steps.length - count)).sum();
    }

    /** What one jump, unlike any other, adds to the rise beyond the usual slope: a step of load and not a stair. */
    int loneStep() {
        int[] steps = steps();
        int largest = steps[steps.length - 1];
        int at = IntStream.range(1, size)
                .filter(i -> value(i) - value(i - 1) == largest)
                .findFirst()
                .orElseThrow();
        boolean alone = steps.length > 1 && largest > 1.8 * steps[steps.length - 2];
        return alone
                ? (int) Math.max(
                        0,
                        largest
                                - Math.max(
                                        steps[steps.length - 2], medianSlope(0, size - 1) * (time(at) - time(at - 1))))
                : 0;
    }

    int falls() {
        return -Arrays.stream(steps()).filter(step -> step < 0).sum();
    }

    /** The median slope per second between the lows {@code from} and {@code to}, which a step or two cannot move. */
    double medianSlope(int from, int to) {
        double[] slopes = new double[to - from];
        Arrays.setAll(slopes, i -> (value(from + i + 1) - value(from + i)) / (time(from + i + 1) - time(from + i)));
        Arrays.sort(slopes);
        return (slopes[slopes.length / 2] + slopes[(slopes.length - 1) / 2]) / 2;
    }

    /** The later half's slope over the earlier half's: 1 for a straight line, less as a warm-up levels off. */
    double pace() {
        double middle = (time(0) + time(size - 1)) / 2;
        int before = 0;
        while (time(before + 1) < middle) {
            before++;
        }
        double share = (middle - time(before)) / (time(before + 1) - time(before));
        double earlier = value(before) + share * (value(before + 1) - value(before)) - value(0);
        return earlier <= 0 ? Double.POSITIVE_INFINITY : (rise() - earlier) / earlier;
    }
}
