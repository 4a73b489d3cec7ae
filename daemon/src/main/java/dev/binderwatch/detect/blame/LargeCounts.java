package dev.binderwatch.detect.blame;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.leak.Rate;
import dev.binderwatch.leak.Rise;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The counts that are a leak by their size alone, so that one reading is enough. */
public final class LargeCounts {
    /** So many readings give the holder's collector time to free what a dead process left. */
    static final int READINGS_TO_COLLECT = 3;

    /** Half of the global table. */
    private static final int JNI_REFERENCES = 25_600;
    /** Healthy phones have been seen with 35 connections to one service. */
    private static final int CONNECTIONS_TO_ONE_SERVICE = 750;
    /** Half of what one process may have. */
    private static final int CONNECTIONS_OF_ONE_CLIENT = 1_500;
    /** Healthy phones hold hundreds. */
    private static final int DEAD_PROXIES = 3_000;
    /** So many objects of one dead process are worth a mention. */
    private static final int LEFT_BY_ONE_PROCESS = 100;
    /** Half of the largest ProxyMap. */
    private static final int PROXIES_OF_ONE_OWNER = 12_500;
    /** Those are still growing if they gained a tenth since the last reading. */
    private static final double STILL_GROWING = 1.1;
    /** The system's own entries in a registry are those of a hundred services, and may be so many times an app's. */
    private static final int SYSTEM_FACTOR = 5;
    /** What the dumps call the system, where no process list names it. */
    private static final Set<String> SYSTEM = Set.of(SYSTEM_SERVER, "android", Uids.unnamed(Limits.SYSTEM_UID));

    private LargeCounts() {}

    /** The rises of a track that was just read: its trend if it has one, and what its size says. */
    static List<Rise> with(@Nullable Rise trend, Track track, Observation poll) {
        Rise ofProxies = trend != null && trend.certain() ? null : ofProxies(track, poll);
        if (ofProxies != null) {
            return trend == null ? List.of(ofProxies) : List.of(trend, ofProxies);
        }
        if (!isLeak(track, poll)) {
            return trend == null ? List.of() : List.of(trend);
        }
        if (trend != null) {
            return List.of(new Rise(track.key, true, false, trend.before(), trend.now(), trend.rate(), trend.since()));
        }
        FloorRise rough = track.pileUp();
        return List.of(
                rough == null
                        ? level(track)
                        : new Rise(
                                track.key,
                                true,
                                false,
                                0,
                                track.value(),
                                Rate.perHour(rough.ratePerHour()),
                                rough.from()));
    }

    /** Whether its last reading is a leak, however the count came to be so large. */
    public static boolean isLeak(Track track, Observation poll) {
        return track.value() >= leastLeak(track, poll);
    }

    static Rise level(Track track) {
        return new Rise(track.key, true, false, 0, track.value(), null, null);
    }

    private static int leastLeak(Track track, Observation poll) {
        return switch (track.key.metric()) {
            case LOCAL_BINDERS, BINDER_NODES, DEATH_RECIPIENTS, GLOBAL_REFS, WEAK_GLOBAL_REFS -> JNI_REFERENCES;
            case CLIENT_CONNECTIONS -> CONNECTIONS_TO_ONE_SERVICE;
            case CLIENT_TOTAL_CONNECTIONS -> CONNECTIONS_OF_ONE_CLIENT;
            default ->
                Counters.registry(track.key)
                        .filter(registry -> !registry.countsCalls())
                        .map(registry -> leastEntries(registry, track.key, poll))
                        .orElse(Integer.MAX_VALUE);
        };
    }

    private static int leastEntries(Registry registry, SeriesKey row, Observation poll) {
        boolean ofSystem = SYSTEM.contains(row.process()) || registry.spares(row.process());
        return registry.pile() * (ofSystem && poll.limitOf(row) == null ? SYSTEM_FACTOR : 1);
    }

    private static @Nullable Rise ofProxies(Track track, Observation poll) {
        Metric metric = track.key.metric();
        int count = track.value();
        if (metric == Metric.EDGE_REFS && count >= PROXIES_OF_ONE_OWNER && count > STILL_GROWING * track.before(1)) {
            double before = Math.nextDown(poll.now());
            double rate = requireNonNullElse(track.ratePerHour(before), 0.0);
            return RisesByTime.trend(track, new FloorRise(before, 0, count, rate, true));
        }
        if (metric == Metric.BINDER_DEAD_REFS && count >= DEAD_PROXIES) {
            return level(track);
        }

        boolean leftBehind = metric == Metric.DEAD_EDGE_REFS
                && Counters.owner(track.key) != null
                && track.readingsSince(0) >= READINGS_TO_COLLECT
                && Math.min(count, track.before(READINGS_TO_COLLECT - 1)) >= LEFT_BY_ONE_PROCESS;
        return leftBehind ? new Rise(track.key, false, false, 0, count, null, null) : null;
    }
}
