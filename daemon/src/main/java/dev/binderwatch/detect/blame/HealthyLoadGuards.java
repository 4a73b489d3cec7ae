package dev.binderwatch.detect.blame;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.Parameters;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells when a count that rose over time is garbage, other counters' healthy load, or only what another counter says. */
final class HealthyLoadGuards {
    /** Steps of load in so many owners can add up to a ramp. */
    private static final int FEW_OWNERS = 4;

    private HealthyLoadGuards() {}

    /** A uid's count includes garbage. meminfo's follows a collection, and so is the most that can be alive. */
    static boolean isGarbage(Observation poll, Track track, FloorRise growth) {
        Track collected = track.key.metric() == Metric.UID_PROXIES
                ? poll.tracks().get(Metric.PROXY_BINDERS, SYSTEM_SERVER)
                : null;
        return collected != null
                && poll.now() - growth.from() < Parameters.LONGEST_RAMP
                && collected.lastTime() >= poll.now()
                && collected.value() < growth.baseline() + growth.rise() / 2;
    }

    /**
     * Whether a total's rise is a leak although no one owner has it. Load spreads over many owners too, so the rise must
     * not be mostly in a few of them, and must have outgrown all load or outlasted the day.
     */
    static boolean isDiffuse(Observation poll, Track total, FloorRise growth, List<Track> parts) {
        int inFewOwners = parts.stream()
                .map(part -> Math.max(0, Math.max(part.gain(growth.from()), part.rise(growth.from()))))
                .sorted(Comparator.reverseOrder())
                .limit(FEW_OWNERS)
                .reduce(0, Integer::sum);
        return parts.isEmpty()
                || (inFewOwners < growth.rise() / 2
                        && (growth.rise() >= total.load() || poll.now() - growth.from() > Parameters.DAY));
    }

    /** Global references are the sum of several Binder counters, whose unrelated steps can add up to a ramp. */
    static boolean isBinderLoad(
            Observation poll, Track globals, FloorRise growth, Function<Track, @Nullable FloorRise> growthOf) {
        Track estimate = poll.tracks().get(Metric.ESTIMATED_GLOBAL_REFS, globals.holder());
        if (estimate == null || estimate.rise(growth.from()) < growth.rise() / 2) {
            return false;
        }
        Stream<Metric> proxies = poll.tracks().everRead(Metric.EDGE_REFS)
                ? Stream.of(Metric.EDGE_REFS, Metric.BINDER_DEAD_REFS)
                : Stream.of(Metric.PROXY_BINDERS);
        return Stream.concat(Stream.of(Metric.LOCAL_BINDERS, Metric.DEATH_RECIPIENTS), proxies)
                .flatMap(metric -> poll.tracks().of(metric, globals.holder()).stream())
                .flatMap(part -> Stream.ofNullable(growthOf.apply(part)))
                .noneMatch(FloorRise::sustained);
    }

    /** Whether no one service has most of a client's rise, or without one of its connections. */
    static boolean isSpread(Track total, @Nullable FloorRise growth, List<Track> services) {
        ToIntFunction<Track> part = growth == null ? Track::value : track -> track.rise(growth.from());
        return part.applyAsInt(total) > 0
                && services.stream()
                        .allMatch(service -> part.applyAsInt(service) < Blame.MAJORITY * part.applyAsInt(total));
    }

    /** Whether the kernel names a process that holds these nodes, whose proxies then tell the same leak. */
    static boolean isHeldByOneProcess(Observation poll, Track nodes, @Nullable FloorRise growth) {
        return poll.tracks().all().stream()
                .filter(edge -> edge.key.metric() == Metric.EDGE_REFS
                        && edge.key.subject().equals(nodes.holder()))
                .anyMatch(edge ->
                        growth == null ? edge.value() > nodes.value() / 2 : Blame.follows(edge, nodes, growth.from()));
    }
}
