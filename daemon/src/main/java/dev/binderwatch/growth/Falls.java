package dev.binderwatch.growth;

/** The two largest falls of a counter's floor. Load gives back what it takes and a leak does not, so they measure load. */
public record Falls(int largest, int second) {
    /** Of the floor in blocks of so many seconds. Load that lasts less than a block is left out. */
    public static Falls of(Series series, double blockSeconds) {
        int end = series.size() - 1;
        int largest = 0;
        int second = 0;
        int crest = 0;
        int fall = 0;
        for (int i = 0; i <= end; ) {
            int low = series.value(i);
            for (double until = series.time(i) + blockSeconds; ++i <= end && series.time(i) < until; ) {
                low = Math.min(low, series.value(i));
            }
            if (crest - low < fall / 2 || low > crest) {
                second = Math.max(second, Math.min(largest, fall));
                largest = Math.max(largest, fall);
                crest = low;
                fall = 0;
            }
            fall = Math.max(fall, crest - low);
        }
        return new Falls(Math.max(largest, fall), Math.max(second, Math.min(largest, fall)));
    }
}
