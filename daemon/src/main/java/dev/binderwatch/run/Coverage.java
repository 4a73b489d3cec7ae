package dev.binderwatch.run;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** How much of a run one device was really watched for. A boot counts as watched once Android has come up from it. */
final class Coverage {
    private static final double GRACE_SECONDS = 2;

    /** Attaching to a device and loading the daemon's classes come before the first poll. */
    private static final double START_SECONDS = 5;

    /** Shutting down and the bootloader, which come before the uptime starts. */
    private static final double SHUTDOWN_SECONDS = 60;

    /** The most that is excused between two samples, so that a boot loop is not. A first boot after an update fits. */
    private static final double LONGEST_BOOT_SECONDS = 600 + SHUTDOWN_SECONDS;

    private final double interval;
    private final long startNanos;
    private final DoubleConsumer onWatched;
    private long lastNanos;
    private @Nullable Instant lastWall;
    private double lastDeviceSeconds;
    private double lastWork;
    private double covered;
    private double slept;
    private long samples;
    private double bootSeconds;
    private long bootCountedNanos;
    private boolean booting;

    /** The seconds in which a device that the command starts and stops was not running. They are no part of its run. */
    private double notRunning;

    private @Nullable Long stoppedNanos;

    Coverage(double interval, long startNanos) {
        this(interval, startNanos, seconds -> {});
    }

    /** {@code onWatched} hears of each stretch of watched time, boots aside. */
    Coverage(double interval, long startNanos, DoubleConsumer onWatched) {
        this.interval = interval;
        this.startNanos = startNanos;
        this.onWatched = onWatched;
        this.lastNanos = startNanos;
        this.bootCountedNanos = startNanos;
    }

    /** The command has stopped the device, or has yet to start it. No time counts until {@link #started}. */
    synchronized void stopped(long nanos) {
        stoppedNanos = requireNonNullElse(stoppedNanos, nanos);
    }

    /** The device is there again. Returns for how many seconds it was away. */
    synchronized double started(long nanos) {
        long away = nanos - countedUntil(nanos);
        notRunning += away / 1e9;
        lastNanos += away;
        bootCountedNanos += away;
        lastWall = null;
        stoppedNanos = null;
        return away / 1e9;
    }

    /** For so many seconds of its absence the device turns out to have been running. They count, as unseen. */
    synchronized void ranUnseen(double seconds) {
        notRunning -= seconds;
    }

    private long countedUntil(long nanos) {
        return stoppedNanos != null ? stoppedNanos : nanos;
    }

    /** The device answers for the first time since it rebooted. Of its silence, the part that the boot took is excused. */
    synchronized void rebooted(long nanos, double uptime) {
        double silence = (nanos - bootCountedNanos) / 1e9;
        double sinceShutdown = uptime + SHUTDOWN_SECONDS;
        double boot = Math.min(sinceShutdown, LONGEST_BOOT_SECONDS);
        bootSeconds += silence * boot / Math.max(silence, sinceShutdown);
        bootCountedNanos = nanos;
    }

    /** The device answers, and says whether Android is still starting. */
    synchronized void answered(long nanos, boolean stillBooting) {
        if (booting) {
            bootSeconds += (nanos - bootCountedNanos) / 1e9;
        }
        if (booting || stillBooting) {
            bootCountedNanos = nanos;
        }
        booting = stillBooting;
    }

    /** Counts a poll that saw the device. Returns the length of the gap before it, or 0 if it came as planned. */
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
        double boot = Math.min(gap, Math.min(bootSeconds, LONGEST_BOOT_SECONDS));
        double watched = Math.min(gap - boot, allowed);
        covered += boot + watched;
        onWatched.accept(watched);
        slept += sleep;
        samples++;
        bootSeconds = 0;
        bootCountedNanos = nanos;
        lastNanos = nanos;
        lastWall = wall;
        lastDeviceSeconds = deviceSeconds;
        lastWork = workSeconds;
        return samples > 1 && gap + sleep > boot + allowed + interval ? gap + sleep : 0;
    }

    private double allowance() {
        return 2 * interval + (samples == 0 ? START_SECONDS : GRACE_SECONDS) + lastWork;
    }

    /** A device that is no longer seen gets no credit for the time since its last poll. */
    synchronized double share(long nanos, boolean stillSeen) {
        double total = total(nanos);
        double sinceLast = Math.min(
                (countedUntil(nanos) - lastNanos) / 1e9, stillSeen || stoppedNanos != null ? allowance() : interval);
        return samples == 0 || total <= 0 ? 0 : Math.min(1, (covered + sinceLast) / total);
    }

    /** The seconds into the run up to which {@link #share} holds without another poll. */
    synchronized double validUntil(long nanos, boolean stillSeen) {
        return stoppedNanos != null
                ? Double.MAX_VALUE
                : Math.max(elapsed(nanos), elapsed(lastNanos) + (stillSeen ? allowance() : interval));
    }

    /** The length of the run so far, with the time that the host slept. */
    synchronized double total(long nanos) {
        return elapsed(countedUntil(nanos)) + slept - notRunning;
    }

    double elapsed(long nanos) {
        return (nanos - startNanos) / 1e9;
    }

    synchronized long samples() {
        return samples;
    }
}
