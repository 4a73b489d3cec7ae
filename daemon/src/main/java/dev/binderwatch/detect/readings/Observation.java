package dev.binderwatch.detect.readings;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.leak.Apps;
import dev.binderwatch.leak.Count;
import dev.binderwatch.leak.Counts;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.Map;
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
        Limits limits)
        implements Counts {

    public List<Track> fresh(Metric metric) {
        return fresh.stream().filter(track -> track.key.metric() == metric).toList();
    }

    /** The track of the series that shows a leak best; null if it has none, or that is no longer followed. */
    public @Nullable Track mainTrack(LeakIdentity leak) {
        SeriesKey main = leak.mainSeries();
        return main == null ? null : tracks.get(main);
    }

    /** Calls back with each series of the metric that was just read and is growing. */
    public void growing(Metric metric, BiConsumer<Track, FloorRise> action) {
        for (Track track : fresh) {
            if (track.key.metric() == metric && track.growth() != null) {
                action.accept(track, track.growth());
            }
        }
    }

    @Override
    public @Nullable Count count(SeriesKey series) {
        return tracks.get(series);
    }

    @Override
    public List<Track> counts() {
        return tracks.all();
    }

    /** The small parts have no track, and count only in a poll that has read them. */
    @Override
    public long sum(Metric metric, String holder) {
        return readings.complete().contains(metric)
                ? readings.values().entrySet().stream()
                        .filter(reading -> reading.getKey().metric() == metric)
                        .mapToLong(Map.Entry::getValue)
                        .sum()
                : Counts.super.sum(metric, holder);
    }

    @Override
    public boolean wasRead(Metric metric) {
        return tracks.everRead(metric);
    }

    @Override
    public Apps apps() {
        return identities;
    }

    /** The track behind one of this poll's counts. */
    public Track track(Count count) {
        return requireNonNull(tracks.get(count.key()));
    }
}
