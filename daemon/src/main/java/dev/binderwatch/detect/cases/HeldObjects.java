package dev.binderwatch.detect.cases;

import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.snapshot.ProcessInfo;
import org.jspecify.annotations.Nullable;

/** What a poll's readings say of a leak that no detector claims. */
final class HeldObjects {
    private HeldObjects() {}

    /** Null if the poll did not read the main series. Objects whose owner has died are held all the same. */
    static @Nullable Integer count(LeakIdentity leak, Observation poll) {
        SeriesKey key = leak.mainSeries();
        Readings readings = poll.readings();
        if (key == null || !(readings.values().containsKey(key) || readings.covers(key))) {
            return null;
        }
        int living = readings.values().getOrDefault(key, 0);
        if (key.metric() != Metric.EDGE_REFS) {
            return living;
        }
        SeriesKey dead =
                new SeriesKey(Metric.DEAD_EDGE_REFS, key.process(), ProcessInfo.withoutInstance(key.subject()));
        return living + readings.values().getOrDefault(dead, 0);
    }

    /** The case's figures with the present count, where its main series counts what the finding is about. */
    static Measurement recounted(Case leak, int held, Observation poll) {
        int living = poll.readings().values().getOrDefault(leak.identity().mainSeries(), 0);
        // Once most of its objects have died, the finding about the dead ones counts them.
        boolean counts = leak.kind() != Kind.NEAR_LIMIT && leak.kind() != Kind.STUCK_DESTROYING && living * 2L > held;
        return counts ? leak.measurement().withValue(living) : leak.measurement();
    }
}
