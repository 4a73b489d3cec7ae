package dev.binderwatch.finding;

import java.time.Instant;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Where a leak was seen, and what has become of it. In JSON, these are public fields of the finding.
 *
 * @param build the device's build when the leak was last seen
 * @param culpritVersion the version code then of the culprit's app, or of the holder's if no culprit is known; null
 *     where the package list gives none
 * @param crashes the crashes and kills that the leak has ended in
 * @param growingSinceDeviceSeconds when the rise that the finding's rate is of began, on the device's timeline
 * @param worstRatePerHour the highest rate that it has kept up in the last run that saw it
 * @param fix null until the device is flashed or the app is updated
 * @param fixIn the software that {@code fix} is about: a build, or an app and its version
 */
@API(status = API.Status.INTERNAL)
public record LeakHistory(
        @Nullable String build,
        @Nullable Long culpritVersion,
        int crashes,
        @Nullable Instant lastCrashAt,
        @Nullable Double growingSinceDeviceSeconds,
        @Nullable Double worstRatePerHour,
        @Nullable Fix fix,
        @Nullable String fixIn) {
    public static final LeakHistory NONE = new LeakHistory(null, null, 0, null);

    /** Whether new software has ended the leak. The lower-case names are public. */
    public enum Fix {
        NOT_YET_VERIFIED,
        FIXED,
        STILL_THERE;

        /** Such as "fixed in BUILD". */
        public String in(String software) {
            return switch (this) {
                case NOT_YET_VERIFIED -> "not yet verified in " + software;
                case FIXED -> "fixed in " + software;
                case STILL_THERE -> "still there in " + software;
            };
        }
    }

    /** For a leak that was not followed over time. */
    public LeakHistory(
            @Nullable String build, @Nullable Long culpritVersion, int crashes, @Nullable Instant lastCrashAt) {
        this(build, culpritVersion, crashes, lastCrashAt, null, null, null, null);
    }

    /** Such as "fixed in BUILD"; null if the software has not changed. The finding's summary says it too. */
    public @Nullable String describeFix() {
        return fix == null || fixIn == null ? null : fix.in(fixIn);
    }
}
