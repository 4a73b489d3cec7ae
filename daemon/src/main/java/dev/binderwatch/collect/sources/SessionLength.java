package dev.binderwatch.collect.sources;

import com.google.common.collect.Comparators;
import java.time.Duration;

/**
 * Chooses how long a Perfetto session lasts. Counters are lost while one session gives way to the next, which favours
 * long ones. But they arrive only when a session ends, and a long one can overflow its ring buffer.
 *
 * <p>The sessions' thread and the sampler's both call it.
 */
final class SessionLength {
    /** Also the longest that a session can outlive a daemon that was killed. */
    private static final Duration LONGEST = Duration.ofSeconds(30);

    private static final Duration SHORTEST = Duration.ofMillis(20);
    private static final Duration PROBE = Duration.ofSeconds(1);

    /** {@code repeat} reads only once a round, however short its interval. Its counters may be a quarter round old. */
    private static final int SESSIONS_BETWEEN_READS = 4;

    private final Duration period;
    private Duration betweenReads = Duration.ZERO;
    private Duration longest = LONGEST;

    /** {@code period} is the time between reads according to the settings. */
    SessionLength(Duration period) {
        this.period = Comparators.max(period, SHORTEST);
    }

    /** The poll waits for a probe, so that is short. */
    Duration probe() {
        return Comparators.min(period, PROBE);
    }

    synchronized Duration next() {
        return Comparators.min(longest, Comparators.max(period, betweenReads.dividedBy(SESSIONS_BETWEEN_READS)));
    }

    synchronized void readAfter(Duration sinceLastRead) {
        betweenReads = sinceLastRead;
    }

    /** Halves the sessions for the rest of the run, but not below a probe: shorter ones would lose more between them. */
    synchronized void wrappedWithin(Duration session) {
        longest = Comparators.max(probe(), session.dividedBy(2));
    }
}
