package dev.binderwatch.status;

import dev.binderwatch.snapshot.Build;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One device as the daemon sees it.
 *
 * @param lastSample the last round in which a source that can show a leak was read
 * @param coverage the share of this run's time, from 0 to 1, in which such rounds came as planned
 * @param samples the number of such rounds in this run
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
        List<SourceHealth> sources) {

    public DeviceStatus {
        watched = List.copyOf(watched);
        sources = List.copyOf(sources);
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
                sources);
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
