package dev.binderwatch.run;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Allows a log message once in ten minutes, so that a fault which repeats gives one log line and not a flood. */
final class LogThrottle {
    private static final long QUIET_NANOS = Duration.ofMinutes(10).toNanos();

    private final Map<String, Long> lastLogged = new HashMap<>();

    synchronized boolean allows(String topic) {
        long now = System.nanoTime();
        Long last = lastLogged.get(topic);
        if (last != null && now - last < QUIET_NANOS) {
            return false;
        }
        lastLogged.put(topic, now);
        return true;
    }
}
