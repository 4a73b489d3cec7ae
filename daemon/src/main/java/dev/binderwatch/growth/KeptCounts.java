package dev.binderwatch.growth;

/**
 * For each reading, the least that the counter has shown since. These counts include leaked objects, which are never
 * freed, and leave out garbage and load that went away again.
 */
final class KeptCounts {
    private final Series series;
    private final int[] counts;

    KeptCounts(Series series) {
        this(series, series.size() - 1, series.last());
    }

    /** Up to one reading, after which the counter settled at {@code level}. */
    KeptCounts(Series series, int last, int level) {
        this.series = series;
        counts = new int[last + 1];
        for (int i = last, least = level; i >= 0; i--) {
            least = Math.min(least, series.value(i));
            counts[i] = least;
        }
    }

    int at(int index) {
        return counts[index];
    }

    /** What came by degrees from that reading on: the gain without its two largest twelfths, which may be steps of load. */
    int gradual(int first) {
        return gradual(first, false);
    }

    /** With {@code oneStep}, only the largest twelfth is left out. */
    int gradual(int first, boolean oneStep) {
        int last = counts.length - 1;
        double block = (series.time(last) - series.time(first)) / Fit.FINE;
        int largest = 0;
        int second = 0;
        for (int from = first, to; from < last; from = to) {
            to = Math.min(last, Math.max(from + 1, series.indexAt(series.time(from) + block)));
            int gain = counts[to] - counts[from];
            second = Math.max(second, Math.min(largest, gain));
            largest = Math.max(largest, gain);
        }
        return counts[last] - counts[first] - largest - (oneStep ? 0 : second);
    }
}
