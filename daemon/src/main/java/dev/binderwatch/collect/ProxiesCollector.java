package dev.binderwatch.collect;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.Source;
import org.jspecify.annotations.Nullable;

/** system_server's proxies by uid and interface. From Android 10 it calls into their owners; from 11 it thaws cached apps. */
final class ProxiesCollector implements Collector {
    private static final int ANDROID_9 = 28;

    @Override
    public Cadence cadence() {
        return Cadence.BINDER_PROXIES;
    }

    @Override
    public @Nullable Obstacle obstacle(Profile profile, Config config) {
        return profile.sdk() < ANDROID_9
                ? new Obstacle("Android has it from version 9", "With root, binder_state names the owners instead")
                : null;
    }

    @Override
    public boolean needsProcesses() {
        return true;
    }

    @Override
    public void collect(Visit visit) throws CollectionFailure {
        visit.read("binder-proxies", visit.dumpsys("activity binder-proxies"), Source.PROXIES);
    }
}
