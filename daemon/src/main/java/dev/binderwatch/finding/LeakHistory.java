package dev.binderwatch.finding;

import java.time.Instant;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Where a leak was seen, and what has become of it. In JSON, these are public fields of the finding.
 *
 * @param build the device's build when the leak was last seen
 * @param culpritVersion the culprit's version code then, where the package list gives it
 * @param crashes the crashes and kills that the leak has ended in
 */
@API(status = API.Status.INTERNAL)
public record LeakHistory(
        @Nullable String build,
        @Nullable Long culpritVersion,
        int crashes,
        @Nullable Instant lastCrashAt) {
    public static final LeakHistory NONE = new LeakHistory(null, null, 0, null);
}
