package dev.binderwatch.leak;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import org.jspecify.annotations.Nullable;

/**
 * What any test says of one counter that went up.
 *
 * @param certain whether it is a leak; false while it is undecided
 * @param byTrend whether its trend is all that tells so, and not its size
 * @param rate null if the count was already this high when it was first read
 * @param since when it began, on the test's own clock; null as for {@code rate}
 */
public record Rise(
        SeriesKey series,
        boolean certain,
        boolean byTrend,
        int before,
        int now,
        @Nullable Rate rate,
        @Nullable Double since) {

    public Metric metric() {
        return series.metric();
    }

    public String holder() {
        return Counters.holder(series);
    }

    /** In the unit of its test; 0 without a rate. */
    public double objects() {
        return rate == null ? 0 : rate.objects();
    }

    Rise at(@Nullable Rate truer) {
        return new Rise(series, certain, byTrend, before, now, truer, since);
    }
}
