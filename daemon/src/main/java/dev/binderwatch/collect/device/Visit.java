package dev.binderwatch.collect.device;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.parse.Rejection;
import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.dumps.Refusals;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** One poll on one device, as a collector sees it: a way to run commands, and what the poll has read so far. */
public final class Visit {
    private static final int NOT_FOUND = 127;
    private static final int KILLED = 128;

    public final Profile profile;
    public final List<String> watched;
    private final CommandRunner runner;
    private final List<Dump> dumps = new ArrayList<>();
    private final Map<String, ReadResult> processReads = new HashMap<>();
    private Snapshot snapshot = Snapshot.EMPTY;

    public Visit(CommandRunner runner, Profile profile, List<String> watched) {
        this.runner = runner;
        this.profile = profile;
        this.watched = watched;
    }

    public Snapshot snapshot() {
        return snapshot;
    }

    public List<Dump> dumps() {
        return dumps;
    }

    public String dumpsys(String arguments) {
        return profile.dumpsys(runner.timeout(), arguments);
    }

    public Dump run(String name, String command) throws CollectionFailure {
        return runner.run(name, command);
    }

    /** Runs a command and adds its dump to the poll, unless it is anything but a whole dump of the expected kind. */
    public void read(String name, String command, Source expected) throws CollectionFailure {
        Dump dump = run(name, command);
        keep(dump, check(dump, expected));
    }

    /** Runs a command that holds a lock on the device while it writes. It ends there before anything is sent. */
    public Dump runLocked(String name, String command) throws CollectionFailure {
        return runLocked(name, command, List.of());
    }

    /**
     * The same, but the device then sends only the lines that hold one of the strings. A shell that cannot hold the output
     * sends it all, since a pipe would make the lock wait for grep.
     */
    public Dump runLocked(String name, String command, List<String> grepStrings) throws CollectionFailure {
        OutputBuffer buffer = profile.buffer();
        Dump dump = buffer == null ? run(name, command) : runner.run(name, command, buffer.sendingOnly(grepStrings));
        // This comes before any blanking or filtering of the text, which could take the words with it.
        String breakOff = Refusals.breakOff(dump.text());
        if (breakOff != null) {
            throw new CollectionFailure(cause(Rejection.ofRefusal(breakOff).reason()), breakOff, dump.excerpt());
        }
        return dump;
    }

    /** Counts what a collector's own stream has brought in towards that source's bytes. */
    public void streamed(long bytes) {
        runner.countBytes(bytes);
    }

    public void keep(Dump dump, Snapshot part) {
        dumps.add(dump);
        snapshot = snapshot.with(part);
    }

    public static Snapshot check(Dump dump, Source expected) throws CollectionFailure {
        Parsed parsed = dump.parse();
        Rejection rejection = parsed.rejection(expected);
        // toolbox's ps and getprop return what they like, and the clock's cat fails on a kernel without a boot id.
        boolean exitCodeCounts = dump.exitCode() > KILLED
                || !EnumSet.of(Source.PROCESSES, Source.PROPERTIES, Source.CLOCK)
                        .contains(expected);
        if (!exitCodeCounts && parsed.cuts().isEmpty() && parsed.sources().contains(expected)) {
            return parsed.snapshot();
        }
        if (rejection == null && dump.exitCode() == 0) {
            return parsed.snapshot();
        }
        Cause cause = rejection == null ? Cause.BAD_OUTPUT : cause(rejection.reason());
        throw new CollectionFailure(
                dump.exitCode() == NOT_FOUND ? Cause.UNAVAILABLE : cause,
                rejection == null ? "it ended with exit code " + dump.exitCode() : rejection.words(),
                dump.excerpt());
    }

    private static Cause cause(Rejection.Reason reason) {
        return switch (reason) {
            case TIMED_OUT -> Cause.OVERRAN;
            case UNSUPPORTED -> Cause.UNAVAILABLE;
            case FILE_DENIED -> Cause.DENIED;
            case UNRECOGNISED -> Cause.UNRECOGNISED;
            case REFUSED, CUT, EMPTY -> Cause.BAD_OUTPUT;
        };
    }

    public static CollectionFailure bad(Dump dump, String problem) {
        return new CollectionFailure(Cause.BAD_OUTPUT, problem, dump.excerpt());
    }

    public ProcessTable processes() throws CollectionFailure {
        ProcessTable table = snapshot.processes();
        if (table == null) {
            throw new CollectionFailure(Cause.BAD_OUTPUT, "no process list to find its pid in");
        }
        return table;
    }

    /**
     * Reads each watched process. The source as a whole fails with the first, which in a soak is system_server. An app
     * that fails, as a frozen one does, fails only itself.
     */
    public void forEachWatched(Predicate<ProcessInfo> eligible, PerProcess reader) throws CollectionFailure {
        ProcessTable table = processes();
        CollectionFailure ofSource = null;
        for (String name : watched) {
            try {
                processReads.put(name, readNamed(table, name, eligible, reader));
            } catch (CollectionFailure e) {
                boolean first = name.equals(watched.get(0));
                if (e.kind() == Cause.DISCONNECTED || (first && e.kind() == Cause.UNAVAILABLE)) {
                    throw e;
                }
                Outcome outcome = e.kind() == Cause.NATIVE_PROCESS ? Outcome.UNAVAILABLE : Outcome.FAILED;
                processReads.put(name, new ReadResult(outcome, ReadResult.of(e).why()));
                ofSource = first ? e : ofSource;
            }
        }
        if (ofSource != null) {
            throw ofSource;
        }
    }

    private static ReadResult readNamed(
            ProcessTable table, String name, Predicate<ProcessInfo> eligible, PerProcess reader)
            throws CollectionFailure {
        List<ProcessInfo> running = WatchList.running(table, name);
        if (running.isEmpty() && name.equals(ProcessInfo.SYSTEM_SERVER)) {
            throw new CollectionFailure(Cause.BAD_OUTPUT, "system_server is not running");
        }
        if (running.isEmpty()) {
            return new ReadResult(Outcome.NOT_RUNNING, WatchList.notRunning(table, name));
        }
        ReadResult result = new ReadResult(Outcome.UNAVAILABLE, name + " is not a Java process");
        CollectionFailure failure = null;
        for (ProcessInfo process : running.stream().filter(eligible).toList()) {
            try {
                reader.read(process);
                result = ReadResult.READ;
            } catch (CollectionFailure e) {
                if (e.kind() == Cause.DISCONNECTED) {
                    throw e;
                }
                failure = e;
            }
        }
        // Another process of that name may be a fork that is gone at once, so one that answers is enough.
        if (failure != null && result.outcome() != Outcome.READ) {
            throw failure;
        }
        return result;
    }

    /** How each process has fared since this was last asked. */
    public Map<String, ReadResult> takeProcessReads() {
        Map<String, ReadResult> taken = Map.copyOf(processReads);
        processReads.clear();
        return taken;
    }

    /** Reads one process. */
    public interface PerProcess {
        void read(ProcessInfo process) throws CollectionFailure;
    }
}
