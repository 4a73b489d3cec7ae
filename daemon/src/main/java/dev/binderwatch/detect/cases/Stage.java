package dev.binderwatch.detect.cases;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Where a case is in its life. Only {@code Lifecycle} moves it on.
 *
 * <pre>
 *   Growing ⇄ Level ⇄ Falling ──▶ Resolved       the objects were released, or it lapsed
 *      │        │        ├──────▶ Withdrawn      later readings disproved it
 *      └────────┴────────┴──────▶ Interrupted    a death emptied the table; still open
 * </pre>
 *
 * A new claim leads from any stage back to {@link Growing}. The stage goes by the claims; {@link Present} says what
 * the count is doing now.
 */
public sealed interface Stage {
    /** It was claimed lately. */
    record Growing() implements Stage {}

    /** The objects are still held, but no more come. */
    record Level() implements Stage {}

    /** So many readings, between these device times, had nearly all of the objects gone. */
    record Falling(int readings, double first, double last) implements Stage {}

    /** A kill, a restart or a reboot ended it. That is no recovery: the leak is still in the code. */
    record Interrupted(String by) implements Stage {}

    /** The stages in which a finding is resolved. */
    sealed interface Closed extends Stage {
        Instant at();
    }

    /**
     * It is over, and was not shown to be harmless.
     *
     * @param by the death that ended it, if one did
     */
    record Resolved(Ending ending, Instant at, @Nullable String by) implements Closed {
        public Resolved(Ending ending, Instant at) {
            this(ending, at, null);
        }
    }

    /** Later readings disproved the warning. */
    record Withdrawn(Disproof disproof, Instant at) implements Closed {}

    /** Why a case was resolved. */
    enum Ending {
        RELEASED,
        /** It was not seen again for a long time, or it was only a hint when the software changed. */
        LAPSED,
        /** A hint ended with its process, before it could be judged. */
        CUT_SHORT,
        /** A table that was near its limit is so no longer. */
        EMPTIED,
        /** New software has run for long enough without it. */
        FIXED
    }

    /** Why a warning was withdrawn. */
    enum Disproof {
        CAME_DOWN,
        FILLED,
        STEPPED,
        WITHIN_BASELINES,
        CAUSE_WITHDRAWN
    }
}
