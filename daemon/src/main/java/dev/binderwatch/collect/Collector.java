package dev.binderwatch.collect;

import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.text.Names;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Reads one source of one device. The sampler times it and reports on it, so one that fails leaves the others working.
 */
@API(status = API.Status.INTERNAL)
public interface Collector {
    /** Why a source cannot be used on a device, and what the user can do about it. */
    record Obstacle(String problem, String fix) {}

    Cadence cadence();

    /** The cadence that it follows on this device, for a source that costs more on some releases. */
    default Cadence cadence(Profile profile) {
        return cadence();
    }

    /** Its name in health, coverage and metrics. Collectors that share a cadence each need their own. */
    default String name() {
        return Names.of(cadence());
    }

    default @Nullable Obstacle obstacle(Profile profile, Config config) {
        return null;
    }

    /** Whether it speaks of pids, and so needs the process list of the same poll. */
    default boolean needsProcesses() {
        return false;
    }

    /** Whether it reads only the watched processes, through {@link Visit#forEachWatched}. */
    default boolean perProcess() {
        return false;
    }

    void collect(Visit visit) throws CollectionFailure;

    /** The device reconnected or rebooted, or system_server restarted. */
    default void restart() {}

    /** Ends whatever it keeps running on the device. It may be asked to collect again later. */
    default void close() {}
}
