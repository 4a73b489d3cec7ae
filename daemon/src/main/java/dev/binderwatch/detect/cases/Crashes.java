package dev.binderwatch.detect.cases;

import dev.binderwatch.detect.blame.Claim;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How often a leak has ended in a crash or a kill. The counts and the log each show most of them, at different times and
 * without saying which is which. So each has its own tally, and the larger is believed.
 *
 * @param counted the deaths that the counts showed at the limit
 * @param logged the crashes that the device reported
 * @param loggedSeconds the device time of the last of those
 */
public record Crashes(
        int counted,
        int logged,
        double loggedSeconds,
        @Nullable Instant lastAt) {
    static final Crashes NONE = new Crashes(0, 0, 0, null);
    /** The lines of one report can arrive in two polls. */
    private static final double SAME_REPORT_SECONDS = 60;
    /** Its copy in dropbox is read once Android has started again. */
    private static final double SAME_CRASH_SECONDS = 600;

    int total() {
        return Math.max(counted, logged);
    }

    /** Whether the device has reported a crash whose death the counts have yet to show. */
    boolean awaitsDeath() {
        return logged > counted;
    }

    Crashes diedAtLimit(Instant at) {
        return next(Math.max(counted + 1, logged), logged, loggedSeconds, at);
    }

    /** Whether a claim of a crash is not just the last one again, as the tombstone after the log is. */
    boolean isNew(Claim crash, @Nullable Integer lastWriter, double now) {
        if (logged == 0) {
            return true;
        }
        if (crash.resource != null && crash.resource.isPerSender()) {
            return now - loggedSeconds > SAME_REPORT_SECONDS; // system_server writes each of these, and lives on.
        }
        return (crash.writerPid != null && lastWriter != null)
                ? !crash.writerPid.equals(lastWriter)
                : now - loggedSeconds > SAME_CRASH_SECONDS;
    }

    Crashes reported(double now, Instant at) {
        return next(counted, logged + 1, now, at);
    }

    /** For a leak, with the reports of the crash that follows from it. */
    Crashes including(Crashes crash) {
        return crash.logged > logged ? next(counted, crash.logged, crash.loggedSeconds, crash.lastAt) : this;
    }

    /** Saved files are read long after the crash, so the time of the poll is not its time. */
    Crashes withoutTime() {
        return new Crashes(counted, logged, loggedSeconds, null);
    }

    private Crashes next(int nowCounted, int nowLogged, double seconds, @Nullable Instant at) {
        return new Crashes(nowCounted, nowLogged, seconds, Math.max(nowCounted, nowLogged) > total() ? at : lastAt);
    }
}
