package dev.binderwatch.detect.readings;

import dev.binderwatch.snapshot.ProcessInfo;
import org.jspecify.annotations.Nullable;

/** Counts a device's reboots, and the restarts of system_server between them. */
public final class Restarts {
    private @Nullable Integer systemServerPid;
    private boolean systemServerDead;
    private long reboots;
    private long systemServerRestarts;

    /** As a checkpoint holds it. */
    public record Saved(
            @Nullable Integer systemServerPid, long reboots, long systemServerRestarts, boolean systemServerDead) {}

    public Saved save() {
        return new Saved(systemServerPid, reboots, systemServerRestarts, systemServerDead);
    }

    public static Restarts restore(Saved saved) {
        Restarts restored = new Restarts();
        restored.systemServerPid = saved.systemServerPid();
        restored.systemServerDead = saved.systemServerDead();
        restored.reboots = saved.reboots();
        restored.systemServerRestarts = saved.systemServerRestarts();
        return restored;
    }

    public void rebooted() {
        reboots++;
        systemServerPid = null;
    }

    /** Takes system_server's pid, where it is known, and returns the one before it if that shows a restart. */
    public @Nullable Integer systemServerHas(@Nullable Integer pid) {
        Integer before = systemServerPid;
        systemServerPid = pid != null ? pid : before;
        if (before == null || before.equals(systemServerPid)) {
            return null;
        }
        systemServerRestarts++;
        return before;
    }

    /** Returns the pid that system_server had, in the first poll that finds it gone with no new one in its place. */
    public @Nullable Integer systemServerDied(Identities identities) {
        boolean known = systemServerDead;
        systemServerDead = systemServerPid != null && identities.isGone(ProcessInfo.SYSTEM_SERVER);
        return systemServerDead && !known ? systemServerPid : null;
    }

    public long reboots() {
        return reboots;
    }

    public long systemServerRestarts() {
        return systemServerRestarts;
    }
}
