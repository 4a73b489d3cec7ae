package dev.binderwatch.detect.readings;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.growth.Load;
import dev.binderwatch.growth.Parameters;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rises that a reboot or a death ended before they could be judged. A restart frees the objects, and so proves
 * nothing. Such a rise stays undecided until a later life of the process has run as long without rising, or until it has
 * not come back for hours.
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
     */
    public record Rises(Undecided sum, @Nullable String owner, int lives, boolean counts, double endedAt) {
        double secondsEach() {
            return sum.rise() * Parameters.HOUR / sum.ratePerHour() / lives;
        }
    }

    private final Map<SeriesKey, Rises> unanswered = new TreeMap<>();

    /** For each of those series, since when its processes have been running again. */
    private final Map<SeriesKey, Double> runningSince = new HashMap<>();

    /**
     * Call when the holder or the owner of a track's objects has died, before the track gets its next reading.
     *
     * @param since when that life began, or this run if that is later
     * @param clear the track's undecided rise, if it has one that keeps a run from passing
     */
    void lifeEnded(Track track, double since, @Nullable Undecided clear) {
        runningSince.remove(track.key);
        Load load = track.judgedLoad();
        if (load == null || track.isLeaking()) {
            return;
        }
        Undecided rise = clear != null
                ? clear
                : track.riseSince(since, new Load(load.ordinary() / SHORT_LIVES, load.largest(), load.roughly()));
        if (rise == null) {
            return;
        }
        String owner = track.ownerPid == null ? null : track.owner;
        Rises earlier = unanswered.get(track.key);
        boolean alike = earlier != null
                && rise.ratePerHour() <= ALIKE * earlier.sum.ratePerHour()
                && earlier.sum.ratePerHour() <= ALIKE * rise.ratePerHour();
        if (earlier != null && alike) {
            int sum = earlier.sum.rise() + rise.rise();
            unanswered.put(
                    track.key,
                    new Rises(
                            ended(rise, sum),
                            owner,
                            earlier.lives + 1,
                            earlier.counts || clear != null || sum >= load.ordinary(),
                            track.lastTime()));
        } else if (earlier == null || !earlier.counts || (clear != null && rise.rise() > earlier.sum.rise())) {
            unanswered.put(track.key, new Rises(ended(rise, rise.rise()), owner, 1, clear != null, track.lastTime()));
        }
    }

    /** No wait would decide it: the test has to run again. */
    private static Undecided ended(Undecided rise, int objects) {
        return new Undecided(rise.series(), objects, rise.ratePerHour(), 0, rise.baseline(), rise.limit());
    }

    /** Forgets the rises that this poll's readings answer. */
    void answer(Observation poll) {
        unanswered.entrySet().removeIf(entry -> isAnswered(entry.getKey(), entry.getValue(), poll));
        runningSince.keySet().retainAll(unanswered.keySet());
    }

    private boolean isAnswered(SeriesKey key, Rises rises, Observation poll) {
        if (poll.now() - rises.endedAt >= Math.max(Parameters.LONGEST_RAMP, rises.secondsEach())) {
            return true;
        }

        if (poll.identities().isGone(Counters.holder(key))
                || (rises.owner != null && poll.identities().isGone(rises.owner))) {
            runningSince.remove(key);
            return false;
        }
        Track track = poll.tracks().get(key);
        if (track != null && track.isLeaking()) {
            return true; // It has a finding now.
        }
        double from = poll.now() - rises.secondsEach();
        boolean ranAsLong = runningSince.computeIfAbsent(key, unused -> poll.now()) <= from;
        boolean read =
                poll.readings().values().containsKey(key) || poll.readings().covers(key);
        // A series without a track is too small to follow.
        return ranAsLong
                && read
                && (track == null
                        || (track.growth() == null && track.gain(from) * ALIKE * rises.lives < rises.sum.rise()));
    }

    Stream<Undecided> undecided() {
        return unanswered.values().stream().filter(Rises::counts).map(Rises::sum);
    }

    List<Rises> save() {
        return List.copyOf(unanswered.values());
    }

    void restore(List<Rises> saved) {
        saved.forEach(rises -> unanswered.put(rises.sum.series(), rises));
    }

    /** What an earlier run left open does not hold up the next. */
    void clear() {
        unanswered.clear();
        runningSince.clear();
    }
}
