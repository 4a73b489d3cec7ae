package dev.binderwatch.run;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Lets a message through once in a while, so that a fault which repeats gives one log line and not a flood. */
final class Chatter {
    private static final long QUIET_NANOS = Duration.ofMinutes(10).toNanos();

    private final Map<String, Long> lastSaid = new HashMap<>();

    synchronized boolean allows(String topic) {
        long now = System.nanoTime();
        Long last = lastSaid.get(topic);
        if (last != null && now - last < QUIET_NANOS) {
            return false;
        }
        lastSaid.put(topic, now);
        return true;
    }
}
