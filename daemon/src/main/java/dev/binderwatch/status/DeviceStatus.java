package dev.binderwatch.status;

import dev.binderwatch.snapshot.Build;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One device as the daemon sees it.
 *
 * @param lastSample the last poll in which a source that can show a leak was read
 * @param coverage the share of this run's time, from 0 to 1, in which such polls came as planned
 * @param samples the number of such polls in this run
 * @param observed null for saved files, and in the history of release 0.1.0
 */
public record DeviceStatus(
        String serial,
        State state,
        Access access,
        @Nullable Build build,
        @Nullable Instant lastSample,
        double coverage,
        long samples,
        long systemServerRestarts,
        long reboots,
        List<String> watched,
        List<SourceHealth> sources,
        @Nullable Observed observed) {

    public DeviceStatus {
        watched = List.copyOf(watched);
        sources = List.copyOf(sources);
    }

    public DeviceStatus(
            String serial,
            State state,
            Access access,
            @Nullable Build build,
            @Nullable Instant lastSample,
            double coverage,
            long samples,
            long systemServerRestarts,
            long reboots,
            List<String> watched,
            List<SourceHealth> sources) {
        this(
                serial,
                state,
                access,
                build,
                lastSample,
                coverage,
                samples,
                systemServerRestarts,
                reboots,
                watched,
                sources,
                null);
    }

    /** This status as it stands at a later moment of its run: time without a poll is time unseen. */
    public DeviceStatus asOf(RunInfo run, Instant now) {
        Observed known = observed;
        if (known == null && run.ended() == null && state != State.ONLINE && lastSample != null) {
            known = Observed.until(run.secondsUntil(lastSample) + run.intervalSeconds());
        }
        if (known == null) {
            return this;
        }
        double seconds = run.secondsUntil(now);
        return new DeviceStatus(
                serial,
                state,
                access,
                build,
                lastSample,
                coverage * known.shrinkageAt(seconds),
                samples,
                systemServerRestarts,
                reboots,
                watched,
                sources,
                known.at(seconds));
    }

    /** This status as it stands once the device has gone. */
    public DeviceStatus absent() {
        return new DeviceStatus(
                serial,
                State.ABSENT,
                access,
                build,
                lastSample,
                coverage,
                samples,
                systemServerRestarts,
                reboots,
                watched,
                sources,
                observed);
    }

    /** Whether the device can be sampled. */
    public enum State {
        ONLINE,
        /** adb lists it as online, but no source that can show a leak answers. */
        BLIND,
        OFFLINE,
        UNAUTHORIZED,
        /** adb does not list it. */
        ABSENT
    }

    /** The user that commands run as. */
    public enum Access {
        UNKNOWN,
        SHELL,
        SU,
        ROOT
    }
}
