package dev.binderwatch.status;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How one collector fares on one device. {@code name} is also its config key and its metric label.
 *
 * @param problem why it failed or is unavailable
 * @param fix what the user can do about that
 * @param durationSeconds of the last attempt
 */
public record SourceHealth(
        String name,
        Outcome outcome,
        @Nullable String problem,
        @Nullable String fix,
        double durationSeconds,
        @Nullable Instant lastSuccess,
        long attempts,
        long successes,
        long bytesRead) {

    /** The result of the last attempt. */
    public enum Outcome {
        OK,
        FAILED,
        /** The device does not offer it, or the user has not allowed it. That is no failure. */
        UNAVAILABLE
    }
}
