package dev.binderwatch.detect.detectors;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.LeakType;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.blame.Blame;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.leak.TableUse;
import dev.binderwatch.leak.Tables;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code near_limit}: a table that is nearly full, whatever its trend, so one snapshot is enough. */
public final class NearLimitDetector implements Detector {

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        for (TableUse use : new Tables(poll).all()) {
            // A transaction buffer can be full for a moment, so its own detectors read it twice.
            if (use.near()
                    && !use.resource().isBuffer()
                    && poll.track(use.count()).lastTime() >= poll.now()) {
                claims.accept(claim(poll, use));
            }
        }
    }

    private static Claim claim(Observation poll, TableUse use) {
        Track track = poll.track(use.count());
        boolean estimated = use.resource() == Resource.GLOBAL_REFS && track.key.metric() != Metric.GLOBAL_REFS;
        Claim claim = Claim.ofLevel(Kind.NEAR_LIMIT, Severity.CRITICAL, track, "");
        claim.value = use.used();
        claim.resource = use.resource();
        claim.limit = use.limit();
        claim.refused = use.resource().refusesAt(use.used(), use.limit());
        claim.ratePerHour =
                track.growth() == null ? null : Double.valueOf(track.growth().ratePerHour());
        claim.since =
                track.growth() == null ? null : Double.valueOf(track.growth().from());
        // It resolves once the table is clear of the limit by a margin, not when it is empty.
        claim.baseline = (int) (track.value() * Limits.CLEAR * use.limit() / use.used());
        claim.floor = claim.baseline;
        blame(poll, use, claim);
        Counters.registry(track.key).ifPresent(registry -> claim.advice = registry.advice());
        String who =
                switch (use.resource()) {
                    case UID_PROXIES ->
                        "The proxies that " + claim.holder + " holds from "
                                + requireNonNullElse(claim.culprit, "uid " + claim.uid) + " are";
                    case CONNECTIONS -> "The connections of " + requireNonNullElse(claim.culprit, "a client") + " are";
                    default -> use.process() + " is";
                };
        claim.what = who
                + (use.used() >= use.limit() ? " at or past " : " near ")
                + use.resource().title()
                + (estimated ? ", by a low estimate" : "")
                + (use.resource() == Resource.PROXY_MAP ? mainOwner(claim) : mainKind(poll, use));
        return claim;
    }

    /** For a counter that is split by the kind of object, as descriptors are. */
    private static String mainKind(Observation poll, TableUse use) {
        LeakType leak = Counters.leak(poll.track(use.count()).key);
        Track kind = leak == null
                ? null
                : Blame.bulk(
                        use.used(),
                        leak.parts().stream()
                                .filter(part -> Counters.of(part).names() == Counter.Names.HOLDER)
                                .flatMap(part -> poll.tracks().of(part, use.process()).stream())
                                .toList());
        return kind == null ? "" : ", mainly of the kind " + kind.key.subject();
    }

    private static String mainOwner(Claim claim) {
        String owner = claim.culprit != null || claim.uid == null ? claim.culprit : Uids.unnamed(claim.uid);
        return owner == null ? "" : ", mainly with objects of " + owner;
    }

    private static void blame(Observation poll, TableUse use, Claim claim) {
        Track track = poll.track(use.count());
        if (use.resource() == Resource.CONNECTIONS) {
            Track service = Blame.bulk(
                    use.used(),
                    poll.tracks().of(Metric.CLIENT_CONNECTIONS, track.holder()).stream()
                            .filter(each -> each.key.process().equals(use.process()))
                            .toList());
            claim.culprit = use.process().isEmpty() ? null : use.process();
            claim.subject = service == null ? null : service.key.subject();
            return;
        }
        Track part =
                switch (track.key.metric()) {
                    case BINDER_REFS, PROXY_BINDERS, TRACED_PROXIES -> partOf(poll, track);
                    case UID_PROXIES, EDGE_REFS, REGISTRY_ENTRIES -> Blame.bulk(use.used(), List.of(track));
                    default -> null;
                };
        if (part == null) {
            // Several processes of one uid may share the load.
            claim.uid =
                    track.key.metric() == Metric.EDGE_REFS ? poll.identities().uidOf(track.key.subject()) : null;
            claim.culprit = claim.uid == null ? null : poll.identities().nameOfUid(claim.uid);
            return;
        }
        SeriesKey key = part.key;
        String name = key.metric() == Metric.EDGE_REFS || key.metric() == Metric.DEAD_EDGE_REFS
                ? key.subject()
                : key.process();
        claim.culprit = name.isEmpty() || Uids.ofUnnamed(name) != null ? null : name;
        claim.uid = key.metric() == Metric.UID_PROXIES ? Integer.valueOf(key.subject()) : Uids.ofUnnamed(name);
        claim.subject =
                key.metric() == Metric.REGISTRY_ENTRIES ? key.subject() : claim.uid == null ? null : "uid " + claim.uid;
    }

    private static @Nullable Track partOf(Observation poll, Track total) {
        for (Metric metric : List.of(Metric.EDGE_REFS, Metric.DEAD_EDGE_REFS, Metric.UID_PROXIES)) {
            List<Track> parts = poll.tracks().of(metric, total.holder());
            Track part = total.growth() != null
                    ? Blame.part(total, total.growth().from(), parts)
                    : Blame.bulk(total.value(), parts);
            if (part != null && !part.key.subject().isEmpty()) {
                return part;
            }
        }
        return null;
    }
}
