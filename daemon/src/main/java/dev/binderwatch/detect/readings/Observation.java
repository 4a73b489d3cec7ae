package dev.binderwatch.detect.readings;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.Climb;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a detector may look at.
 *
 * @param now the device's timeline
 * @param fresh the tracks that this snapshot added to
 */
public record Observation(
        Snapshot snapshot,
        double now,
        Readings readings,
        List<Track> fresh,
        Tracks tracks,
        Identities identities,
        Limits limits) {

    public List<Track> fresh(Metric metric) {
        return fresh.stream().filter(track -> track.key.metric() == metric).toList();
    }

    /** The track of the series that shows a leak best; null if it has none, or that is no longer followed. */
    public @Nullable Track mainTrack(LeakIdentity leak) {
        SeriesKey main = leak.mainSeries();
        return main == null ? null : tracks.get(main);
    }

    /** Calls back with each series of the metric that was just read and is growing. */
    public void growing(Metric metric, BiConsumer<Track, Climb> action) {
        for (Track track : fresh) {
            if (track.key.metric() == metric && track.growth() != null) {
                action.accept(track, track.growth());
            }
        }
    }

    /** The limit of the table that a series counts against; null if it has none, or the device has not told it yet. */
    public @Nullable Integer limitOf(SeriesKey key) {
        return limits.of(key, stated -> Optional.ofNullable(tracks.get(stated))
                .map(Track::value)
                .orElse(null));
    }
}
