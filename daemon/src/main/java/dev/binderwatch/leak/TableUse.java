package dev.binderwatch.leak;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Resource;
import org.jspecify.annotations.Nullable;

/**
 * How full one limited table is.
 *
 * @param count the series that measures it, or the largest part of it
 */
public record TableUse(String process, Resource resource, int used, int limit, Count count) {
    public boolean near() {
        return used >= limit * Limits.NEAR;
    }

    public Headroom headroom(@Nullable Double secondsToLimit) {
        return new Headroom(process, resource, used, limit, secondsToLimit);
    }
}
