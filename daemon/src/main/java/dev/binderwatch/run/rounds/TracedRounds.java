package dev.binderwatch.run.rounds;

import dev.binderwatch.calls.CallDump;
import dev.binderwatch.collect.CallTracer;
import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.repeat.JavaApps;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.text.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Plays further rounds while Android traces Binder calls, and ends the tracing however they end. */
final class TracedRounds {
    /** A start reaches each app's main thread some time after the command has returned. */
    private static final Duration START_TAKES = Duration.ofMillis(250);

    private static final Duration RETRY_EVERY = Duration.ofMillis(500);
    private static final Duration PATIENCE_WHEN_STOPPING = Duration.ofSeconds(3);
    private static final int MAX_NAMED = 5;

    private final CallTracer tracer;
    private final Duration settle;
    private final Repetition.Context context;
    private final List<String> notes;

    /** For each process that restarted, the round in which it last did. */
    private final Map<String, Integer> restarts = new TreeMap<>();

    private List<ProcessInfo> before = List.of();
    private List<ProcessInfo> running = List.of();
    private int played;
    private @Nullable String text;

    /** Plays the scenario once. */
    interface Player {
        CommandResult play(int tracedRound, String name) throws InterruptedException;
    }

    /** What went wrong or bounds the result is added to {@code notes}, a sentence each. */
    TracedRounds(CallTracer tracer, Duration settle, Repetition.Context context, List<String> notes) {
        this.tracer = tracer;
        this.settle = settle;
        this.context = context;
        this.notes = notes;
    }

    /** The dump as Android wrote it, if at least one round was traced. */
    Optional<String> run(int rounds, Player player) {
        try {
            before = JavaApps.in(tracer.processes());
            running = before;
            tracer.prepare();
        } catch (CollectionFailure e) {
            notes.add("Calls could not be traced: " + e.getMessage() + ".");
            return Optional.empty();
        }
        try {
            context.stop().sleep(Duration.ZERO);
            tracer.start();
            context.stop().sleep(Collections.max(List.of(settle, START_TAKES)));
            play(rounds, player);
        } catch (CollectionFailure e) {
            notes.add("The tracing of calls broke off after " + Units.count(played, "round") + ": " + e.getMessage()
                    + ".");
        } catch (InterruptedException e) {
            notes.add("The tracing of calls was stopped after " + played + " of " + Units.count(rounds, "round") + ".");
        } finally {
            finish();
        }
        return Optional.ofNullable(played == 0 ? null : text);
    }

    private void play(int rounds, Player player) throws InterruptedException, CollectionFailure {
        while (played < rounds) {
            CommandResult result = player.play(played + 1, "traced round " + (played + 1) + " of " + rounds);
            // Also before the stop, which waits for each app's main thread.
            context.stop().sleep(settle);
            if (result.failed()) {
                notes.add(result.summary() + " The tracing ended there.");
                return;
            }
            played++;
            noteRestarts(JavaApps.in(tracer.processes()));
        }
    }

    /** A process's counts die with it, and the dump shows no gap. */
    private void noteRestarts(List<ProcessInfo> now) {
        running.stream()
                .filter(process -> !now.contains(process))
                .forEach(process -> restarts.put(process.name(), played));
        running = now;
    }

    /** A device that is away is waited for, since its tracing would otherwise go on until Android restarts. */
    private void finish() {
        long started = System.nanoTime();
        while (true) {
            try {
                tracer.stop();
                break;
            } catch (CollectionFailure e) {
                Duration patience = context.stop().requested()
                        ? PATIENCE_WHEN_STOPPING
                        : context.config().commandTimeout();
                if (e.kind() != CollectionFailure.Cause.DISCONNECTED
                        || System.nanoTime() - started > patience.toNanos()
                        || !pause()) {
                    notes.add("The tracing of calls could not be stopped, and slows the traced apps: " + e.getMessage()
                            + ". Run `" + CallTracer.STOP_BY_HAND + "`.");
                    removeFile();
                    return;
                }
            }
        }
        try {
            text = tracer.dump().text();
        } catch (CollectionFailure e) {
            notes.add("The trace of calls could not be read: " + e.getMessage() + ".");
        } finally {
            removeFile();
        }
    }

    private static boolean pause() {
        try {
            Thread.sleep(RETRY_EVERY.toMillis());
            return true;
        } catch (InterruptedException e) {
            return false;
        }
    }

    private void removeFile() {
        try {
            tracer.removeFile();
        } catch (CollectionFailure e) {
            notes.add(CallTracer.FILE + " may still be on the device. The next `repeat --calls` removes it.");
        }
    }

    /** The rounds that the calls of an app in the dump stand for. The restarts of its processes are noted. */
    int roundsOf(String app) {
        restarts.forEach((process, round) -> {
            if (ProcessInfo.packageOf(process).equals(ProcessInfo.packageOf(app))) {
                boolean runs = running.stream().anyMatch(each -> each.name().equals(process));
                notes.add(process + (runs ? " restarted" : " ended") + " in traced round " + round
                        + ", and the calls that it had made until then are lost.");
            }
        });
        return played - restarts.getOrDefault(ProcessInfo.withoutUser(app), 1) + 1;
    }

    /**
     * From Android 10, a release app that starts during the tracing traces too, and is neither dumped nor told to stop.
     */
    void noteAppsLeftTracing(CallDump dump) {
        List<String> left = new ArrayList<>(running.stream()
                .filter(process -> !before.contains(process))
                .map(ProcessInfo::name)
                .filter(name -> !dump.processes().contains(name))
                .distinct()
                .toList());
        if (left.size() > MAX_NAMED) {
            left.set(MAX_NAMED - 1, (left.size() - MAX_NAMED + 1) + " more");
        }
        if (!left.isEmpty()) {
            notes.add("These processes started during the tracing, and Android may leave them tracing, which slows"
                    + " their Binder calls until they end: "
                    + String.join(", ", left.subList(0, Math.min(MAX_NAMED, left.size()))) + ".");
        }
    }
}
