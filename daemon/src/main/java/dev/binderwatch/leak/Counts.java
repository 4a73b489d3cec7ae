package dev.binderwatch.leak;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The last readings of a device, from which {@link Tables} tells how full each table is. */
public interface Counts {
    @Nullable
    Count count(SeriesKey series);

    Collection<? extends Count> counts();

    /** Whether the counter has been read for the whole device. */
    boolean wasRead(Metric metric);

    /** When the device was last read, on its own clock. */
    double now();

    Limits limits();

    Apps apps();

    /** The series of one counter that count objects in one holder. */
    default List<Count> counts(Metric metric, String holder) {
        return counts().stream()
                .filter(count -> count.key().metric() == metric
                        && Counters.holder(count.key()).equals(holder))
                .map(Count.class::cast)
                .toList();
    }

    /** The sum of those. */
    default long sum(Metric metric, String holder) {
        return counts(metric, holder).stream().mapToLong(Count::value).sum();
    }

    /** The limit of the table that a series counts against; null if it has none, or the device has not told it yet. */
    default @Nullable Integer limitOf(SeriesKey series) {
        return limits().of(series, stated -> Optional.ofNullable(count(stated))
                .map(Count::value)
                .orElse(null));
    }
}
