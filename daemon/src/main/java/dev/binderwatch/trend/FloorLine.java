package dev.binderwatch.trend;

/**
 * The straight line that lies under all readings and closest to them: the edge of their lower convex hull at
 * mid-time. It passes through the troughs of a sawtooth and the inner corners of a staircase, and nothing above it,
 * however large, can tilt it.
 *
 * @param slope per second
 */
record FloorLine(double time, double value, double slope) {

    /** Needs at least two readings from {@code first} on. */
    static FloorLine under(Trend trend, int first) {
        int[] hull = new int[trend.size() - first];
        int size = 0;
        for (int i = first; i < trend.size(); i++) {
            while (size >= 2 && slope(trend, hull[size - 2], hull[size - 1]) >= slope(trend, hull[size - 1], i)) {
                size--;
            }
            hull[size++] = i;
        }
        double middle = (trend.time(first) + trend.lastTime()) / 2;
        int edge = 0;
        while (edge + 2 < size && trend.time(hull[edge + 1]) <= middle) {
            edge++;
        }
        return new FloorLine(trend.time(hull[edge]), trend.value(hull[edge]), slope(trend, hull[edge], hull[edge + 1]));
    }

    private static double slope(Trend trend, int from, int to) {
        return ((double) trend.value(to) - trend.value(from)) / (trend.time(to) - trend.time(from));
    }

    double at(double seconds) {
        return value + slope * (seconds - time);
    }
}
