package dev.binderwatch.detect.cases;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.finding.Resource;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How often a leak has ended in a crash or a kill. The counts, the log and dropbox each show most of them, at different
 * times and without saying which is which. So each has its own tally, and the largest is believed.
 *
 * @param counted the deaths that the counts showed at the limit
 * @param kill whether the last was Android's kill for too many Binders
 */
public record Crashes(
        int counted,
        Reports reports,
        boolean kill,
        @Nullable Instant lastAt) {
    static final Crashes NONE = new Crashes(0, new Reports(0, List.of(), 0, 0), false, null);

    /**
     * What the device has reported.
     *
     * @param withPid the crashes whose report names the pid that died, as the log and a tombstone both do
     * @param pids the latest of those
     * @param withoutPid the others, such as dropbox's copy, and system_server's report of a kill
     * @param lastSeconds the device time of the last of the others
     */
    public record Reports(int withPid, List<Integer> pids, int withoutPid, double lastSeconds) {
        /** The lines of one report can arrive in two polls. */
        private static final double SAME_REPORT_SECONDS = 60;

        private static final int PIDS_KEPT = 8;

        int total() {
            return Math.max(withPid, withoutPid);
        }

        Reports with(Claim crash, double now) {
            Integer pid = crash.resource != null && crash.resource.isPerSender() ? null : crash.writerPid;
            if (pid == null) {
                boolean again = withoutPid > 0 && now - lastSeconds <= SAME_REPORT_SECONDS;
                return again ? this : new Reports(withPid, pids, withoutPid + 1, now);
            }
            List<Integer> latest = Stream.concat(Stream.of(pid), pids.stream())
                    .limit(PIDS_KEPT)
                    .toList();
            return pids.contains(pid) ? this : new Reports(withPid + 1, latest, withoutPid, lastSeconds);
        }
    }

    /** What a stored finding tells. */
    static Crashes of(int total, @Nullable Instant lastAt) {
        return new Crashes(total, NONE.reports, false, lastAt);
    }

    int total() {
        return Math.max(counted, reports.total());
    }

    /** Whether the device has reported a crash whose death the counts have yet to show. */
    boolean awaitsDeath() {
        return reports.total() > counted;
    }

    Crashes diedAtLimit(@Nullable Resource table, Instant at) {
        return next(Math.max(counted + 1, reports.total()), reports, table == Resource.UID_PROXIES, at);
    }

    Crashes reported(Claim crash, double now, Instant at) {
        return next(counted, reports.with(crash, now), crash.resource == Resource.UID_PROXIES, at);
    }

    /** For a leak, with the reports of the crash that follows from it. */
    Crashes including(Crashes crash) {
        return crash.reports.total() > reports.total() ? next(counted, crash.reports, crash.kill, crash.lastAt) : this;
    }

    private Crashes next(int deaths, Reports reported, boolean killed, @Nullable Instant at) {
        boolean news = Math.max(deaths, reported.total()) > total();
        return new Crashes(deaths, reported, news ? killed : kill, news ? at : lastAt);
    }

    /** For new software, whose first report must count whatever its pid, and whichever source it comes from. */
    Crashes settled() {
        return new Crashes(total(), new Reports(total(), List.of(), total(), reports.lastSeconds), kill, lastAt);
    }

    /** Saved files are read long after the crash, so the time of the poll is not its time. */
    Crashes withoutTime() {
        return new Crashes(counted, reports, kill, null);
    }
}
