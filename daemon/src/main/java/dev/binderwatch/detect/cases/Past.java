package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.LeakHistory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a case remembers across the lives of its processes, and across builds.
 *
 * @param build the device's when the leak was last claimed, and {@code version} its app's
 * @param worstRate the highest rate that it is known to have kept up in this run
 * @param judgedRate the latest estimate for the present rise, if the growth test has judged that. It may still fall, so
 *     it counts for {@code worstRate} only when the rise ends
 * @param secondsToShow how long new software must run to have shown the leak; null until it is a warning
 * @param fixCheck null until the software changes
 * @param refused whether Android has refused a call at this limit in this run
 */
public record Past(
        @Nullable String build,
        @Nullable Long version,
        Crashes crashes,
        double worstRate,
        double judgedRate,
        @Nullable Double secondsToShow,
        @Nullable FixCheck fixCheck,
        boolean refused) {
    public static final Past NONE = new Past(null, null, Crashes.NONE, 0, 0, null, null, false);

    /** What a stored finding tells, where the working state was lost. */
    static Past of(LeakHistory stored) {
        return new Past(
                stored.build(),
                stored.culpritVersion(),
                Crashes.of(stored.crashes(), stored.lastCrashAt()),
                requireNonNullElse(stored.worstRatePerHour(), 0.0),
                0,
                null,
                stored.fix() == null || stored.fixIn() == null
                        ? null
                        : new FixCheck(stored.fix(), stored.fixIn(), 0, List.of(), null),
                false);
    }

    Past seenIn(@Nullable String nowBuild, @Nullable Long nowVersion, @Nullable Double took) {
        return new Past(
                nowBuild,
                nowVersion,
                crashes,
                worstRate,
                judgedRate,
                secondsToShow != null ? secondsToShow : took,
                fixCheck,
                refused);
    }

    /** {@code atLeast} is the part of the rate that no healthy load can explain, which later readings cannot take back. */
    Past grewAt(double rate, boolean judged, double atLeast) {
        return withRates(Math.max(worstRate, atLeast), judged ? rate : judgedRate);
    }

    Past stopped() {
        return withRates(Math.max(worstRate, judgedRate), 0);
    }

    /** For a new run, and for a warning that was withdrawn. */
    Past withoutRates() {
        return withRates(0, 0).withRefusal(false);
    }

    Past withRefusal(boolean wasRefused) {
        return new Past(build, version, crashes, worstRate, judgedRate, secondsToShow, fixCheck, wasRefused);
    }

    private Past withRates(double worst, double judged) {
        return new Past(build, version, crashes, worst, judged, secondsToShow, fixCheck, refused);
    }

    Past with(Crashes now) {
        return new Past(build, version, now, worstRate, judgedRate, secondsToShow, fixCheck, refused);
    }

    Past with(FixCheck now) {
        return new Past(build, version, crashes, worstRate, judgedRate, secondsToShow, now, refused);
    }
}
