package dev.binderwatch.report;

import dev.binderwatch.status.Event;
import dev.binderwatch.store.DeviceHistory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells the time of day of a moment on a device's timeline. That timeline leaves out the time in which the device was
 * off, so the two clocks are matched anew after each such break.
 *
 * @param rate the host's seconds for each of the device's: 1, except on a simulated phone whose clock runs fast
 * @param anchors in order of time, and never empty
 */
record WallClock(double rate, List<Anchor> anchors) {
    /** A poll takes seconds, so two clocks that differ by less than this have not moved apart. */
    private static final double SAME_WITHIN_SECONDS = 60;

    private static final double FAST_CLOCK = 0.5;
    private static final Set<Event.Type> AFTER_A_BREAK =
            EnumSet.of(Event.Type.CONNECTED, Event.Type.REBOOT, Event.Type.GAP);

    /** One moment on both clocks. */
    record Anchor(double deviceSeconds, double epochSeconds) {
        static Anchor of(double deviceSeconds, Instant at) {
            return new Anchor(deviceSeconds, at.toEpochMilli() / 1000.0);
        }
    }

    /** Null for saved files, whose dumps do not tell the time of day. */
    static @Nullable WallClock of(DeviceHistory device, List<Event> events) {
        Instant lastPoll = device.status().lastSample();
        if (lastPoll == null) {
            return null;
        }
        Anchor last = Anchor.of(device.lastSeconds(), lastPoll);
        List<Anchor> known = new ArrayList<>();
        events.stream()
                .filter(event -> AFTER_A_BREAK.contains(event.type()))
                .forEach(event ->
                        known.add(Anchor.of(Math.max(device.firstSeconds(), event.deviceSeconds()), event.at())));
        known.add(last);
        return of(known);
    }

    static WallClock of(List<Anchor> known) {
        Anchor first = known.get(0);
        Anchor last = known.get(known.size() - 1);
        double onHost = last.epochSeconds - first.epochSeconds;
        double onDevice = last.deviceSeconds - first.deviceSeconds;
        if (onHost > 0 && onHost < FAST_CLOCK * onDevice) {
            return new WallClock(onHost / onDevice, List.of(first));
        }
        List<Anchor> kept = new ArrayList<>(List.of(first));
        for (Anchor next : known) {
            if (Math.abs(new WallClock(1, kept).epochSeconds(next.deviceSeconds) - next.epochSeconds)
                    > SAME_WITHIN_SECONDS) {
                kept.add(next);
            }
        }
        return new WallClock(1, kept);
    }

    Instant at(double deviceSeconds) {
        return Instant.ofEpochMilli(Math.round(1000 * epochSeconds(deviceSeconds)));
    }

    private double epochSeconds(double deviceSeconds) {
        Anchor from = anchors.stream()
                .filter(anchor -> anchor.deviceSeconds <= deviceSeconds)
                .reduce(anchors.get(0), (earlier, later) -> later);
        return from.epochSeconds + rate * (deviceSeconds - from.deviceSeconds);
    }
}
