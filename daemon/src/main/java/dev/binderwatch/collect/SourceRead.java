package dev.binderwatch.collect;

import dev.binderwatch.config.Cadence;
import org.jspecify.annotations.Nullable;

/**
 * Where one source stands after a poll, as a whole or for one watched process.
 *
 * @param source its name, as in its health and its config key
 * @param process null for the source as a whole
 * @param why for every outcome but {@code READ} and {@code WAITING}
 * @param everyRounds the cadence now in force; 0 if the source is not polled
 */
public record SourceRead(
        String source,
        Cadence cadence,
        @Nullable String process,
        Outcome outcome,
        @Nullable String why,
        int everyRounds) {

    /** Every outcome but {@code READ} lasts until the source is next asked. */
    public enum Outcome {
        /** It was read in this poll. */
        READ,
        /** It is on schedule: not due, and its last read did not fail. */
        WAITING,
        /** It was due, and has not been read since. */
        FAILED,
        /** The device has no process of that name. */
        NOT_RUNNING,
        /** The device does not offer it, or the user has not allowed it. */
        UNAVAILABLE,
        /** The user switched it off by name. */
        OFF,
        /** {@code --gentle} keeps it from being read until something is suspected. */
        HELD_BACK
    }
}
