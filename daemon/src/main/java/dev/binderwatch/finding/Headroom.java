package dev.binderwatch.finding;

import org.jspecify.annotations.Nullable;

/**
 * How full one table of one process is. For a limit per uid or per client, it is that of the nearest one.
 *
 * @param secondsToLimit on the device's clock; null unless a finding shows the table growing
 */
public record Headroom(
        String process,
        Resource resource,
        int used,
        int limit,
        @Nullable Double secondsToLimit) {}
