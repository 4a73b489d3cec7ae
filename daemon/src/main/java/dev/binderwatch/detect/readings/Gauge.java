package dev.binderwatch.detect.readings;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Resource;
import org.jspecify.annotations.Nullable;

/**
 * How full one table is.
 *
 * @param track the series that measures it, or the largest part of it
 */
public record Gauge(String process, Resource resource, int used, int limit, Track track) {
    public boolean near() {
        return used >= limit * Limits.NEAR;
    }

    public Headroom headroom(@Nullable Double secondsToLimit) {
        return new Headroom(process, resource, used, limit, secondsToLimit);
    }
}
