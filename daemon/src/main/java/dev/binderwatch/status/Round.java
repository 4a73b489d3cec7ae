package dev.binderwatch.status;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.snapshot.Snapshot;
import java.time.Instant;
import java.util.List;

/**
 * One poll of one device and what came of it.
 *
 * @param at the host's clock
 * @param deviceSeconds the device's timeline: its uptime, continued across reboots so that it never falls
 * @param snapshot only what this poll read
 * @param findings those that opened or changed in this poll
 * @param events a {@link Event.Type#MARK} among them means that the poll read every source
 */
public record Round(
        DeviceStatus status,
        Instant at,
        double deviceSeconds,
        Snapshot snapshot,
        Readings readings,
        List<Headroom> headrooms,
        List<Finding> findings,
        List<Event> events) {

    public Round {
        headrooms = List.copyOf(headrooms);
        findings = List.copyOf(findings);
        events = List.copyOf(events);
    }
}
