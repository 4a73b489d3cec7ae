package dev.binderwatch.collect;

import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One round on one device, as a collector sees it: a way to run commands, and what the round has read so far. */
final class Visit {
    private static final int NOT_FOUND = 127;
    private static final int KILLED = 128;

    final Profile profile;
    final List<String> watched;
    private final CommandRunner runner;
    private final List<Dump> dumps = new ArrayList<>();
    private Snapshot snapshot = Snapshot.EMPTY;

    Visit(CommandRunner runner, Profile profile, List<String> watched) {
        this.runner = runner;
        this.profile = profile;
        this.watched = watched;
    }

    Snapshot snapshot() {
        return snapshot;
    }

    List<Dump> dumps() {
        return dumps;
    }

    String dumpsys(String arguments) {
        return profile.dumpsys(runner.timeout(), arguments);
    }

    Dump run(String name, String command) throws CollectionFailure {
        return runner.run(name, command);
    }

    /** Runs a command and adds its dump to the round, unless it is anything but a whole dump of the expected kind. */
    void read(String name, String command, Source expected) throws CollectionFailure {
        Dump dump = run(name, command);
        keep(dump, check(dump, expected));
    }

    void keep(Dump dump, Snapshot part) {
        dumps.add(dump);
        snapshot = snapshot.with(part);
    }

    static Snapshot check(Dump dump, Source expected) throws CollectionFailure {
        Parsed parsed = dump.parse();
        String problem = parsed.whyNot(expected);
        // toolbox's ps and getprop return what they like, and the clock's cat fails on a kernel without a boot id.
        boolean exitCodeCounts = dump.exitCode() > KILLED
                || !EnumSet.of(Source.PROCESSES, Source.PROPERTIES, Source.CLOCK)
                        .contains(expected);
        if (!exitCodeCounts && parsed.cuts().isEmpty() && parsed.sources().contains(expected)) {
            return parsed.snapshot();
        }
        if (problem == null && dump.exitCode() != 0) {
            problem = "it ended with exit code " + dump.exitCode();
        }
        if (problem == null) {
            return parsed.snapshot();
        }
        boolean absent = dump.exitCode() == NOT_FOUND
                || Stream.of("Permission Denial", "Bad activity command", "Unknown command")
                        .anyMatch(problem::startsWith);
        throw new CollectionFailure(
                absent ? Cause.UNAVAILABLE : problem.contains("TIMEOUT") ? Cause.OVERRAN : Cause.BAD_OUTPUT,
                problem,
                dump.excerpt());
    }

    static CollectionFailure bad(Dump dump, String problem) {
        return new CollectionFailure(Cause.BAD_OUTPUT, problem, dump.excerpt());
    }

    /** The watched processes that are running, system_server first. */
    List<ProcessInfo> watchedProcesses() throws CollectionFailure {
        ProcessTable table = snapshot.processes();
        if (table == null) {
            throw new CollectionFailure(Cause.BAD_OUTPUT, "no process list to find its pid in");
        }
        return watched.stream()
                .flatMap(name -> table.named(name.replaceFirst(" \\(user \\d+\\)$", "")).stream()
                        .limit(3))
                .distinct()
                .toList();
    }

    /** Reads each watched process. One app that fails, as a frozen one does, does not fail the others. */
    void forEachWatched(Predicate<ProcessInfo> eligible, PerProcess reader) throws CollectionFailure {
        List<ProcessInfo> processes =
                watchedProcesses().stream().filter(eligible).toList();
        CollectionFailure failure =
                processes.isEmpty() ? new CollectionFailure(Cause.BAD_OUTPUT, "system_server is not running") : null;
        for (ProcessInfo process : processes) {
            try {
                reader.read(process);
            } catch (CollectionFailure e) {
                if (e.kind() == Cause.DISCONNECTED || e.kind() == Cause.UNAVAILABLE) {
                    throw e;
                }
                failure = failure == null && process.equals(processes.get(0)) ? e : failure;
            }
        }
        if (failure != null) {
            throw failure;
        }
    }

    /** Reads one process. */
    interface PerProcess {
        void read(ProcessInfo process) throws CollectionFailure;
    }
}
