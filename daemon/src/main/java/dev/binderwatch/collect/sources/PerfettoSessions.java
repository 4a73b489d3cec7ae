package dev.binderwatch.collect.sources;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.sources.PerfettoResult.Trouble;
import dev.binderwatch.config.Config;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Threads;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs Perfetto sessions back to back on a thread of its own, until one fails or nobody takes their counters. */
final class PerfettoSessions implements AutoCloseable {
    private static final Duration LEAST_PATIENCE = Duration.ofMinutes(5);
    private static final int MISSED_TAKES = 3;

    private final CommandRunner runner;
    private final PerfettoCommand command;
    private final SessionLength length;
    private final long patienceNanos;
    private final Thread thread;

    // The sessions' thread and the sampler's meet at these.
    private Snapshot counters = Snapshot.EMPTY;
    private @Nullable Trouble trouble;
    private @Nullable CollectionFailure failure;
    private long takenAt = System.nanoTime();
    private long bytesTaken;

    /**
     * What has come since the last batch, and the last thing that went wrong in that time.
     *
     * @param trouble null if it was not perfetto that failed, but the connection or the deadline
     */
    record Batch(
            Snapshot counters,
            long bytes,
            @Nullable Trouble trouble,
            @Nullable CollectionFailure failure) {}

    /** {@code period} is how often a batch will be taken. */
    PerfettoSessions(
            String serial,
            Transport transport,
            Config config,
            PerfettoCommand command,
            SessionLength length,
            Duration period) {
        this.runner = new CommandRunner(transport, config.commandTimeout(), config.maxOutput());
        this.command = command;
        this.length = length;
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
                Duration duration = length.next();
                PerfettoResult result =
                        PerfettoResult.of(runner.run("trace", command.line(duration), duration.plus(runner.timeout())));
                add(result);
                if (!result.canGoOn()) {
                    return;
                }
                if (result.trouble() == Trouble.WRAPPED) {
                    length.wrappedWithin(duration);
                }
                // A perfetto that returns at once must not be started in a tight loop.
                TimeUnit.NANOSECONDS.sleep(duration.toNanos() / 2 - (System.nanoTime() - started));
            }
        } catch (CollectionFailure e) {
            // The poll's own commands tell whether the device has gone, and the output is not for the evidence.
            fail(
                    null,
                    new CollectionFailure(
                            e.kind() == Cause.DISCONNECTED ? Cause.BAD_OUTPUT : e.kind(),
                            String.valueOf(e.getMessage())));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized boolean wanted() {
        return !Thread.currentThread().isInterrupted() && System.nanoTime() - takenAt < patienceNanos;
    }

    private synchronized void add(PerfettoResult result) {
        counters = counters.with(result.counters());
        if (result.trouble() != null) {
            fail(result.trouble(), result.failure());
        }
    }

    private synchronized void fail(@Nullable Trouble kind, @Nullable CollectionFailure cause) {
        trouble = kind;
        failure = cause;
    }

    synchronized Batch take() {
        long bytes = runner.bytesRead();
        Batch batch = new Batch(counters, bytes - bytesTaken, trouble, failure);
        fail(null, null);
        counters = Snapshot.EMPTY;
        bytesTaken = bytes;
        length.readAfter(Duration.ofNanos(System.nanoTime() - takenAt));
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
