package dev.binderwatch.detect.readings;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.growth.Load;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rises that a reboot or a death ended before they could be judged. A restart frees the objects, and so proves
 * nothing. Such a rise stays undecided until a later life of the process has run as long without rising, or until it has
 * not come back for hours. If it does come back, the lives are not all alike, as when each runs another test. Quiet
 * lives then no longer answer it.
 */
public final class UnfinishedRises {
    /** One life counts from this share of the smallest rise that is worth waiting for, since short lives add up. */
    private static final int SHORT_LIVES = 4;

    /** Two rises are alike if their rates are within this factor. */
    private static final double ALIKE = 2;

    /**
     * The rises of one series, added up over the lives in which it rose alike.
     *
     * @param owner the process that sent the objects, if it is known
     * @param counts whether they are large and clear enough to keep a run from passing
     * @param answered whether a later life has run as long without rising
     * @param returned whether it has risen again after such a life
     * @param runningSince since when its processes have been running again; null while they are not
     */
    public record Rises(
            Undecided sum,
            @Nullable String owner,
            int lives,
            boolean counts,
            double endedAt,
            boolean answered,
            boolean returned,
            @Nullable Double runningSince) {
        double secondsEach() {
            return sum.rise() * Parameters.HOUR / sum.ratePerHour() / lives;
        }

        boolean isLike(Undecided rise) {
            return rise.ratePerHour() <= ALIKE * sum.ratePerHour() && sum.ratePerHour() <= ALIKE * rise.ratePerHour();
        }

        Rises afterLife(int garbage) {
            return new Rises(
                    sum, owner, lives, counts, endedAt, answered, returned && sum.rise() / lives > garbage, null);
        }

        Rises running(@Nullable Double since, boolean quiet) {
            return new Rises(sum, owner, lives, counts, endedAt, answered || (quiet && !returned), returned, since);
        }
    }

    private final Map<SeriesKey, Rises> bySeries = new TreeMap<>();

    /**
     * Call when the holder or the owner of a track's objects has died, before the track gets its next reading.
     *
     * @param since when that life began, or this run if that is later
     * @param clear the track's undecided rise, if it has one that keeps a run from passing
     * @param garbage the most that the counter has given back while its processes lived
     */
    void lifeEnded(Track track, double since, @Nullable Undecided clear, int garbage) {
        Rises earlier = bySeries.computeIfPresent(track.key, (key, rises) -> rises.afterLife(garbage));
        Load load = track.judgedLoad();
        if (load == null || track.isLeaking()) {
            return;
        }
        Undecided rise =
                clear != null ? clear : track.riseSince(since, load.withOrdinary(load.ordinary() / SHORT_LIVES));
        if (rise == null) {
            return;
        }
        String owner = track.ownerPid == null ? null : track.owner;
        double now = track.lastTime();
        // Garbage also rises in some lives and not in others.
        boolean large = rise.rise() >= Math.max(load.ordinary(), Parameters.FALL_MARGIN * garbage);
        if (earlier != null && earlier.isLike(rise) && (!earlier.answered || large)) {
            int sum = earlier.sum.rise() + rise.rise();
            boolean counts = earlier.counts || clear != null || sum >= load.ordinary();
            boolean returned = earlier.returned || earlier.answered;
            bySeries.put(
                    track.key,
                    new Rises(ended(rise, sum), owner, earlier.lives + 1, counts, now, false, returned, null));
        } else if (earlier == null
                || earlier.answered
                || !earlier.counts
                || (clear != null && rise.rise() > earlier.sum.rise())) {
            bySeries.put(
                    track.key, new Rises(ended(rise, rise.rise()), owner, 1, clear != null, now, false, false, null));
        }
    }

    /** No wait would decide it: the test has to run again. */
    private static Undecided ended(Undecided rise, int objects) {
        return new Undecided(rise.series(), objects, rise.ratePerHour(), 0, rise.baseline(), rise.limit());
    }

    /** Holds each rise against this poll's readings. */
    void answer(Observation poll) {
        bySeries.values().removeIf(rises -> isOver(rises, poll));
        bySeries.replaceAll((key, rises) -> after(rises, poll));
    }

    private static boolean isOver(Rises rises, Observation poll) {
        Track track = poll.tracks().get(rises.sum.series());
        if (track != null && track.isLeaking()) {
            return true; // It has a finding now.
        }
        Load load = track == null ? null : track.judgedLoad();
        if (rises.answered && load != null && rises.sum.rise() / rises.lives < load.ordinary()) {
            return true;
        }
        // Without system_server nothing runs that could rise.
        return poll.now() - rises.endedAt >= Math.max(Parameters.LONGEST_RAMP, rises.secondsEach())
                && !(Counters.holder(rises.sum.series()).equals(ProcessInfo.SYSTEM_SERVER)
                        && poll.identities().isGone(ProcessInfo.SYSTEM_SERVER));
    }

    private static Rises after(Rises rises, Observation poll) {
        SeriesKey key = rises.sum.series();
        if (poll.identities().isGone(Counters.holder(key))
                || (rises.owner != null && poll.identities().isGone(rises.owner))) {
            return rises.running(null, false);
        }
        double since = requireNonNullElse(rises.runningSince, poll.now());
        double from = poll.now() - rises.secondsEach();
        boolean read =
                poll.readings().values().containsKey(key) || poll.readings().covers(key);
        Track track = poll.tracks().get(key);
        // A series without a track is too small to follow.
        return rises.running(
                since,
                since <= from
                        && read
                        && (track == null
                                || (track.growth() == null
                                        && track.gain(from) * ALIKE * rises.lives < rises.sum.rise())));
    }

    Stream<Undecided> undecided() {
        return bySeries.values().stream()
                .filter(rises -> rises.counts && !rises.answered)
                .map(Rises::sum);
    }

    List<Rises> save() {
        return List.copyOf(bySeries.values());
    }

    void restore(List<Rises> saved) {
        saved.forEach(rises -> bySeries.put(rises.sum.series(), rises));
    }

    /** What an earlier run left open does not hold up the next. */
    void clear() {
        bySeries.clear();
    }
}
