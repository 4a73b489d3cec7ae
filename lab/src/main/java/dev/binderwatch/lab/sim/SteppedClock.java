package dev.binderwatch.lab.sim;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleSupplier;

/** A clock that moves on by a fixed step whenever the device is asked for its boot id: once a poll, however fast the host. */
public final class SteppedClock implements DoubleSupplier {
    private final AtomicLong polls = new AtomicLong();
    private final double stepSeconds;

    public SteppedClock(double stepSeconds) {
        this.stepSeconds = stepSeconds;
    }

    /** A device on this clock. */
    public SimulatedDevice drive(Spec spec) {
        SimulatedDevice device = new SimulatedDevice(spec, this);
        device.onCommand(command -> polls.addAndGet(command.contains("boot_id") ? 1 : 0));
        return device;
    }

    public long rounds() {
        return polls.get();
    }

    @Override
    public double getAsDouble() {
        return polls.get() * stepSeconds;
    }
}
