package dev.binderwatch.collect.health;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.Sampler;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs the reads of one poll: times each, notes its states, and keeps the text of those that fail. */
public final class Attempts {
    private final CommandRunner runner;
    private final SourceStates states;
    private final Clock clock;
    private List<Dump> rejected = new ArrayList<>();
    private double workSeconds;
    private boolean disconnected;

    public Attempts(CommandRunner runner, SourceStates states, Clock clock) {
        this.runner = runner;
        this.states = states;
        this.clock = clock;
    }

    public void beginPoll() {
        rejected = new ArrayList<>();
        workSeconds = 0;
        disconnected = false;
    }

    /** Returns null if the step went well. */
    @Nullable
    public CollectionFailure run(String name, Sampler.Step step) {
        long started = System.nanoTime();
        long bytes = runner.bytesRead();
        long commands = runner.commandsRun();
        CollectionFailure failure = failureOf(step);
        double seconds = (System.nanoTime() - started) / 1e9;
        if (failure == null) {
            // A host that was paused in mid-read must not have the pause counted as work.
            workSeconds += Math.min(
                    seconds, runner.timeout().toMillis() / 1000.0 * Math.max(1, runner.commandsRun() - commands));
            states.succeeded(name, seconds, runner.bytesRead() - bytes, clock.instant());
            return null;
        }
        disconnected |= failure.kind() == Cause.DISCONNECTED;
        if (Thread.currentThread().isInterrupted()) {
            states.missed(name, "the run was stopped");
        } else {
            states.failed(name, failure, seconds, runner.bytesRead() - bytes);
            if (failure.kind() != Cause.UNAVAILABLE || failure.output().length > 0) {
                rejected.add(Dump.of(name, failure.output()));
            }
        }
        return failure;
    }

    /** A bug fails its own source only. If it ended the poll, the sources in it would never count as missed. */
    private static @Nullable CollectionFailure failureOf(Sampler.Step step) {
        try {
            step.run();
            return null;
        } catch (CollectionFailure e) {
            return e;
        } catch (RuntimeException | StackOverflowError e) {
            StringWriter trace = new StringWriter();
            e.printStackTrace(new PrintWriter(trace));
            return new CollectionFailure(
                    Cause.BUG, "reading it threw " + e, trace.toString().getBytes(UTF_8));
        }
    }

    /** Whether the connection has broken in this poll, so that nothing more can be read in it. */
    public boolean disconnected() {
        return disconnected;
    }

    /** The time spent in this poll's reads that succeeded. */
    public double workSeconds() {
        return workSeconds;
    }

    /** The raw text of the reads that have failed since this was last asked. */
    public List<Dump> takeRejected() {
        List<Dump> taken = rejected;
        rejected = new ArrayList<>();
        return taken;
    }
}
