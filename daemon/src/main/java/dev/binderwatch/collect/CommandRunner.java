package dev.binderwatch.collect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.device.OutputBuffer;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.Units;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.apiguardian.api.API;

/**
 * Runs one command at a time on a device, each with a deadline, a cap on its output and an end marker. adb reports
 * success for a connection that drops in mid-command, so only the marker shows that the output is whole.
 */
public final class CommandRunner {
    private static final ScheduledThreadPoolExecutor WATCHDOG = watchdog();
    private static final CharMatcher DIGITS = CharMatcher.inRange('0', '9');
    private static final int TAIL_BYTES = 48;
    private static final int FIRST_BUFFER = 16_384;

    private final Transport transport;
    private final Duration timeout;
    private final int maxOutput;
    private final ReentrantLock turn = new ReentrantLock(true);
    private final Map<String, Integer> lastSizes = new ConcurrentHashMap<>();
    private final AtomicLong bytesRead = new AtomicLong();
    private final AtomicLong commandsRun = new AtomicLong();

    /** Consumes a command's output as it arrives. */
    interface Reader<T> {
        T read(InputStream in) throws IOException, CollectionFailure;
    }

    public CommandRunner(Transport transport, Duration timeout, long maxOutput) {
        this.transport = transport;
        this.timeout = timeout;
        this.maxOutput = Math.toIntExact(maxOutput);
    }

    private static ScheduledThreadPoolExecutor watchdog() {
        ScheduledThreadPoolExecutor executor = new ScheduledThreadPoolExecutor(1, Threads.named("deadlines"));
        executor.setRemoveOnCancelPolicy(true);
        return executor;
    }

    /** Makes any text one word for the device's shell. */
    @API(status = API.Status.INTERNAL)
    public static String quote(String text) {
        return "'" + text.replace("'", "'\\''") + "'";
    }

    @API(status = API.Status.INTERNAL)
    public Transport transport() {
        return transport;
    }

    @API(status = API.Status.INTERNAL)
    public Duration timeout() {
        return timeout;
    }

    @API(status = API.Status.INTERNAL)
    public long bytesRead() {
        return bytesRead.get();
    }

    @API(status = API.Status.INTERNAL)
    public long commandsRun() {
        return commandsRun.get();
    }

    @API(status = API.Status.INTERNAL)
    public void countBytes(long bytes) {
        bytesRead.addAndGet(bytes);
    }

    public Dump run(String name, String command) throws CollectionFailure {
        return run(name, command, timeout);
    }

    @API(status = API.Status.INTERNAL)
    public Dump run(String name, String command, Duration deadline) throws CollectionFailure {
        return runMarked(name, command + " 2>&1", "$?", deadline);
    }

    /** Runs a command whose output the device holds back until the command has ended. */
    @API(status = API.Status.INTERNAL)
    public Dump run(String name, String command, OutputBuffer buffer) throws CollectionFailure {
        return runMarked(name, buffer.around(command), OutputBuffer.EXIT_CODE, timeout);
    }

    private Dump runMarked(String name, String line, String exitCode, Duration deadline) throws CollectionFailure {
        String marker = "@@end-"
                + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt()) + " ";
        return stream(line + "; echo \"" + marker + exitCode + "\"", deadline, in -> drain(name, in, marker));
    }

    <T> T stream(String command, Duration deadline, Reader<T> reader) throws CollectionFailure {
        AtomicBoolean overran = new AtomicBoolean();
        InputStream in = transport.open(command);
        commandsRun.incrementAndGet();
        awaitTurn();
        ScheduledFuture<?> alarm = WATCHDOG.schedule(
                () -> {
                    overran.set(true);
                    in.close();
                    return null;
                },
                deadline.toMillis(),
                TimeUnit.MILLISECONDS);
        try (in) {
            return reader.read(in);
        } catch (IOException | CollectionFailure e) {
            byte[] output = e instanceof CollectionFailure failure ? failure.output() : new byte[0];
            if (overran.get()) {
                throw new CollectionFailure(
                        Cause.OVERRAN,
                        "it did not finish within " + Units.duration(deadline.toMillis() / 1000.0),
                        output);
            }
            throw e instanceof CollectionFailure failure
                    ? failure
                    : new CollectionFailure(
                            Cause.DISCONNECTED,
                            "the connection broke (" + requireNonNullElse(e.getMessage(), "closed") + ")");
        } finally {
            alarm.cancel(false);
            turn.unlock();
        }
    }

    /** A poll that waits behind a heap dump ends when the run does. Nothing has been sent by then. */
    private void awaitTurn() throws CollectionFailure {
        try {
            turn.lockInterruptibly();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CollectionFailure(Cause.DISCONNECTED, "the run was stopped");
        }
    }

    /** Only reads, and parses nothing, so that the device is done with the command as soon as it can be. */
    private Dump drain(String name, InputStream in, String marker) throws CollectionFailure {
        String kind = DIGITS.removeFrom(name);
        byte[] buffer = new byte[0];
        int filled = 0;
        try {
            for (int count = 0; count >= 0; count = in.read(buffer, filled, buffer.length - filled)) {
                filled += count;
                bytesRead.addAndGet(count);
                int tailStart = Math.max(0, filled - TAIL_BYTES);
                String tail = new String(buffer, tailStart, filled - tailStart, ISO_8859_1);
                int at = tail.endsWith("\n") ? tail.lastIndexOf(marker) : -1;
                String code = at < 0 ? "" : tail.substring(at + marker.length()).strip();
                if (!code.isEmpty() && code.length() <= 3 && DIGITS.matchesAllOf(code)) {
                    lastSizes.put(kind, filled);
                    return new Dump(name, buffer, tailStart + at, Integer.parseInt(code));
                }
                if (filled == buffer.length) {
                    buffer = grow(
                            buffer, filled == 0 ? lastSizes.getOrDefault(kind, 0) / 8 * 9 + FIRST_BUFFER : filled * 2L);
                }
            }
        } catch (IOException e) {
            throw cut(buffer, filled, "the connection broke (" + requireNonNullElse(e.getMessage(), "closed") + ")");
        }
        throw cut(buffer, filled, "the output stopped after " + Units.size(filled) + ", before its end marker");
    }

    private static CollectionFailure cut(byte[] buffer, int filled, String message) {
        return new CollectionFailure(Cause.DISCONNECTED, message, new Dump("", buffer, filled, 0).excerpt());
    }

    private byte[] grow(byte[] buffer, long wanted) throws CollectionFailure {
        boolean outOfMemory = false;
        try {
            if (buffer.length < maxOutput) {
                return Arrays.copyOf(buffer, (int) Math.min(maxOutput, wanted));
            }
        } catch (OutOfMemoryError e) {
            // One flooding device must not take the others down. Nothing was allocated, so there is nothing to undo.
            outOfMemory = true;
        }
        String limit = outOfMemory ? "the daemon has memory for" : "max_output, " + Units.size(maxOutput);
        throw new CollectionFailure(
                Cause.OVERRAN,
                "it printed more than " + limit,
                Dump.of("", buffer).excerpt());
    }
}
