package dev.binderwatch.lab.sim;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleSupplier;

/** A clock that moves on by a fixed step whenever the device is asked for its uptime: once a round, however fast the host. */
public final class SteppedClock implements DoubleSupplier {
    private final AtomicLong rounds = new AtomicLong();
    private final double stepSeconds;

    public SteppedClock(double stepSeconds) {
        this.stepSeconds = stepSeconds;
    }

    /** A device on this clock. */
    public SimulatedDevice drive(Spec spec) {
        SimulatedDevice device = new SimulatedDevice(spec, this);
        device.onCommand(command -> rounds.addAndGet(command.contains("/proc/uptime") ? 1 : 0));
        return device;
    }

    public long rounds() {
        return rounds.get();
    }

    @Override
    public double getAsDouble() {
        return rounds.get() * stepSeconds;
    }
}
