package dev.binderwatch.collect.sources;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.config.Config;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Threads;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs short Perfetto sessions back to back on a thread of its own, until one fails or nobody takes their counters. */
final class PerfettoSessions implements AutoCloseable {
    /** The properties that our own last session set may be cleared a moment after its end. */
    private static final Duration SETTLE = Duration.ofMillis(500);

    private static final Duration LEAST_PATIENCE = Duration.ofMinutes(5);
    private static final int MISSED_TAKES = 3;

    private final CommandRunner runner;
    private final String command;
    private final Duration duration;
    private final long patienceNanos;
    private final Thread thread;

    // The sessions' thread and the sampler's meet at these.
    private Snapshot counters = Snapshot.EMPTY;
    private @Nullable CollectionFailure failure;
    private long takenAt = System.nanoTime();
    private long bytesTaken;

    /** What has come since the last batch, and what ended the sessions, if anything has. */
    record Batch(Snapshot counters, long bytes, @Nullable CollectionFailure failure) {}

    /** {@code period} is how often a batch will be taken. */
    PerfettoSessions(
            String serial,
            Transport transport,
            Config config,
            PerfettoCommand form,
            Duration duration,
            Duration period) {
        this.runner = new CommandRunner(transport, config.commandTimeout(), config.maxOutput());
        this.command = form.line(duration);
        this.duration = duration;
        this.patienceNanos =
                TimeUnit.MILLISECONDS.toNanos(Math.max(LEAST_PATIENCE.toMillis(), MISSED_TAKES * period.toMillis()));
        this.thread = Threads.named("perfetto " + serial).newThread(this::run);
    }

    void start() {
        thread.start();
    }

    private void run() {
        try {
            while (wanted()) {
                long started = System.nanoTime();
                Dump output = runner.run("trace", command, duration.plus(runner.timeout()));
                if (PerfettoCommand.taken(output)) {
                    Thread.sleep(SETTLE.toMillis());
                    if (PerfettoCommand.taken(runner.run("tracing", PerfettoCommand.TRACING_PROPERTIES))) {
                        throw PerfettoCommand.standingBack();
                    }
                } else {
                    add(PerfettoCommand.counters(output));
                    // A perfetto that returns at once must not be started in a tight loop.
                    TimeUnit.NANOSECONDS.sleep(duration.toNanos() / 2 - (System.nanoTime() - started));
                }
            }
        } catch (CollectionFailure e) {
            // The round's own commands tell whether the device has gone, and the output is not for the evidence.
            fail(new CollectionFailure(
                    e.kind() == Cause.DISCONNECTED ? Cause.BAD_OUTPUT : e.kind(), String.valueOf(e.getMessage())));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized boolean wanted() {
        return !Thread.currentThread().isInterrupted() && System.nanoTime() - takenAt < patienceNanos;
    }

    private synchronized void add(Snapshot newer) {
        counters = counters.with(newer);
    }

    private synchronized void fail(CollectionFailure cause) {
        failure = cause;
    }

    synchronized Batch take() {
        long bytes = runner.bytesRead();
        Batch batch = new Batch(counters, bytes - bytesTaken, failure);
        counters = Snapshot.EMPTY;
        bytesTaken = bytes;
        takenAt = System.nanoTime();
        return batch;
    }

    boolean running() {
        return thread.isAlive();
    }

    /** The interrupt closes the session's socket, at which adbd hangs up on perfetto. */
    @Override
    public void close() {
        thread.interrupt();
    }
}
