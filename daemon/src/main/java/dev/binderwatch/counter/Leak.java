package dev.binderwatch.counter;

import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.growth.Load;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What it means when a counter keeps growing.
 *
 * @param one what it counts, such as "proxy", and {@code many} the plural
 * @param load what a healthy device adds to it; null where the test by time judges it only as a part of a total
 * @param table the limited table that it counts against
 * @param limitFrom the counter that reads this one's limit from the device, where the release does not fix it
 * @param parts the counters that split it up, by owner or by the kind of object
 */
public record Leak(
        Kind kind,
        String one,
        String many,
        @Nullable Load load,
        @Nullable Resource table,
        @Nullable Metric limitFrom,
        List<Metric> parts) {

    static Leak of(Kind kind, String one, String many, @Nullable Load load, @Nullable Resource table) {
        return new Leak(kind, one, many, load, table, null, List.of());
    }

    Leak splitBy(Metric... counters) {
        return new Leak(kind, one, many, load, table, limitFrom, List.of(counters));
    }

    Leak limitedBy(Metric counter) {
        return new Leak(kind, one, many, load, table, counter, parts);
    }
}
