package dev.binderwatch.run;

import dev.binderwatch.status.Cover;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Units;
import java.util.Set;

/**
 * How much of a run lies between readings of one life of a process. What a process holds goes when it ends, so readings
 * on either side of a restart say nothing about a leak.
 */
final class ComparableReadings {
    /** A process that was started once is covered if it ran for this share of the run, however seldom it was read. */
    private static final double ONE_LIFE_SHARE = 1.0 / 3;

    private final int warmup;
    private Set<Integer> pids = Set.of();
    private boolean running = true;
    private int warmupLeft;
    private long comparisons;
    private boolean read;
    private double sinceReading;
    private double lostTime;

    private Set<Integer> listed = Set.of();
    private int lives;
    private double sinceListing;
    private double runningTime;

    /** {@code warmup} readings are left out after each restart. */
    ComparableReadings(int warmup) {
        this.warmup = warmup;
    }

    /** The process list has these pids for it. That list is read more often than the process itself. */
    void listed(Set<Integer> now) {
        if (!now.isEmpty()) {
            boolean sameLife = now.equals(listed);
            lives += sameLife ? 0 : 1;
            runningTime += sameLife ? sinceListing : 0;
        }
        listed = now;
        sinceListing = 0;
    }

    /** The process was read, and had these pids. */
    void read(Set<Integer> now) {
        boolean sameLife = read && running && now.equals(pids);
        if (sameLife && warmupLeft == 0) {
            comparisons++;
        } else {
            lostTime += read || !running ? sinceReading : 0;
        }
        warmupLeft = sameLife ? Math.max(0, warmupLeft - 1) : read ? warmup : 0;
        pids = now;
        read = true;
        running = true;
        sinceReading = 0;
    }

    void notRunning() {
        running = false;
    }

    void pass(double time) {
        sinceReading += time;
        sinceListing += time;
    }

    /** A process may stop and start with the test, but not so often that next to nothing of it can be compared. */
    Cover limit(Cover cover, double total) {
        if (cover.state() != Cover.State.COVERED || total <= 0) {
            return cover;
        }
        double share = Math.max(0, cover.share() - (lostTime + (running ? 0 : sinceReading)) / total);
        boolean enough = comparisons >= Verdict.MIN_SAMPLES - 1
                || share >= 0.5
                || (lives == 1 && runningTime >= ONE_LIFE_SHARE * total);
        String why = lives == 1 && runningTime > 0
                ? "it ran for only " + Units.percent(runningTime / total) + " of the run"
                : "it was stopped or restarted between most readings, and what a process holds goes with it";
        return new Cover(
                cover.name(),
                cover.type(),
                enough ? Cover.State.COVERED : Cover.State.UNSEEN,
                share,
                cover.sources(),
                enough ? null : why + ". Keep it running, or take it out of --watch");
    }
}
