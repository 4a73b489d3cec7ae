package dev.binderwatch.run;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How much of a run one device was really watched for. */
final class Coverage {
    private static final double GRACE_SECONDS = 2;

    /** Attaching to a device and loading the daemon's classes come before the first round. */
    private static final double START_SECONDS = 5;

    private final double interval;
    private final long startNanos;
    private long lastNanos;
    private @Nullable Instant lastWall;
    private double lastDeviceSeconds;
    private double lastWork;
    private double covered;
    private double slept;
    private long samples;

    Coverage(double interval, long startNanos) {
        this.interval = interval;
        this.startNanos = startNanos;
        this.lastNanos = startNanos;
    }

    /** Counts a round that saw the device. Returns the length of the gap before it, or 0 if it came as planned. */
    synchronized double saw(long nanos, Instant wall, double deviceSeconds, double workSeconds) {
        double gap = (nanos - lastNanos) / 1e9;
        double sleep = 0;
        if (lastWall != null) {
            // The monotonic clock stands still while the host sleeps. Then both other clocks run ahead of it; when
            // the host's clock is only set, the device's does not.
            double wallGap = Duration.between(lastWall, wall).toMillis() / 1000.0;
            sleep = Math.max(0, Math.min(wallGap, deviceSeconds - lastDeviceSeconds) - gap - GRACE_SECONDS);
        }
        double allowed = allowance() + workSeconds;
        covered += Math.min(gap, allowed);
        slept += sleep;
        samples++;
        lastNanos = nanos;
        lastWall = wall;
        lastDeviceSeconds = deviceSeconds;
        lastWork = workSeconds;
        return samples > 1 && gap + sleep > allowed + interval ? gap + sleep : 0;
    }

    private double allowance() {
        return 2 * interval + (samples == 0 ? START_SECONDS : GRACE_SECONDS) + lastWork;
    }

    /** A device that is no longer seen gets no credit for the time since its last round. */
    synchronized double share(long nanos, boolean stillSeen) {
        double total = (nanos - startNanos) / 1e9 + slept;
        double sinceLast = Math.min((nanos - lastNanos) / 1e9, stillSeen ? allowance() : interval);
        return samples == 0 || total <= 0 ? 0 : Math.min(1, (covered + sinceLast) / total);
    }

    synchronized long samples() {
        return samples;
    }
}
