package dev.binderwatch.detect.detectors;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.blame.Blame;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.growth.Climb;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Uids;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code registry_growth}: an app's entries in one of system_server's registries. */
public final class RegistryDetector implements Detector {
    /** The counters of system_server that a Binder of its own adds to. */
    private static final List<Metric> OWN_BINDERS =
            List.of(Metric.LOCAL_BINDERS, Metric.BINDER_NODES, Metric.GLOBAL_REFS);

    /** Those that an app's callback adds to. From Android 15 its death recipient may be a weak reference. */
    private static final List<Metric> CALLBACKS = List.of(
            Metric.DEATH_RECIPIENTS,
            Metric.PROXY_BINDERS,
            Metric.BINDER_REFS,
            Metric.TRACED_PROXIES,
            Metric.WEAK_GLOBAL_REFS);

    /** The system's own entries are those of a hundred services, and vendors add many. */
    private static final int SYSTEM_PILES = 5;

    /** What the dumps call the system, where no process list names it. */
    private static final Set<String> SYSTEM = Set.of(SYSTEM_SERVER, "android", Uids.unnamed(Limits.SYSTEM_UID));

    /** A series that leaks, or whose clear climb is not yet decided. */
    private record Climbing(Track counter, Climb climb) {}

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        List<Climbing> climbing = new ArrayList<>();
        for (Track track : poll.tracks().all()) {
            Climb climb = track.growth();
            if (climb != null) {
                // The leaks come first, so that a row gets the worse of two judgements.
                climbing.add(climb.sustained() ? 0 : climbing.size(), new Climbing(track, climb));
            }
        }
        List<Track> rows = poll.tracks().of(Metric.REGISTRY_ENTRIES, SYSTEM_SERVER);
        for (Registry registry : Registries.ALL) {
            List<Track> own = rows.stream()
                    .filter(row -> row.key.subject().equals(registry.name()))
                    .toList();
            if (registry.countsCalls()) {
                Stream.ofNullable(ofCalls(poll, registry, own, climbing)).forEach(claims);
            } else {
                own.stream()
                        .flatMap(row -> Stream.ofNullable(ofEntries(poll, registry, row, climbing)))
                        .forEach(claims);
            }
        }
    }

    /** Most registries are read too rarely to be judged alone, but a few readings show which row rose with a counter. */
    private static @Nullable Claim ofEntries(Observation poll, Registry registry, Track row, List<Climbing> climbing) {
        for (Climbing whole : climbing) {
            if ((justRead(poll, row) || justRead(poll, whole.counter()))
                    && addsTo(poll, row, whole.counter())
                    && Blame.follows(row, whole.counter(), whole.climb().from())) {
                Climb own = Blame.growthOf(row, whole.climb());
                return blaming(registry, row, Claim.ofGrowth(Kind.REGISTRY_GROWTH, row, own, ""));
            }
        }
        Claim alone = justRead(poll, row)
                ? Claim.ofGrowthOrPile(Kind.REGISTRY_GROWTH, row, pile(poll, registry, row), "")
                : null;
        return alone == null ? null : blaming(registry, row, alone);
    }

    /** Calls never fall, so the figures are the counter's: only that can show a release, or a fill that ends. */
    private static @Nullable Claim ofCalls(
            Observation poll, Registry registry, List<Track> rows, List<Climbing> climbing) {
        for (Climbing whole : climbing) {
            Track counter = whole.counter();
            Track row = counter.holder().equals(SYSTEM_SERVER) && OWN_BINDERS.contains(counter.key.metric())
                    ? CallsBlame.find(poll, rows, counter, whole.climb())
                    : null;
            if (row != null) {
                Claim claim = Claim.ofGrowth(Kind.REGISTRY_GROWTH, counter, whole.climb(), "");
                claim.series.add(row.key);
                return justRead(poll, row) || justRead(poll, counter) ? blaming(registry, row, claim) : null;
            }
        }
        return null;
    }

    private static boolean justRead(Observation poll, Track track) {
        return track.lastTime() >= poll.now();
    }

    private static Claim blaming(Registry registry, Track row, Claim claim) {
        String owner = row.key.process();
        claim.what = (owner.isEmpty() ? "some process" : owner) + " " + registry.habit();
        claim.uid = Uids.ofUnnamed(owner);
        claim.culprit = owner.isEmpty() || claim.uid != null || ProcessInfo.isUnnamed(owner) ? null : owner;
        claim.subject = registry.name();
        claim.advice = registry.advice();
        return claim;
    }

    /** Whether the row's entries can be among the objects that the counter counts. */
    private static boolean addsTo(Observation poll, Track row, Track counter) {
        Metric metric = counter.key.metric();
        String owner = row.key.process();
        if (!counter.holder().equals(SYSTEM_SERVER)) {
            // A callback is a Binder of the app, and without root its table is read far more often than its proxies.
            return OWN_BINDERS.contains(metric) && poll.identities().sameApp(counter.holder(), owner);
        }
        return switch (metric) {
            case UID_PROXIES -> poll.identities().sameApp(owner, counter.key.process());
            case EDGE_REFS -> poll.identities().sameApp(counter.key.subject(), owner);
            default -> OWN_BINDERS.contains(metric) || CALLBACKS.contains(metric);
        };
    }

    private static int pile(Observation poll, Registry registry, Track row) {
        String owner = row.key.process();
        boolean ofSystem = SYSTEM.contains(owner) || registry.spares(owner);
        return registry.pile() * (ofSystem && poll.limitOf(row.key) == null ? SYSTEM_PILES : 1);
    }
}
