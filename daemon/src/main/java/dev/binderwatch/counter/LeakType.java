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
 * @param load what a healthy device adds to it in system_server; null where the test by time judges it only as a part
 *     of a total
 * @param appLoad the same in an app of the usual size; null where that makes no difference
 * @param table the limited table that it counts against
 * @param limitFrom the counter that reads this one's limit from the device, where the release does not fix it
 * @param parts the counters that split it up, by owner or by the kind of object
 */
public record LeakType(
        Kind kind,
        String one,
        String many,
        @Nullable Load load,
        @Nullable Load appLoad,
        @Nullable Resource table,
        @Nullable Metric limitFrom,
        List<Metric> parts) {

    static LeakType of(Kind kind, String one, String many, @Nullable Load load, @Nullable Resource table) {
        return new LeakType(kind, one, many, load, null, table, null, List.of());
    }

    LeakType inApps(Load smaller) {
        return new LeakType(kind, one, many, load, smaller, table, limitFrom, parts);
    }

    LeakType splitBy(Metric... counters) {
        return new LeakType(kind, one, many, load, appLoad, table, limitFrom, List.of(counters));
    }

    LeakType limitedBy(Metric counter) {
        return new LeakType(kind, one, many, load, appLoad, table, counter, parts);
    }
}
