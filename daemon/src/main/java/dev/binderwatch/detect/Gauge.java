package dev.binderwatch.detect;

import dev.binderwatch.finding.Resource;
import org.jspecify.annotations.Nullable;

/**
 * How full one table is.
 *
 * @param track the series that measures it, or the largest part of it
 */
record Gauge(String process, Resource resource, int used, int limit, Track track) {
    boolean near() {
        return used >= limit * Limits.NEAR;
    }

    @Nullable
    Double secondsToLimit(@Nullable Double ratePerHour) {
        return ratePerHour == null || ratePerHour <= 0
                ? null
                : Double.valueOf(Math.max(0, limit - used) * 3_600.0 / ratePerHour);
    }
}
