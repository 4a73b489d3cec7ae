package dev.binderwatch.collect;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import org.jspecify.annotations.Nullable;

/** Reads one source. The sampler times it and reports on it, so one that fails leaves the others working. */
interface Collector {
    /** Why a source cannot be used on a device, and what the user can do about it. */
    record Obstacle(String problem, String fix) {}

    Cadence cadence();

    default @Nullable Obstacle obstacle(Profile profile, Config config) {
        return null;
    }

    /** Whether it speaks of pids, and so needs the process list of the same round. */
    default boolean needsProcesses() {
        return false;
    }

    void collect(Visit visit) throws CollectionFailure;
}
