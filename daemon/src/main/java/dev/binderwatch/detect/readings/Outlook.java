package dev.binderwatch.detect.readings;

import com.google.common.base.Suppliers;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.LeakType;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.WatchedProcess;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the series leave open about the present run: the rises that are undecided, and the leaks too slow to see. */
public final class Outlook {

    private final Tracks tracks;
    private final double firstPoll;
    private final double runStart;

    Outlook(Tracks tracks, double firstPoll, double runStart) {
        this.tracks = tracks;
        this.firstPoll = firstPoll;
        this.runStart = runStart;
    }

    /** The clear rises that are not yet judged, or that a restart cut short, the one that needs longest first. */
    public List<Undecided> undecided() {
        Map<SeriesKey, Undecided> rises = new LinkedHashMap<>();
        Supplier<@Nullable Double> claimed = Suppliers.memoize(this::detectablePerHour);
        Stream.of(
                        tracks.all().stream().flatMap(track -> Stream.ofNullable(undecided(track))),
                        tracks.unfinished.undecided(),
                        tracks.all().stream()
                                .filter(track -> !isSplitByOwner(track))
                                .flatMap(track -> Stream.ofNullable(track.batches(runStart, claimed))))
                .flatMap(each -> each)
                .filter(rise -> Counters.leak(rise.series()) != null)
                .forEach(rise -> rises.putIfAbsent(rise.series(), rise));
        return rises.values().stream()
                .sorted(Comparator.comparingDouble(Undecided::secondsNeeded).reversed())
                .toList();
    }

    @Nullable
    Undecided undecided(Track track) {
        return isNewcomer(track) || isLeftToItsParts(track) ? null : track.undecided(runStart);
    }

    /** Few readings hold up a short run, but not a long one in which a process has just started. */
    private boolean isNewcomer(Track track) {
        return track.readingsSince(0) < Parameters.FEWEST_READINGS
                && track.firstTime() - firstPoll > track.secondsSince(0);
    }

    /** Over hours, the unrelated load of many owners adds up to ramps, and each owner has had time to be judged itself. */
    private boolean isLeftToItsParts(Track total) {
        FloorRise climb = total.growth();
        return climb != null && climb.seconds() > Parameters.LONGEST_RAMP && isSplitByOwner(total);
    }

    private boolean isSplitByOwner(Track total) {
        LeakType leak = Counters.leak(total.key);
        return leak != null
                && leak.kind() == Kind.PROXY_GROWTH
                && leak.parts().stream()
                        .anyMatch(part -> !tracks.of(part, total.holder()).isEmpty());
    }

    /**
     * The slowest leak that the noisiest of the lasting series would have shown by now; null if there is none. Those are
     * system_server's where it is known, since an app that lives for minutes says nothing about the run.
     */
    public @Nullable Double detectablePerHour() {
        List<Track> judged = tracks.all().stream().filter(Track::isJudged).toList();
        List<Track> system = judged.stream()
                .filter(track -> track.holder().equals(ProcessInfo.SYSTEM_SERVER))
                .toList();
        List<Track> candidates = system.isEmpty() ? judged : system;
        double longest = candidates.stream()
                .mapToDouble(track -> track.secondsSince(runStart))
                .max()
                .orElse(0);
        return candidates.stream()
                .filter(track -> track.secondsSince(runStart) >= longest / 2)
                .flatMap(track -> Stream.ofNullable(track.detectablePerHour(runStart)))
                .max(Double::compare)
                .orElse(null);
    }

    /** The same for one process, by the lives that it has had. */
    public WatchedProcess of(String process) {
        return tracks.endedLives.of(process, tracks.all(), runStart);
    }
}
