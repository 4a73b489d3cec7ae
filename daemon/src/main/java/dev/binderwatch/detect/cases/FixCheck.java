package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.LeakHistory.Fix;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whether new software has ended a leak. It is still there when it is claimed again. It is fixed when its processes have
 * run, without a restart and without the rise, for as long as the leak needs to show.
 *
 * @param software a build, or an app and its version
 * @param carried the objects of the old software that were still held at the change
 * @param pids the leak's processes, which have all been running since {@code runningSince}
 * @param runningSince null while one of them is not running
 */
public record FixCheck(
        Fix state,
        String software,
        int carried,
        List<Integer> pids,
        @Nullable Double runningSince) {
    /** A device is set up after a flash, and its test starts some time after its boot. */
    private static final double LEAST_SECONDS = Parameters.HOUR;
    /** The same leak does not always take equally long to stand clear of the load. */
    private static final double MARGIN = 1.5;
    /** A count that gains this share of what the leak would have added is not called fixed. */
    private static final double LEFT_OVER = 0.25;

    static FixCheck begin(Case leak, String software) {
        int carried = leak.hasEnded() ? 0 : requireNonNullElse(leak.present().value(), 0);
        return new FixCheck(Fix.NOT_YET_VERIFIED, software, carried, List.of(), null);
    }

    /**
     * How long other software must run to show the leak of which this is the first warning. A leak that began late may
     * belong to a late part of the test, so the wait for it counts too, up to a day. Where no rise was seen, it can have
     * taken all the time since the boot.
     */
    static double secondsToShow(Claim claim, Observation poll, double runBegan) {
        double uptime = requireNonNullElse(poll.snapshot().uptimeSeconds(), poll.now());
        double waited = Math.min(Parameters.DAY, Math.min(uptime, poll.now() - runBegan));
        double rose = claim.ratePerHour == null || claim.ratePerHour <= 0
                ? uptime
                : Parameters.HOUR * (claim.floor - claim.baseline) / claim.ratePerHour;
        return Math.max(LEAST_SECONDS, Math.max(waited, MARGIN * rose));
    }

    /** A case from an earlier release has no record of that. */
    static double secondsNeeded(Case leak) {
        return requireNonNullElse(leak.past().secondsToShow(), Parameters.DAY);
    }

    /** Whether a claim by size alone is about more than what the old software left behind. */
    boolean isOutgrownBy(Claim claim) {
        return state == Fix.STILL_THERE || claim.restsOnTrend || requireNonNullElse(claim.value, 0) >= 2L * carried;
    }

    FixCheck found(Fix result) {
        return new FixCheck(result, software, carried, List.of(), null);
    }

    /** After a poll in which the leak was not claimed. */
    FixCheck after(Case leak, Observation poll) {
        Identities identities = poll.identities();
        if (runningSince == null || !pids.stream().allMatch(identities::isAlive)) {
            List<Integer> running = running(leak, identities);
            return running == null ? found(state) : new FixCheck(state, software, carried, running, poll.now());
        }
        boolean longEnough = poll.now() - runningSince >= secondsNeeded(leak) && identities.isCurrentAt(poll.now());
        return longEnough && stayedLevel(leak, runningSince, poll) ? found(Fix.FIXED) : this;
    }

    /** The holder and the culprit, as far as they were known by pid; null if one of them is not running. */
    private static @Nullable List<Integer> running(Case leak, Identities identities) {
        List<Integer> running = new ArrayList<>();
        String holder = leak.identity().holder();
        Integer holderPid = identities.pidOf(holder);
        if (holderPid != null) {
            running.add(holderPid);
        } else if (!holder.equals(ProcessInfo.UNKNOWN) && identities.isGone(holder)) {
            return null;
        }
        if (!leak.measurement().pids().sender().isEmpty()) {
            Integer culprit = Pids.mainSender(leak.identity(), identities);
            if (culprit == null) {
                return null;
            }
            running.add(culprit);
        }
        return running;
    }

    private static boolean stayedLevel(Case leak, double since, Observation poll) {
        if (leak.kind() == Kind.CRASH || leak.identity().mainSeries() == null) {
            return poll.tracks().all().stream()
                    .noneMatch(track -> track.holder().equals(leak.identity().holder()) && track.growth() != null);
        }
        if (HeldObjects.count(leak.identity(), poll) == null) {
            return false; // What is not read is not fixed.
        }
        Track main = poll.mainTrack(leak.identity());
        Double rate = leak.past().worstRate() > 0
                ? Double.valueOf(leak.past().worstRate())
                : leak.measurement().ratePerHour();
        double expected = rate == null ? leak.objects().size() : rate * (poll.now() - since) / Parameters.HOUR;
        // A series without a track is too small to follow.
        return main == null
                || (main.growth() == null && !leak.present().growing() && main.gain(since) <= LEFT_OVER * expected);
    }
}
