package dev.binderwatch.detect.detectors;

import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Leak;
import dev.binderwatch.detect.blame.Blame;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.growth.Climb;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds growth in what one process holds, for every counter that has no detector of its own. */
public final class CounterDetector implements Detector {
    /** Half of the global table. */
    private static final int PILE = 25_600;

    /** Two readings give a rate; the third shows that it was no step. */
    private static final int COMPARABLE_READINGS = 3;

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        for (Track track : poll.fresh()) {
            if (track.growth() == null && track.value() < PILE) {
                continue;
            }
            Claim claim =
                    switch (track.key.metric()) {
                        case LOCAL_BINDERS -> localBinders(poll, track);
                        case BINDER_NODES -> hasOwnSeries(poll, track) ? null : localBinders(poll, track);
                        case DEATH_RECIPIENTS -> recipients(poll, track);
                        case GLOBAL_REFS -> isBinderLoad(poll, track) ? null : globals(poll, track);
                        case WEAK_GLOBAL_REFS -> weakGlobals(poll, track);
                        case UNFREED_PARCELS -> null; // UnfreedBufferDetector tells it in bytes.
                        default -> isTracedElsewhere(track) ? null : ofAnyCounter(poll, track);
                    };
            if (claim != null) {
                claims.accept(claim);
            }
        }
    }

    /** Proxies, connections and registries each have a detector that traces them to their owner. */
    private static boolean isTracedElsewhere(Track track) {
        return Counters.of(track.key).names() != Counter.Names.HOLDER
                || Counters.table(track.key) == Resource.PROXY_MAP;
    }

    /** Says what the counter's entry says, and names the part of it that grew, if it has parts. */
    private static @Nullable Claim ofAnyCounter(Observation poll, Track track) {
        Leak leak = Counters.leak(track.key);
        Climb growth = track.growth();
        if (leak == null || growth == null) {
            return null;
        }
        Claim claim = Claim.ofGrowth(leak.kind(), track, growth, track.holder() + " piles up " + leak.many());
        Track part = Blame.part(
                track,
                growth.from(),
                leak.parts().stream()
                        .flatMap(metric -> poll.tracks().of(metric, track.holder()).stream())
                        .toList());
        if (part != null) {
            claim.culprit = Counters.owner(part.key);
            claim.subject = claim.culprit == null ? part.key.subject() : null;
            claim.what += (claim.culprit == null ? ", mainly of the kind " : ", mainly those of ") + part.key.subject();
            claim.series.add(part.key);
        }
        return claim;
    }

    /** Global references are the sum of several Binder counters, whose unrelated steps can add up to a ramp. */
    private static boolean isBinderLoad(Observation poll, Track globals) {
        Track estimate = poll.tracks().get(Metric.ESTIMATED_GLOBAL_REFS, globals.holder());
        Climb growth = globals.growth();
        if (growth == null
                || estimate == null
                || globals.value() >= PILE
                || estimate.rise(growth.from()) < growth.rise() / 2) {
            return false;
        }
        Stream<Metric> proxies = poll.tracks().everRead(Metric.EDGE_REFS)
                ? Stream.of(Metric.EDGE_REFS, Metric.BINDER_DEAD_REFS)
                : Stream.of(Metric.PROXY_BINDERS);
        return Stream.concat(Stream.of(Metric.LOCAL_BINDERS, Metric.DEATH_RECIPIENTS), proxies)
                .flatMap(metric -> poll.tracks().of(metric, globals.holder()).stream())
                .noneMatch(part -> part.growth() != null && part.growth().sustained());
    }

    /** The kernel's node count adds nothing where meminfo tells the same, or an edge tells who holds the nodes. */
    private static boolean hasOwnSeries(Observation poll, Track nodes) {
        Track local = poll.tracks().get(Metric.LOCAL_BINDERS, nodes.holder());
        Climb growth = nodes.growth();
        return (local != null && local.growth() != null)
                || poll.tracks().all().stream()
                        .filter(edge -> edge.key.metric() == Metric.EDGE_REFS
                                && edge.key.subject().equals(nodes.holder()))
                        .anyMatch(edge -> growth == null
                                ? edge.value() > nodes.value() / 2
                                : Blame.follows(edge, nodes, growth.from()));
    }

    private static @Nullable Claim localBinders(Observation poll, Track track) {
        Claim claim = Claim.ofGrowthOrPile(
                Kind.LOCAL_BINDER_GROWTH,
                track,
                PILE,
                track.holder() + " keeps creating Binder objects that are never freed");
        // Each ServiceRecord is a Binder, and shows here before it is old enough to count as stuck.
        Track records = track.growth() == null
                ? null
                : Blame.part(track, track.growth().from(), poll.tracks().of(Metric.DESTROYING_RECORDS, track.holder()));
        if (claim != null && records != null) {
            claim.subject = records.key.subject();
            claim.culprit = records.key.subject().replaceFirst("/.*", "");
        }
        return claim;
    }

    private static @Nullable Claim globals(Observation poll, Track track) {
        String maker = maker(track, poll.tracks().get(Metric.ESTIMATED_GLOBAL_REFS, track.holder()));
        return Claim.ofGrowthOrPile(
                Kind.GLOBAL_REF_GROWTH, track, PILE, track.holder() + " piles up JNI global references" + maker);
    }

    /** Whether the Binder counter that feeds a table explains its climb; nothing until meminfo has shown either. */
    private static String maker(Track table, @Nullable Track binder) {
        Climb climb = table.growth();
        if (climb == null || binder == null) {
            return "";
        }
        boolean tooFew =
                binder.lastTime() >= (climb.from() + table.lastTime()) / 2 && binder.value() < climb.rise() / 4;
        if (!tooFew && binder.readingsSince(climb.from()) < COMPARABLE_READINGS) {
            return "";
        }
        return !tooFew && Blame.keepsUp(binder.ratePerHour(climb.from()), climb)
                ? ", along with its Binder objects"
                : " in native code, not through Binder";
    }

    /** A death recipient is the only Binder object that takes a weak reference: once fired, and from Android 15 always. */
    private static @Nullable Claim weakGlobals(Observation poll, Track track) {
        String maker = maker(track, poll.tracks().get(Metric.DEATH_RECIPIENTS, track.holder()));
        Claim claim = Claim.ofGrowthOrPile(
                Kind.GLOBAL_REF_GROWTH, track, PILE, track.holder() + " piles up JNI weak global references" + maker);
        if (claim != null) {
            claim.subject = "weak global references";
        }
        return claim;
    }

    private static @Nullable Claim recipients(Observation poll, Track track) {
        Track proxies = poll.tracks().get(Metric.PROXY_BINDERS, track.holder());
        Climb growth = track.growth();
        boolean alone = growth != null
                ? !Blame.follows(proxies, track, growth.from())
                : proxies == null || proxies.value() < track.value() / 3;
        String pattern = alone
                ? " while its proxies stay flat, which means repeated linkToDeath on the same binders"
                : " along with its proxies";
        return Claim.ofGrowthOrPile(
                Kind.DEATH_RECIPIENT_GROWTH, track, PILE, track.holder() + " piles up death recipients" + pattern);
    }
}
