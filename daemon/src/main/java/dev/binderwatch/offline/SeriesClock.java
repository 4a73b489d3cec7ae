package dev.binderwatch.offline;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Times the snapshots of a series: by their uptime, by a date or meminfo's header, or else one interval apart. */
final class SeriesClock {
    private static final double TICK = 0.001;

    private final double interval;
    private double last = -1;
    private double lastGap = Double.POSITIVE_INFINITY;
    private @Nullable Double lastUptime;
    private @Nullable Long lastTakenAt;
    private @Nullable Double lastRealtime;

    SeriesClock(Duration interval) {
        this.interval = interval.toMillis() / 1000.0;
    }

    /**
     * Whether a step of a trace or a log was already passed: it lies before the last snapshot, with no reboot up to its end.
     * A trace is timed by its uptime, and a log by the time of its lines.
     */
    boolean isPast(Capture step, Capture end) {
        Double uptime = step.snapshot().uptimeSeconds();
        return uptime == null
                ? isBetween(step.realtime(), lastRealtime, end.realtime())
                : isBetween(uptime, lastUptime, end.snapshot().uptimeSeconds());
    }

    private static boolean isBetween(@Nullable Double from, @Nullable Double time, @Nullable Double to) {
        return from != null && time != null && to != null && from <= time && time <= to;
    }

    /** The uptime to diagnose the capture at. It only falls where the device's own did, which is a reboot. */
    double next(Capture capture) {
        Double uptime = capture.snapshot().uptimeSeconds();
        Long takenAt = capture.takenAt();
        Double realtime = capture.realtime();
        double now;
        if (uptime != null && (last < 0 || (lastUptime != null && uptime < lastUptime))) {
            now = uptime;
        } else if (realtime != null
                && lastRealtime != null
                && realtime > lastRealtime
                && (uptime == null || lastUptime == null)) {
            now = last + (realtime - lastRealtime);
        } else if (takenAt != null && lastTakenAt != null && takenAt > lastTakenAt) {
            // The header's date is exact to the second; its uptime only to the minute.
            now = last + (takenAt - lastTakenAt);
        } else if (uptime != null) {
            now = Math.max(uptime, last + TICK);
            lastGap = lastUptime == null ? lastGap : uptime - lastUptime;
        } else {
            now = last < 0 ? requireNonNullElse(realtime, 0.0) : last + Math.max(TICK, Math.min(interval, lastGap / 2));
        }
        last = now;
        lastUptime = uptime != null ? uptime : lastUptime;
        lastTakenAt = takenAt;
        lastRealtime = realtime;
        return now;
    }
}
