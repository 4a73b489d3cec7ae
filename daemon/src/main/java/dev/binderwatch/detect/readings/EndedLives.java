package dev.binderwatch.detect.readings;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.WatchedProcess;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How slow a leak each counter could have shown in the lives of its process that have ended in this run. A leak that is
 * in every life shows in the best of them, and many short lives do not add up to a long one.
 */
public final class EndedLives {
    private static final int MAX_COUNTERS = 500;

    /** The counter whose process died longest ago comes first. */
    private final Map<SeriesKey, Best> byCounter = new LinkedHashMap<>();

    /**
     * The longest of one counter's lives, and the slowest leak that any of them would have shown.
     *
     * @param garbage the most that it gave back within a life
     */
    public record Best(
            SeriesKey series,
            int lives,
            double seconds,
            @Nullable Double detectablePerHour,
            int garbage) {
        static Best of(Track track, double since) {
            double seconds = Math.max(0, track.secondsSince(since));
            return new Best(
                    track.key,
                    track.lastTime() > since ? 1 : 0,
                    seconds,
                    track.detectablePerHour(since),
                    track.progressSince(since).largestFallAfterRise(track.ordinaryLoad()));
        }

        Best with(Best other) {
            return new Best(
                    series,
                    lives + other.lives,
                    Math.max(seconds, other.seconds),
                    Stream.concat(Stream.ofNullable(detectablePerHour), Stream.ofNullable(other.detectablePerHour))
                            .min(Comparator.naturalOrder())
                            .orElse(null),
                    Math.max(garbage, other.garbage));
        }
    }

    void add(Track track, double since) {
        if (track.isJudged()) {
            Best earlier = byCounter.remove(track.key);
            Best life = Best.of(track, since);
            byCounter.put(track.key, earlier == null ? life : earlier.with(life));
            if (byCounter.size() > MAX_COUNTERS) {
                byCounter.remove(byCounter.keySet().iterator().next());
            }
        }
    }

    /** The most that a counter has given back within one of its ended lives. */
    int garbage(SeriesKey series) {
        Best best = byCounter.get(series);
        return best == null ? 0 : best.garbage;
    }

    /** What the process's counters could have shown, in these lives and in the one that the tracks follow now. */
    WatchedProcess of(String process, List<Track> tracks, double runStart) {
        Map<SeriesKey, Best> counters = new LinkedHashMap<>();
        byCounter.values().stream()
                .filter(best -> isOf(process, best.series))
                .forEach(best -> counters.put(best.series, best));
        tracks.stream()
                .filter(track -> track.isJudged() && isOf(process, track.key))
                .forEach(track ->
                        counters.merge(track.key, Best.of(track, Math.max(runStart, track.ownerSince)), Best::with));
        double longest =
                counters.values().stream().mapToDouble(Best::seconds).max().orElse(0);
        return new WatchedProcess(
                process,
                counters.values().stream().mapToInt(Best::lives).max().orElse(0),
                longest,
                // A counter that was too small to follow for most of that time did not leak.
                counters.values().stream()
                        .filter(best -> best.seconds >= longest / 2)
                        .flatMap(best -> Stream.ofNullable(best.detectablePerHour))
                        .max(Comparator.naturalOrder())
                        .orElse(null));
    }

    /** Whether the process holds the objects, or has sent them. */
    private static boolean isOf(String process, SeriesKey series) {
        return Stream.concat(Stream.of(Counters.holder(series)), Stream.ofNullable(Counters.owner(series)))
                .anyMatch(name -> ProcessInfo.withoutUser(name).equals(ProcessInfo.withoutUser(process)));
    }

    List<Best> save() {
        return List.copyOf(byCounter.values());
    }

    void restore(List<Best> saved) {
        saved.forEach(best -> byCounter.put(best.series, best));
    }

    void clear() {
        byCounter.clear();
    }
}
