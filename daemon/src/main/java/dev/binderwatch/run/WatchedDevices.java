package dev.binderwatch.run;

import dev.binderwatch.adb.Devices;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.text.UserError;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The devices that a run watches, each with its thread. One that has left stays, since it still counts. */
final class WatchedDevices {
    private static final Logger LOG = LoggerFactory.getLogger(WatchedDevices.class);

    /** A poll that is told to stop asks the device nothing more, but on a busy host it can take a while to store what it has. */
    private static final Duration STOP_WITHIN = Duration.ofSeconds(30);

    private final Devices devices;
    private final DeviceWatch.Shared shared;
    private final Map<String, DeviceThread> threads = new ConcurrentSkipListMap<>();
    private final Set<String> failed = ConcurrentHashMap.newKeySet();
    private final LogThrottle throttle = new LogThrottle();
    /** The devices of the run that was resumed, which count whether or not they come back. */
    private final List<String> awaited;

    private Map<String, DeviceStatus.State> lastListed = Map.of();
    private boolean stopped;
    private @Nullable String trouble;

    WatchedDevices(Devices devices, DeviceWatch.Shared shared) {
        this.devices = devices;
        this.shared = shared;
        awaited = shared.earlier().devices();
    }

    /** Passes adb's list on to the devices' threads. Returns whether a device was added or dropped. */
    synchronized boolean follow() throws InterruptedException {
        if (stopped || isUnchanged(devices.list())) {
            return false;
        }
        List<String> before = names();
        dropAliases();
        Map<String, DeviceStatus.State> listed = devices.list();
        lastListed = Map.copyOf(listed);
        List<String> wanted = shared.config().serials();
        Set<String> all = new TreeSet<>(threads.keySet());
        if (wanted.isEmpty()) {
            all.addAll(listed.keySet());
            awaited.forEach(serial -> all.add(devices.nameOf(serial)));
        }
        wanted.forEach(serial -> all.add(devices.nameOf(serial)));
        String problem = devices.problem();
        report(problem == null && all.isEmpty() ? Doctor.NO_DEVICE : problem);
        for (String name : all) {
            tellState(name, listed.getOrDefault(name, DeviceStatus.State.ABSENT));
        }
        return !before.equals(names());
    }

    /** Only for devices that are all online does the list say everything. For the others the cause may have changed. */
    private boolean isUnchanged(Map<String, DeviceStatus.State> listed) {
        return !listed.isEmpty()
                && listed.equals(lastListed)
                && failed.isEmpty()
                && listed.values().stream().allMatch(DeviceStatus.State.ONLINE::equals);
    }

    /** A device whose watch cannot be started holds up no other. It still counts, so the run cannot pass. */
    private void tellState(String name, DeviceStatus.State state) {
        try {
            threads.computeIfAbsent(name, this::startWatching)
                    .listed(state, state == DeviceStatus.State.ONLINE ? "" : devices.explain(name));
        } catch (RuntimeException e) {
            if (failed.add(name)) {
                LOG.error(
                        "{} cannot be watched, and is tried again: {}",
                        name,
                        e.getMessage(),
                        e instanceof UserError ? null : e);
            }
        }
    }

    private DeviceThread startWatching(String name) {
        return new DeviceThread(
                name,
                new DeviceWatch(name, devices.transport(name), shared),
                shared.config().interval());
    }

    /** A known phone's new port is listed as a device of its own for as long as it cannot be asked who it is. */
    private void dropAliases() throws InterruptedException {
        for (Map.Entry<String, DeviceThread> entry : Map.copyOf(threads).entrySet()) {
            String serial = entry.getKey();
            DeviceThread thread = entry.getValue();
            if (!devices.nameOf(serial).equals(serial) && !thread.watch.everSampled()) {
                thread.requestStop();
                thread.awaitStop(System.nanoTime() + STOP_WITHIN.toNanos());
                threads.remove(serial);
                shared.history().forget(serial);
            }
        }
    }

    private void report(@Nullable String problem) {
        if (problem != null && !problem.equals(trouble) && throttle.allows(problem)) {
            LOG.warn("{} Waiting for it.", problem);
        }
        trouble = problem;
    }

    DeviceThread get(String serial) {
        DeviceThread thread = threads.get(devices.nameOf(serial));
        if (thread == null) {
            throw new UserError(serial + " has not been attached during this run. Check `adb devices`.");
        }
        return thread;
    }

    List<String> names() {
        return Stream.concat(threads.keySet().stream(), failed.stream())
                .distinct()
                .sorted()
                .toList();
    }

    Stream<DeviceWatch> watches() {
        return threads.values().stream().map(thread -> thread.watch);
    }

    /** Has each device take up the current rules between its polls. Returns those that have not yet when the wait ends. */
    List<String> applyRules(Duration patience) throws InterruptedException {
        Map<String, FutureTask<Boolean>> tasks = new TreeMap<>();
        synchronized (this) {
            threads.forEach((name, thread) -> {
                FutureTask<Boolean> task = new FutureTask<>(thread.watch::applyRules, true);
                tasks.put(name, task);
                thread.submit(task);
            });
        }
        long deadline = System.nanoTime() + patience.toNanos();
        List<String> pending = new ArrayList<>();
        for (Map.Entry<String, FutureTask<Boolean>> task : tasks.entrySet()) {
            try {
                task.getValue().get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
            } catch (TimeoutException | CancellationException e) {
                pending.add(task.getKey());
            } catch (ExecutionException e) {
                throw new IllegalStateException(task.getKey() + " could not take up the new rules", e.getCause());
            }
        }
        return pending;
    }

    /** Ends every thread, and stores each device's last poll. Returns whether every one was stored. */
    synchronized boolean stop() throws InterruptedException {
        stopped = true;
        threads.values().forEach(DeviceThread::requestStop);
        long deadline = System.nanoTime() + STOP_WITHIN.toNanos();
        boolean stored = true;
        for (DeviceThread thread : threads.values()) {
            stored &= thread.awaitStop(deadline);
        }
        return stored;
    }
}
