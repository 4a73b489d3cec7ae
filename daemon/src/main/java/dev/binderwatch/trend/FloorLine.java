package dev.binderwatch.trend;

import java.util.Arrays;

/**
 * The straight line that lies under all readings and closest to them: the edge of their lower convex hull at
 * mid-time. It passes through the troughs of a sawtooth and the inner corners of a staircase, and nothing above it,
 * however large, can tilt it.
 *
 * @param first the index of the first reading that it lies under
 * @param slope per second
 */
record FloorLine(int first, double time, double value, double slope) {

    /** Needs at least two readings from {@code first} on. */
    static FloorLine under(Trend trend, int first) {
        return middleEdge(trend, hull(trend, first));
    }

    /** The same, but without a calm at the start of the stretch, which would water down its rate. */
    static FloorLine fromOnset(Trend trend, int first) {
        int[] hull = hull(trend, first);
        double slope = middleEdge(trend, hull).slope();
        int corner = 0;
        while (slope > 0 && slope(trend, hull[corner], hull[corner + 1]) < slope * 0.4) {
            corner++;
        }
        return middleEdge(trend, Arrays.copyOfRange(hull, corner, hull.length));
    }

    private static int[] hull(Trend trend, int first) {
        int[] hull = new int[trend.size() - first];
        int size = 0;
        for (int i = first; i < trend.size(); i++) {
            while (size >= 2 && slope(trend, hull[size - 2], hull[size - 1]) >= slope(trend, hull[size - 1], i)) {
                size--;
            }
            hull[size++] = i;
        }
        return Arrays.copyOf(hull, size);
    }

    private static FloorLine middleEdge(Trend trend, int[] hull) {
        double middle = (trend.time(hull[0]) + trend.lastTime()) / 2;
        int edge = 0;
        while (edge + 2 < hull.length && trend.time(hull[edge + 1]) <= middle) {
            edge++;
        }
        return new FloorLine(
                hull[0], trend.time(hull[edge]), trend.value(hull[edge]), slope(trend, hull[edge], hull[edge + 1]));
    }

    private static double slope(Trend trend, int from, int to) {
        return ((double) trend.value(to) - trend.value(from)) / (trend.time(to) - trend.time(from));
    }

    double at(double seconds) {
        return value + slope * (seconds - time);
    }
}
