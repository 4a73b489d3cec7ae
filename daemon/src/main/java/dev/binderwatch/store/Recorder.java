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
    private static final int CHECKPOINT_ROUNDS = 30;
    private static final int MAX_UNSAVED_EVENTS = 1_000;

    private final Database database;
    private final @Nullable Path dir;
    private final Map<String, Slot> slots = new ConcurrentHashMap<>();
    private final AtomicBoolean failing = new AtomicBoolean();
    private final OwnRun own = new OwnRun();
    private volatile boolean runUnsaved;
    private @Nullable Backlog noted;

    /** What is kept in memory for each device that this process writes. */
    private static final class Slot {
        final Map<String, Finding> unsavedFindings = new ConcurrentHashMap<>();
        final List<Event> unsavedEvents = new ArrayList<>();
        volatile @Nullable DeviceStatus unsavedStatus;

        @Nullable
        DeviceWriter writer;

        int generation;
        int sinceCheckpoint = CHECKPOINT_ROUNDS;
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

    void updateRun(UnaryOperator<RunInfo> change) {
        own.update(change);
        storeRun();
    }

    private void storeRun() {
        try {
            database.write(sql -> own.write(sql, database.generation()), own::committed);
            runUnsaved = false;
        } catch (SQLException e) {
            runUnsaved = true;
            complain(e);
        }
        noteBacklog();
    }

    private synchronized void noteBacklog() {
        if (dir == null || own.info() == null) {
            return;
        }
        boolean behind = runUnsaved
                || slots.values().stream()
                        .anyMatch(slot -> slot.unsavedStatus != null || !slot.unsavedFindings.isEmpty());
        Backlog now = !own.hasRow() ? Backlog.ALL : behind ? Backlog.PART : Backlog.NONE;
        if (now != noted && now.noteIn(dir)) {
            noted = now;
        }
    }

    /** What the database lacks of a run that another process wrote. Of its own, this one has the rest in memory. */
    Backlog backlog() {
        return dir == null || own.info() != null ? Backlog.NONE : Backlog.of(dir);
    }

    void record(Round round, History.@Nullable State state) {
        Slot slot = slots.computeIfAbsent(round.status().serial(), unused -> new Slot());
        Map<String, Finding> findings = new HashMap<>(slot.unsavedFindings);
        round.findings().forEach(finding -> findings.put(finding.id(), finding));
        slot.unsavedEvents.addAll(round.events());
        // Packed before the transaction, which every other device waits for.
        byte[] checkpoint = state != null && slot.sinceCheckpoint++ >= CHECKPOINT_ROUNDS
                ? Stored.deflate(state.checkpoint())
                : null;
        byte[] snapshot =
                state == null || checkpoint != null || round.snapshot().equals(Snapshot.EMPTY)
                        ? null
                        : Stored.deflate(Json.bytes(round.snapshot()));
        try {
            database.write(sql -> write(sql, slot, round, state, findings, checkpoint, snapshot), own::committed);
            slot.sinceCheckpoint = checkpoint != null ? 0 : slot.sinceCheckpoint;
            slot.unsavedFindings.clear();
            slot.unsavedEvents.clear();
            slot.unsavedStatus = null;
            if (checkpoint != null && failing.getAndSet(false)) {
                LOG.info("History is being stored again.");
            }
        } catch (SQLException e) {
            slot.writer = null;
            slot.sinceCheckpoint = CHECKPOINT_ROUNDS; // The journal now has a hole.
            slot.unsavedFindings.putAll(findings);
            slot.unsavedStatus = round.status();
            slot.unsavedEvents
                    .subList(0, Math.max(0, slot.unsavedEvents.size() - MAX_UNSAVED_EVENTS))
                    .clear();
            complain(e);
        }
        noteBacklog();
    }

    private Optional<OwnRun.Row> write(
            Sql sql,
            Slot slot,
            Round round,
            History.@Nullable State state,
            Map<String, Finding> findings,
            byte @Nullable [] checkpoint,
            byte @Nullable [] snapshot)
            throws SQLException {
        boolean replaced = slot.generation != database.generation();
        DeviceWriter writer = slot.writer == null || replaced
                ? DeviceWriter.open(sql, round.status().serial())
                : slot.writer;
        slot.writer = writer;
        Optional<OwnRun.Row> run = own.write(sql, database.generation());
        writer.write(sql, run.map(OwnRun.Row::id).orElse(0L), round);
        writer.writeEvents(sql, slot.unsavedEvents);
        if (state != null) {
            writer.writeNotes(sql, Stored.json(state.notes()));
            if (replaced) {
                state.findings().forEach(finding -> findings.put(finding.id(), finding));
            }
            if (checkpoint != null || replaced) {
                writer.writeCheckpoint(sql, checkpoint != null ? checkpoint : Stored.deflate(state.checkpoint()));
            } else if (snapshot != null) {
                writer.writeJournal(sql, round.at(), snapshot);
            }
        }
        writeFindings(sql, findings.values());
        slot.generation = database.generation();
        return run;
    }

    private static boolean writeFindings(Sql sql, Collection<Finding> findings) throws SQLException {
        for (Finding finding : findings) {
            sql.update("INSERT OR REPLACE INTO findings VALUES (?, ?)", finding.id(), Stored.json(finding));
        }
        return true;
    }

    void recordFindings(List<Finding> findings) {
        Slot slot = slots.computeIfAbsent("", unused -> new Slot());
        findings.forEach(finding -> slot.unsavedFindings.put(finding.id(), finding));
        try {
            database.write(sql -> writeFindings(sql, slot.unsavedFindings.values()));
            slot.unsavedFindings.clear();
        } catch (SQLException e) {
            complain(e);
        }
        noteBacklog();
    }

    void release(String serial) {
        Optional.ofNullable(slots.get(serial)).ifPresent(slot -> slot.writer = null);
    }

    void forget(String serial) {
        slots.remove(serial);
        try {
            database.write(sql -> DeviceWriter.forget(sql, serial));
        } catch (SQLException e) {
            complain(e);
        }
    }

    private void complain(SQLException failure) {
        if (!failing.getAndSet(true)) {
            LOG.error(
                    "Cannot store history: {}. Watching goes on, and findings are kept in memory; free some space in the data directory.",
                    failure.getMessage());
        }
    }

    void keepWithin(long budgetPerDevice, BooleanSupplier stopping) {
        try {
            new Thinning(database, budgetPerDevice).run(stopping);
        } catch (SQLException e) {
            complain(e);
        } catch (UserError e) {
            LOG.debug("Thinning stopped: {}", e.getMessage());
        }
    }

    /** By serial. */
    Map<String, DeviceStatus> unsavedStatuses() {
        Map<String, DeviceStatus> unsaved = new TreeMap<>();
        slots.forEach((serial, slot) ->
                Optional.ofNullable(slot.unsavedStatus).ifPresent(status -> unsaved.put(serial, status)));
        return unsaved;
    }

    /** By id. */
    Map<String, Finding> unsavedFindings() {
        Map<String, Finding> unsaved = new HashMap<>();
        slots.values().forEach(slot -> unsaved.putAll(slot.unsavedFindings));
        return unsaved;
    }
}
