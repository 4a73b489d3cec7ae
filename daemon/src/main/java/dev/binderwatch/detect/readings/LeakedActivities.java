package dev.binderwatch.detect.readings;

import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.Load;
import dev.binderwatch.growth.Series;

/**
 * Tells whether a Binder count rises because its process keeps Activities. Each leaked Activity keeps the proxy of its
 * token. One that a rotation replaced shares that token with its successor, and keeps a Local Binder instead.
 */
public final class LeakedActivities {
    /** The size of a back stack. Healthy apps have been seen with 9 Activities. */
    static final Load BACK_STACK = Load.of(10, 30);

    /** A count rises with the Activities if it accounts for this share of them. Other load may have fallen meanwhile. */
    private static final double LEAST_SHARE = 0.5;

    private LeakedActivities() {}

    /** Whether more Activities have piled up than a back stack holds, and this is the count that rose with them. */
    public static boolean explain(Track track, Tracks tracks) {
        Metric metric = track.key.metric();
        Track activities = metric == Metric.PROXY_BINDERS || metric == Metric.LOCAL_BINDERS
                ? tracks.get(SeriesKey.of(Metric.ACTIVITIES, track.holder()))
                : null;
        if (activities == null || activities.value() < BACK_STACK.largest()) {
            return false;
        }
        double from = lastOrdinary(activities.series());
        int leaked = activities.gain(from);
        if (leaked < BACK_STACK.largest() - BACK_STACK.ordinary() || track.gain(from) < leaked * LEAST_SHARE) {
            return false;
        }
        // Local Binders also rise with garbage, so they count only for the Activities that the proxies leave
        // unexplained.
        Track proxies = tracks.get(Metric.PROXY_BINDERS, track.holder());
        return metric == Metric.PROXY_BINDERS || proxies == null || leaked - proxies.gain(from) >= leaked * LEAST_SHARE;
    }

    /** When the process last had at most an ordinary back stack above its fewest Activities. */
    private static double lastOrdinary(Series activities) {
        return activities.time(activities.lastAtMost((double) activities.lowest(0) + BACK_STACK.ordinary()));
    }
}
