package dev.binderwatch.detect.readings;

import com.google.common.base.Suppliers;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.LeakType;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.Parameters;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rises that keep the present run from passing, because it is too early to call them. */
final class UndecidedRises {

    private final Tracks tracks;
    private final double firstPoll;
    private final double runStart;

    UndecidedRises(Tracks tracks, double firstPoll, double runStart) {
        this.tracks = tracks;
        this.firstPoll = firstPoll;
        this.runStart = runStart;
    }

    /** The clear rises that are not yet judged, or that a restart cut short, the one that needs longest first. */
    List<Undecided> all() {
        Map<SeriesKey, Undecided> rises = new LinkedHashMap<>();
        Supplier<@Nullable Double> claimed = Suppliers.memoize(tracks::detectablePerHour);
        Stream.of(
                        tracks.all().stream().flatMap(track -> Stream.ofNullable(of(track))),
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
    Undecided of(Track track) {
        return isNewcomer(track) || isLeftToItsParts(track) ? null : track.undecided(runStart);
    }

    /** A process that started late in the run and has had few readings does not keep it from passing. */
    private boolean isNewcomer(Track track) {
        return track.readingsSince(0) < Parameters.FEWEST_READINGS
                && track.firstTime() - firstPoll > track.secondsSince(0);
    }

    /** Over hours, the healthy load of many apps can add up to a steady rise of their total. Each app's own count is judged instead. */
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
}
