package dev.binderwatch.detect.blame;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.detect.readings.AppLives;
import dev.binderwatch.detect.readings.LeakedActivities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.leak.Apps;
import dev.binderwatch.leak.CounterLinks;
import dev.binderwatch.leak.Rate;
import dev.binderwatch.leak.Rise;
import dev.binderwatch.leak.Rises;
import dev.binderwatch.snapshot.ProxyCounts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the test by time says of a device after one poll. A part is blamed by its share of the rise since that began. */
public final class RisesByTime implements Rises {
    /** An interface that gained more than so many times a leak's proxies is another leak's. */
    private static final int SAME_OBJECTS = 3;

    private final Observation poll;
    private final boolean withBaselines;
    private final Set<SeriesKey> read;
    private final List<Rise> all = new ArrayList<>();

    private RisesByTime(Observation poll, List<Track> read, boolean withBaselines) {
        this.poll = poll;
        this.withBaselines = withBaselines;
        this.read = read.stream().map(track -> track.key).collect(Collectors.toSet());
        for (Track track : poll.tracks().all()) {
            FloorRise growth = growthOf(track);
            // UnfreedBufferDetector tells unfreed Parcels, in bytes.
            if (track.key.metric() != Metric.UNFREED_PARCELS
                    && (growth == null || !HealthyLoadGuards.isGarbage(poll, track, growth))) {
                Rise trend = growth == null ? null : trend(track, growth);
                all.addAll(
                        isNew(track.key)
                                ? LargeCounts.with(trend, track, poll)
                                : Stream.ofNullable(trend).toList());
            }
        }
    }

    /** Without a look at any baseline, so that baselines can add findings but never take one away. */
    public static Rises of(Observation poll) {
        return new RisesByTime(poll, poll.fresh(), false);
    }

    /** As if the poll had read only these tracks, which have risen further than in the baselines. */
    public static Rises aboveBaselines(Observation poll, List<Track> above) {
        return new RisesByTime(poll, above, true);
    }

    static Rise trend(Track track, FloorRise growth) {
        return new Rise(
                track.key,
                growth.sustained(),
                true,
                growth.baseline(),
                growth.floor(),
                Rate.perHour(growth.ratePerHour()),
                growth.from());
    }

    private @Nullable FloorRise growthOf(Track track) {
        FloorRise above = withBaselines ? track.growthAboveBaselines() : null;
        return above != null ? above : track.growth();
    }

    private Track track(SeriesKey series) {
        return requireNonNull(poll.tracks().get(series));
    }

    private List<Track> tracks(List<SeriesKey> series) {
        return series.stream()
                .flatMap(key -> Stream.ofNullable(poll.tracks().get(key)))
                .toList();
    }

    /** The stretch of time over which other series are compared with a rise; null for a count that is only large. */
    private @Nullable FloorRise stretch(Rise rise) {
        Double since = rise.since();
        return since == null || (!rise.byTrend() && growthOf(track(rise.series())) == null)
                ? null
                : new FloorRise(since, rise.before(), rise.now(), rise.objects(), rise.certain());
    }

    /** A part's rise over the whole's stretch of time, unless its own readings have judged it as surely. */
    private Rise within(Track part, FloorRise whole) {
        FloorRise own = growthOf(part);
        return trend(part, own != null && (own.sustained() || !whole.sustained()) ? own : Blame.growthOf(part, whole));
    }

    @Override
    public List<Rise> all() {
        return all;
    }

    @Override
    public Apps apps() {
        return poll.identities();
    }

    @Override
    public List<SeriesKey> series(Metric metric, String holder) {
        return poll.tracks().of(metric, holder).stream().map(track -> track.key).toList();
    }

    @Override
    public boolean wasRead(Metric metric) {
        return poll.tracks().everRead(metric);
    }

    @Override
    public boolean isNew(SeriesKey series) {
        return read.contains(series);
    }

    @Override
    public List<Rise> contributors(Rise whole, List<SeriesKey> parts) {
        FloorRise stretch = stretch(whole);
        return stretch == null
                ? List.of()
                : Blame.parts(track(whole.series()), stretch.from(), tracks(parts)).stream()
                        .map(part -> within(part, stretch))
                        .toList();
    }

    @Override
    public List<Rise> along(Rise leader, List<SeriesKey> others) {
        FloorRise stretch = stretch(leader);
        return stretch == null
                ? List.of()
                : tracks(others).stream()
                        .filter(other -> follows(other, track(leader.series()), stretch))
                        .map(other -> within(other, stretch))
                        .toList();
    }

    private static boolean follows(Track other, Track leader, FloorRise stretch) {
        // The proxies of an app that was just killed are all dead until system_server collects them.
        if (other.key.subject().equals(ProxyCounts.DEAD)
                && other.before(LargeCounts.READINGS_TO_COLLECT - 1) < other.value() / 2) {
            return false;
        }
        if (other.key.metric() != Metric.PROXY_BINDERS || other.holder().equals(leader.holder())) {
            return Blame.follows(other, leader, stretch.from());
        }
        // An app's own meminfo is read only once it is a suspect, so its history is shorter and only the rates compare.
        return other.readingsSince(stretch.from()) >= Parameters.FEWEST_READINGS - 1
                && other.lift(stretch.from()) > 0
                && Blame.keepsUp(other.ratePerHour(stretch.from()), stretch);
    }

    @Override
    public Optional<Rise> counterpart(Rise rise, List<SeriesKey> candidates) {
        Track whole = track(rise.series());
        FloorRise stretch = stretch(rise);
        if (candidates.isEmpty()) {
            return Optional.empty();
        }
        if (stretch == null) {
            return Optional.ofNullable(Blame.bulk(whole.value(), tracks(candidates)))
                    .map(LargeCounts::level);
        }
        Track found =
                switch (candidates.get(0).metric()) {
                    case DEAD_EDGE_REFS -> Blame.sampled(whole, stretch.from(), tracks(candidates));
                    case INTERFACE_PROXIES -> nearest(whole, stretch.from(), tracks(candidates));
                    default -> Blame.part(whole, stretch.from(), tracks(candidates));
                };
        return Optional.ofNullable(found).map(track -> within(track, stretch));
    }

    private static @Nullable Track nearest(Track leader, double from, List<Track> rows) {
        int lift = leader.lift(from);
        return rows.stream()
                .filter(row -> Blame.follows(row, leader, from) && row.lift(from) <= (long) SAME_OBJECTS * lift)
                .min(Comparator.comparingInt(row -> Math.abs(row.lift(from) - lift)))
                .orElse(null);
    }

    @Override
    public Optional<Rise> caller(Rise ownBinders, List<SeriesKey> calls) {
        return Optional.ofNullable(stretch(ownBinders)).flatMap(stretch -> Optional.ofNullable(
                        CallsBlame.find(poll, tracks(calls), track(ownBinders.series()), stretch))
                .map(row -> within(row, stretch)));
    }

    /** Over hours, unrelated load of the parts can add up to a ramp, and each part has had time to be judged itself. */
    @Override
    public boolean decides(Rise whole, SeriesKey part) {
        double since = requireNonNullElse(whole.since(), poll.now());
        return poll.now() - since < Parameters.LONGEST_RAMP
                || track(part).readingsSince(since) < 2 * Parameters.FEWEST_READINGS;
    }

    @Override
    public boolean standsAlone(Rise total, List<SeriesKey> parts) {
        Track track = track(total.series());
        FloorRise growth = stretch(total);
        return switch (total.metric()) {
            case CLIENT_TOTAL_CONNECTIONS -> HealthyLoadGuards.isSpread(track, growth, tracks(parts));
            case BINDER_NODES -> !HealthyLoadGuards.isHeldByOneProcess(poll, track, growth);
            case GLOBAL_REFS ->
                growth == null
                        || !total.byTrend()
                        || !HealthyLoadGuards.isBinderLoad(poll, track, growth, this::growthOf);
            default -> growth == null || HealthyLoadGuards.isDiffuse(poll, track, growth, tracks(parts));
        };
    }

    /** Without root nothing says that a proxy is dead; a count that rises through its app's restarts implies it. */
    @Override
    public boolean outlivesOwner(Rise proxies) {
        String app = proxies.metric() == Metric.UID_PROXIES ? Counters.ownerProcess(proxies.series()) : null;
        Double since = proxies.since();
        return app != null
                && since != null
                && poll.identities().lives().restartsSince(app, since) >= AppLives.RESTARTS_KEPT;
    }

    @Override
    public boolean keepsActivities(Rise rise, String process) {
        if (!process.equals(rise.holder())) {
            SeriesKey activities = SeriesKey.of(Metric.ACTIVITIES, process);
            return of(activities).isPresent()
                    && !along(rise, List.of(activities)).isEmpty();
        }
        // meminfo counts the Activities, so its own counters are the ones that were read at the same times.
        Metric inMeminfo = CounterLinks.countsOwnBinders(rise.metric()) ? Metric.LOCAL_BINDERS : Metric.PROXY_BINDERS;
        Track count = poll.tracks().get(inMeminfo, process);
        return count != null && LeakedActivities.explain(count, poll.tracks());
    }
}
