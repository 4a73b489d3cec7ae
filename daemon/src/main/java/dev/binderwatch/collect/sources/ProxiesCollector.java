package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** system_server's proxies by uid and interface. From Android 10 it calls into their owners; from 11 it thaws cached apps. */
public final class ProxiesCollector implements Collector {
    private static final int ANDROID_9 = 28;
    private static final int ANDROID_10 = 29;
    private static final int ANDROID_11 = 30;

    /**
     * On 10 and 11 a call to an owner that hangs has no time limit, and keeps one of system_server's 31 binder threads.
     * The watchdog restarts Android when none is left. A later success frees none, so all timeouts count.
     */
    private static final int MAX_TIMEOUTS = 3;

    /** The system_server that the timeouts were counted for, by boot and pid. A reconnect does not free its threads. */
    private String server = "";

    private int timeouts;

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
        followServer(visit);
        if (timeouts >= MAX_TIMEOUTS) {
            throw new CollectionFailure(
                    Cause.GIVEN_UP,
                    "it timed out " + timeouts + " times and is no longer asked for, since on Android 10 and 11 each"
                            + " timeout can cost system_server a binder thread");
        }
        try {
            visit.read("binder-proxies", visit.dumpsys("activity binder-proxies"), Source.PROXIES);
        } catch (CollectionFailure e) {
            int sdk = visit.profile.sdk();
            timeouts += e.kind() == Cause.OVERRAN && sdk >= ANDROID_10 && sdk <= ANDROID_11 ? 1 : 0;
            throw e;
        }
    }

    private void followServer(Visit visit) {
        ProcessTable table = visit.snapshot().processes();
        List<ProcessInfo> running = table == null ? List.of() : table.named(ProcessInfo.SYSTEM_SERVER);
        if (running.size() == 1) {
            String now = visit.snapshot().bootId() + " " + running.get(0).pid();
            timeouts = now.equals(server) ? timeouts : 0;
            server = now;
        }
    }
}
