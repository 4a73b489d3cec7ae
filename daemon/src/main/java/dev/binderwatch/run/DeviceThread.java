package dev.binderwatch.run;

import dev.binderwatch.status.DeviceStatus.State;
import dev.binderwatch.status.Event;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.UserError;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one device's polls on the host's clock, and between them whatever a client has asked for. */
final class DeviceThread {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceThread.class);
    private static final int MAX_WAITING = 16;

    /** After this many intervals without its device, the thread ends and its memory is freed, until the device is back. */
    private static final int IDLE_POLLS = 20;

    final DeviceWatch watch;
    private final String serial;
    private final long intervalNanos;
    private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    private final LogThrottle throttle = new LogThrottle();
    private volatile State listed = State.ABSENT;
    private volatile boolean stopping;
    private @Nullable String listedWhy;
    private @Nullable State known;
    private @Nullable Thread thread;
    private long due;
    private int idlePolls;

    DeviceThread(String serial, DeviceWatch watch, Duration interval) {
        this.serial = serial;
        this.watch = watch;
        this.intervalNanos = interval.toNanos();
    }

    /** Tells how adb lists the device now; unless it is online, {@code why} gives the cause and the fix. */
    synchronized void listed(State state, String why) {
        if (state != listed || !why.equals(listedWhy)) {
            listed = state;
            listedWhy = why;
            // Each change is passed on, so that even a short absence makes the device be probed again.
            submit(() -> follow(state, why));
        }
    }

    synchronized void submit(Runnable task) {
        tasks.add(task);
        if (stopping) {
            cancelWaiting();
        } else if (thread == null) {
            thread = Threads.start("device " + serial, this::loop);
        }
    }

    /** Reads every source now, and waits for that. */
    @Nullable
    Event sample(@Nullable String mark) {
        if (listed != State.ONLINE || stopping) {
            throw new UserError(serial + " is " + (stopping ? "no longer watched" : Names.of(listed))
                    + ", so it cannot be polled. Check `adb devices`.");
        }
        if (tasks.size() > MAX_WAITING) {
            throw new UserError(serial + " has too many requests waiting. Try again when they are done.");
        }
        FutureTask<@Nullable Event> task = new FutureTask<>(() -> watch.poll(true, mark));
        submit(task);
        try {
            return task.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UserError("Stopped waiting; the device is still polled.", e);
        } catch (CancellationException e) {
            throw new UserError(serial + " is no longer watched, so it cannot be polled.", e);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
        }
    }

    private void loop() {
        due = System.nanoTime();
        idlePolls = 0;
        while (!stopping && !endIfIdle()) {
            try {
                Runnable task = tasks.poll(due - System.nanoTime(), TimeUnit.NANOSECONDS);
                if (task != null) {
                    task.run();
                } else {
                    tick();
                }
            } catch (InterruptedException e) {
                break;
            } catch (RuntimeException | Error e) {
                if (throttle.allows("failure")) {
                    LOG.error(
                            "{}: a poll failed, and watching goes on. This is a bug in binderwatch; please report it.",
                            serial,
                            e);
                }
            }
        }
    }

    private synchronized boolean endIfIdle() {
        if (idlePolls > IDLE_POLLS && tasks.isEmpty()) {
            watch.unload();
            thread = null;
        }
        return !Thread.currentThread().equals(thread);
    }

    private void tick() {
        // Polls that were missed are not made up for: that would be a burst on the device.
        due = Math.max(due + intervalNanos, System.nanoTime() + intervalNanos / 2);
        if (known == State.ONLINE) {
            watch.poll(false, null);
        } else {
            idlePolls++;
        }
    }

    private void follow(State state, String why) {
        boolean wasOnline = known == State.ONLINE;
        known = state;
        idlePolls = 0;
        if (state == State.ONLINE) {
            watch.connected();
            due = System.nanoTime();
            return;
        }
        if (throttle.allows(why)) {
            LOG.warn("{}", why);
        }
        watch.unreachable(state, why, wasOnline);
    }

    synchronized void requestStop() {
        stopping = true;
        cancelWaiting();
        if (thread != null) {
            thread.interrupt();
        }
    }

    /** Whoever waits for a sample that has not begun would otherwise wait for ever. */
    private void cancelWaiting() {
        for (Runnable task : tasks) {
            if (task instanceof Future<?> awaited) {
                awaited.cancel(false);
            }
        }
    }

    /** Waits for the thread until the deadline, then stores the last poll. Returns false if the thread is still busy. */
    boolean awaitStop(long deadlineNanos) throws InterruptedException {
        Thread running;
        synchronized (this) {
            running = thread;
        }
        if (running != null) {
            TimeUnit.NANOSECONDS.timedJoin(running, Math.max(1, deadlineNanos - System.nanoTime()));
        }
        if (running != null && running.isAlive()) {
            LOG.error("{}: its last poll has not ended, so the run cannot pass.", serial);
            return false;
        }
        watch.finish();
        return true;
    }
}
