package dev.binderwatch.detect.readings;

import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.LeakType;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.growth.Load;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Fits a counter's healthy load to its process and to the room that its table has left. A steady rise beyond that load
 * is a leak at once, so near a limit the load shrinks to what there is time to wait for.
 */
final class Loads {
    /** Just under a fifth, so that the readings which show it come before a quarter of the headroom is used. */
    private static final double HEADROOM_SHARE = 0.19;

    private Loads() {}

    /** Null for a series that the test by time does not judge. */
    static @Nullable Load of(Track track, Observation poll) {
        if (track.key.metric() == Metric.ACTIVITIES) {
            return LeakedActivities.BACK_STACK;
        }
        LeakType leak = Counters.leak(track.key);
        Load healthy = healthy(track, poll);
        if (leak == null || healthy == null) {
            return null;
        }
        Load load = within(healthy, track.value(), poll.limitOf(track.key));
        return leak.table() == Resource.PROXY_MAP ? beforeTheKill(load, leak, track, poll) : load;
    }

    private static @Nullable Load healthy(Track track, Observation poll) {
        if (LeakedActivities.explain(track, poll.tracks())) {
            return LeakedActivities.BACK_STACK.asConfirmed();
        }
        Load load = Counters.load(track.key, track.series().value(0));
        GoodRuns baselines = track.goodRuns();
        return load == null || baselines == null ? load : load.withAccepted(baselines.accepted());
    }

    /** Android kills an app whose proxies in system_server reach a limit, long before the ProxyMap is full. */
    private static Load beforeTheKill(Load load, LeakType leak, Track track, Observation poll) {
        boolean maybeSystemServer =
                track.holder().equals(ProcessInfo.SYSTEM_SERVER) || ProcessInfo.isUnnamed(track.holder());
        boolean ownersAreRead = leak.parts().stream().anyMatch(poll.tracks()::everRead);
        boolean oneUid = Counters.of(track.key).names() != Counter.Names.HOLDER;
        if (!maybeSystemServer
                || ownersAreRead
                || (oneUid && Objects.equals(poll.identities().uidBehind(track.key), Limits.SYSTEM_UID))) {
            return load;
        }
        Integer kill = poll.limits().of(Resource.UID_PROXIES);
        kill = kill == null && !poll.limits().releaseKnown() ? Integer.valueOf(Limits.UID_KILL) : kill;
        Load held = within(load, oneUid ? track.value() : 0, kill);
        // A total whose owners are not read may all be one uid's, and counts as that while it rises in a straight line.
        return leak.parts().isEmpty() ? held : load.straightAtMost(held.largest());
    }

    /**
     * The load, capped at that share of the headroom that there was before the rise. The headroom counts as at least half
     * of the limit, or ordinary load would be a leak in a table that is nearly full. A limit already passed does not apply.
     */
    private static Load within(Load load, int level, @Nullable Integer limit) {
        if (limit == null || level > limit) {
            return load;
        }
        double rise = HEADROOM_SHARE * Math.max(limit / 2.0, (limit - level) / (1 - HEADROOM_SHARE));
        return load.atMost((int) Math.ceil(rise));
    }
}
