package dev.binderwatch.store;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.UserError;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes this process's run to the database, and keeps in memory what the disk has no room for. */
final class Recorder {
    private static final Logger LOG = LoggerFactory.getLogger(Recorder.class);
    private static final int CHECKPOINT_POLLS = 30;
    private static final int MAX_UNSAVED_EVENTS = 1_000;

    private final Database database;
    private final @Nullable Path dir;
    private final Map<String, DeviceState> devices = new ConcurrentHashMap<>();
    private final AtomicBoolean failing = new AtomicBoolean();
    private final OwnRun own = new OwnRun();
    private volatile boolean runUnsaved;
    private @Nullable Backlog noted;

    /** What is kept in memory for each device that this process writes. */
    private static final class DeviceState {
        final Map<String, Finding> unsavedFindings = new ConcurrentHashMap<>();
        final List<Event> unsavedEvents = new ArrayList<>();
        volatile @Nullable DeviceStatus unsavedStatus;

        @Nullable
        DeviceWriter writer;

        int generation;
        int sinceCheckpoint = CHECKPOINT_POLLS;
    }

    Recorder(Database database, @Nullable Path dir) {
        this.database = database;
        this.dir = dir;
    }

    /** Null if this process has begun no run. */
    @Nullable
    RunInfo run() {
        return own.info();
    }

    boolean isOwnRun(long id) {
        return own.hasId(id);
    }

    void recordRun(RunInfo info) {
        own.set(info);
        storeRun();
    }

    void resumeRun(RunInfo latest, UnaryOperator<RunInfo> change) {
        own.adopt(new OwnRun.Row(
                database.read(sql -> sql.number("SELECT max(id) FROM runs")), database.generation(), latest));
        updateRun(change);
    }

    void updateRun(UnaryOperator<RunInfo> change) {
        own.update(change);
        storeRun();
    }

    private void storeRun() {
        try {
            database.write(sql -> own.write(sql, database.generation()), own::committed);
            runUnsaved = false;
        } catch (SQLException | RuntimeException e) {
            runUnsaved = true;
            logFailure(e);
        }
        noteBacklog();
    }

    private synchronized void noteBacklog() {
        if (dir == null || own.info() == null) {
            return;
        }
        boolean behind = runUnsaved
                || devices.values().stream()
                        .anyMatch(device -> device.unsavedStatus != null || !device.unsavedFindings.isEmpty());
        Backlog now = !own.hasRow() ? Backlog.ALL : behind ? Backlog.PART : Backlog.NONE;
        if (now != noted && now.noteIn(dir)) {
            noted = now;
        }
    }

    /** What the database lacks of a run that another process wrote. Of its own, this one has the rest in memory. */
    Backlog backlog() {
        return dir == null || own.info() != null ? Backlog.NONE : Backlog.of(dir);
    }

    void record(Round poll, History.@Nullable State state) {
        DeviceState device = devices.computeIfAbsent(poll.status().serial(), unused -> new DeviceState());
        Map<String, Finding> findings = new HashMap<>(device.unsavedFindings);
        poll.findings().forEach(finding -> findings.put(finding.id(), finding));
        device.unsavedEvents.addAll(poll.events());
        try {
            // Packed before the transaction, which every other device waits for.
            byte[] checkpoint = state != null && device.sinceCheckpoint++ >= CHECKPOINT_POLLS
                    ? Stored.deflate(state.checkpoint())
                    : null;
            byte[] snapshot =
                    state == null || checkpoint != null || poll.snapshot().equals(Snapshot.EMPTY)
                            ? null
                            : Stored.deflate(Json.bytes(poll.snapshot()));
            database.write(sql -> write(sql, device, poll, state, findings, checkpoint, snapshot), own::committed);
            device.sinceCheckpoint = checkpoint != null ? 0 : device.sinceCheckpoint;
            device.unsavedFindings.clear();
            device.unsavedEvents.clear();
            device.unsavedStatus = null;
            if (checkpoint != null && failing.getAndSet(false)) {
                LOG.info("History is being stored again.");
            }
        } catch (SQLException | RuntimeException e) {
            device.writer = null;
            device.sinceCheckpoint = CHECKPOINT_POLLS; // The journal now has a hole.
            device.unsavedFindings.putAll(findings);
            device.unsavedStatus = poll.status();
            device.unsavedEvents
                    .subList(0, Math.max(0, device.unsavedEvents.size() - MAX_UNSAVED_EVENTS))
                    .clear();
            logFailure(e);
            if (e instanceof RuntimeException) {
                // The fault may come again with every poll, and the findings must not wait for it to end.
                storeFindings(device, List.of());
            }
        }
        noteBacklog();
    }

    private Optional<OwnRun.Row> write(
            Sql sql,
            DeviceState device,
            Round poll,
            History.@Nullable State state,
            Map<String, Finding> findings,
            byte @Nullable [] checkpoint,
            byte @Nullable [] snapshot)
            throws SQLException {
        boolean replaced = device.generation != database.generation();
        DeviceWriter writer = device.writer == null || replaced
                ? DeviceWriter.open(sql, poll.status().serial())
                : device.writer;
        device.writer = writer;
        Optional<OwnRun.Row> run = own.write(sql, database.generation());
        writer.write(sql, run.map(OwnRun.Row::id).orElse(0L), poll);
        writer.writeEvents(sql, device.unsavedEvents);
        if (state != null) {
            writer.writeNotes(sql, Stored.json(state.notes()));
            if (replaced) {
                state.findings().forEach(finding -> findings.put(finding.id(), finding));
            }
            if (checkpoint != null || replaced) {
                writer.writeCheckpoint(sql, checkpoint != null ? checkpoint : Stored.deflate(state.checkpoint()));
            } else if (snapshot != null) {
                writer.writeJournal(sql, poll.at(), snapshot);
            }
        }
        writeFindings(sql, findings.values());
        device.generation = database.generation();
        return run;
    }

    private static boolean writeFindings(Sql sql, Collection<Finding> findings) throws SQLException {
        for (Finding finding : findings) {
            sql.update("INSERT OR REPLACE INTO findings VALUES (?, ?)", finding.id(), Stored.json(finding));
        }
        return true;
    }

    /** Stores findings that belong to no poll, and deletes those with the ids in {@code dropped}. */
    void recordFindings(List<Finding> findings, Collection<String> dropped) {
        DeviceState noDevice = devices.computeIfAbsent("", unused -> new DeviceState());
        noDevice.unsavedFindings.keySet().removeAll(dropped);
        findings.forEach(finding -> noDevice.unsavedFindings.put(finding.id(), finding));
        storeFindings(noDevice, dropped);
        noteBacklog();
    }

    private void storeFindings(DeviceState device, Collection<String> dropped) {
        try {
            database.write(sql -> {
                for (String id : dropped) {
                    sql.update("DELETE FROM findings WHERE id = ?", id);
                }
                return writeFindings(sql, device.unsavedFindings.values());
            });
            device.unsavedFindings.clear();
        } catch (SQLException | RuntimeException e) {
            logFailure(e);
        }
    }

    void release(String serial) {
        Optional.ofNullable(devices.get(serial)).ifPresent(device -> device.writer = null);
    }

    void forget(String serial) {
        devices.remove(serial);
        try {
            database.write(sql -> DeviceWriter.forget(sql, serial));
        } catch (SQLException e) {
            logFailure(e);
        }
    }

    private void logFailure(Exception failure) {
        if (failing.getAndSet(true)) {
            return;
        }
        if (failure instanceof SQLException) {
            LOG.error(
                    "Cannot store history: {}. Watching goes on, and findings are kept in memory; free some space in the data directory.",
                    failure.getMessage());
        } else {
            LOG.error(
                    "Cannot store history. Watching goes on, and findings are kept. This is a bug in binderwatch; please report it.",
                    failure);
        }
    }

    void keepWithin(long budgetPerDevice, BooleanSupplier stopping) {
        try {
            new Thinning(database, budgetPerDevice).run(stopping);
        } catch (SQLException e) {
            logFailure(e);
        } catch (UserError e) {
            LOG.debug("Thinning stopped: {}", e.getMessage());
        }
    }

    /** By serial. */
    Map<String, DeviceStatus> unsavedStatuses() {
        Map<String, DeviceStatus> unsaved = new TreeMap<>();
        devices.forEach((serial, device) ->
                Optional.ofNullable(device.unsavedStatus).ifPresent(status -> unsaved.put(serial, status)));
        return unsaved;
    }

    /** By id. */
    Map<String, Finding> unsavedFindings() {
        Map<String, Finding> unsaved = new HashMap<>();
        devices.values().forEach(device -> unsaved.putAll(device.unsavedFindings));
        return unsaved;
    }
}
