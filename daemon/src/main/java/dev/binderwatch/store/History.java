package dev.binderwatch.store;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Story;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A data directory's history. A round is stored in one transaction, before anything of it is served. While the disk is
 * full, findings, events and device states are kept in memory, served from there, and stored once there is room.
 */
public final class History implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(History.class);
    private static final int CHECKPOINT_ROUNDS = 30;
    private static final int MAX_UNSAVED_EVENTS = 1_000;

    private final Database database;
    private final @Nullable DirectoryLock lock;
    private final Map<String, Slot> slots = new ConcurrentHashMap<>();
    private final AtomicBoolean failing = new AtomicBoolean();
    private volatile @Nullable RunInfo run;
    private volatile long runId;
    private int runGeneration = -1;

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

    /** The working state of a device's diagnosis, asked for only when it has to be stored. */
    public interface State {
        byte[] checkpoint();

        List<Finding> findings();

        Object notes();
    }

    private History(Database database, @Nullable DirectoryLock lock) {
        this.database = database;
        this.lock = lock;
    }

    /** Opens a directory for a daemon, and makes it if need be. */
    public static History open(Path dir) {
        try {
            DirectoryLock lock = DirectoryLock.take(Files.createDirectories(dir));
            try {
                return new History(Database.forWriting(dir.resolve(Database.FILE_NAME)), lock);
            } catch (SQLException | IOException | UserError e) {
                lock.close();
                throw e;
            }
        } catch (SQLException | IOException e) {
            String reason = e instanceof IOException failure ? UserError.reason(failure) : e.getMessage();
            throw new UserError(
                    "Cannot use the data directory " + dir + ": " + reason
                            + ". Give a writable folder with free space as --data-dir.",
                    e);
        }
    }

    /** Opens the directory of a run, finished or not, to read it. */
    public static History read(Path dir) {
        Path file = dir.toAbsolutePath().resolve(Database.FILE_NAME);
        if (!Files.isRegularFile(file)) {
            throw new UserError("There is no history in " + dir + ". Give the --data-dir of an earlier run.");
        }
        try {
            return new History(Database.forReading(file), null);
        } catch (SQLException e) {
            throw new UserError(
                    "Cannot read " + file + ": " + e.getMessage()
                            + ". If it is damaged, `sqlite3 FILE .recover` may save it.",
                    e);
        }
    }

    public static History inMemory() {
        try {
            return new History(Database.inMemory(), null);
        } catch (SQLException e) {
            throw new UserError(
                    "Cannot start SQLite: " + e.getMessage()
                            + ". It needs a temporary folder that allows programs to run.",
                    e);
        }
    }

    /** Begins a run, or with a later call records its end. */
    public void recordRun(RunInfo info) {
        run = info;
        try {
            database.write(sql -> writeRun(sql, true));
        } catch (SQLException e) {
            complain(e);
        }
    }

    private long writeRun(Sql sql, boolean changed) throws SQLException {
        RunInfo info = run;
        if (info != null && (changed || runGeneration != database.generation() || failing.get())) {
            runId = runGeneration == database.generation()
                    ? runId
                    : sql.number("SELECT coalesce(max(id), 0) + 1 FROM runs");
            sql.update("INSERT OR REPLACE INTO runs VALUES (?, ?)", runId, Stored.json(info));
            runGeneration = database.generation();
        }
        return runId;
    }

    /** Stores a round. Each device has one thread that calls this. */
    public void record(Round round, @Nullable State state) {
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
            database.write(sql -> write(sql, slot, round, state, findings, checkpoint, snapshot));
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
    }

    private boolean write(
            Sql sql,
            Slot slot,
            Round round,
            @Nullable State state,
            Map<String, Finding> findings,
            byte @Nullable [] checkpoint,
            byte @Nullable [] snapshot)
            throws SQLException {
        boolean replaced = slot.generation != database.generation();
        DeviceWriter writer = slot.writer == null || replaced
                ? DeviceWriter.open(sql, round.status().serial())
                : slot.writer;
        slot.writer = writer;
        writer.write(sql, writeRun(sql, false), round);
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
        for (Finding finding : findings.values()) {
            sql.update("INSERT OR REPLACE INTO findings VALUES (?, ?)", finding.id(), Stored.json(finding));
        }
        slot.generation = database.generation();
        return true;
    }

    /** Stores findings that belong to no round, as those of saved files do. */
    public void recordFindings(List<Finding> findings) {
        Slot slot = slots.computeIfAbsent("", unused -> new Slot());
        findings.forEach(finding -> slot.unsavedFindings.put(finding.id(), finding));
    }

    private void complain(SQLException failure) {
        if (!failing.getAndSet(true)) {
            LOG.error(
                    "Cannot store history: {}. Watching goes on, and findings are kept in memory; free some space in the data directory.",
                    failure.getMessage());
        }
    }

    /** Thins old data if the history has outgrown its budget. It may take seconds, and lets rounds be stored meanwhile. */
    public void keepWithin(long budgetPerDevice, BooleanSupplier stopping) {
        try {
            new Thinning(database, budgetPerDevice).run(stopping);
        } catch (SQLException e) {
            complain(e);
        } catch (UserError e) {
            LOG.debug("Thinning stopped: {}", e.getMessage());
        }
    }

    public Recovery recover(String serial) {
        return database.read(sql -> {
            long id = sql.number("SELECT id FROM devices WHERE serial = ?", serial);
            return new Recovery(
                    sql.first(
                            "SELECT state FROM checkpoints WHERE device = ?",
                            row -> Stored.inflate(row.getBytes(1)),
                            id),
                    sql.list(
                            "SELECT snapshot, at FROM journal WHERE device = ? ORDER BY id",
                            row -> new Recovery.Entry(
                                    Stored.parse(Stored.inflate(row.getBytes(1)), Snapshot.class),
                                    Instant.parse(row.getString(2))),
                            id),
                    sql.first("SELECT json FROM notes WHERE device = ?", row -> row.getString(1), id)
                            .orElse(null),
                    sql.number("SELECT last_ms FROM devices WHERE id = ?", id) / 1000.0);
        });
    }

    /** The latest run. */
    public @Nullable RunInfo run() {
        RunInfo known = run;
        return known != null
                ? known
                : database.read(sql -> sql.first(
                                "SELECT json FROM runs ORDER BY id DESC LIMIT 1",
                                row -> Stored.parse(row.getString(1), RunInfo.class)))
                        .orElse(null);
    }

    public List<DeviceHistory> devices() {
        Map<String, DeviceStatus> unsaved = new TreeMap<>();
        slots.forEach((serial, slot) ->
                Optional.ofNullable(slot.unsavedStatus).ifPresent(status -> unsaved.put(serial, status)));
        List<DeviceHistory> devices = database.read(sql -> sql.list(
                "SELECT id, serial, status, headrooms, coalesce(first_ms, last_ms), last_ms, run = (SELECT coalesce(max(id), 0) FROM runs) FROM devices ORDER BY serial",
                row -> {
                    DeviceStatus newer = unsaved.remove(row.getString(2));
                    DeviceStatus status = newer != null ? newer : Stored.parse(row.getString(3), DeviceStatus.class);
                    return new DeviceHistory(
                            database,
                            row.getLong(1),
                            status,
                            List.of(Stored.parse(row.getString(4), Headroom[].class)),
                            row.getLong(5) / 1000.0,
                            row.getLong(6) / 1000.0,
                            newer != null || row.getBoolean(7));
                }));
        unsaved.values().forEach(status -> devices.add(new DeviceHistory(database, -1, status, List.of(), 0, 0, true)));
        return devices;
    }

    /** Every finding, each cause before its consequences, the most urgent first. */
    public List<Finding> findings() {
        Map<String, Finding> unsaved = new HashMap<>();
        slots.values().forEach(slot -> unsaved.putAll(slot.unsavedFindings));
        Map<String, Finding> byId = new LinkedHashMap<>();
        database.read(sql -> sql.list(
                        "SELECT json FROM findings ORDER BY id", row -> Stored.parse(row.getString(1), Finding.class)))
                .forEach(finding -> byId.put(finding.id(), finding));
        byId.putAll(unsaved);
        return Story.ordered(byId.values());
    }

    /** The latest run's verdict, as of its end or of {@code now}. */
    public Verdict verdict(Instant now) {
        List<DeviceStatus> statuses = devices().stream()
                .filter(DeviceHistory::inLatestRun)
                .map(DeviceHistory::status)
                .toList();
        RunInfo latest = requireNonNullElse(run(), RunInfo.begin(now, 0, null, null, List.of()));
        // A run that was killed has no end on record; it ended with its last sample.
        Instant end = run != null
                ? now
                : statuses.stream()
                        .flatMap(status -> Stream.ofNullable(status.lastSample()))
                        .max(Comparator.naturalOrder())
                        .orElse(latest.started());
        return Verdict.ofRun(latest, statuses, findings(), end);
    }

    @Override
    public void close() {
        try (DirectoryLock unused = lock) {
            database.close();
        } catch (SQLException | IOException e) {
            LOG.warn("Cannot close the history cleanly: {}. Nothing stored is lost.", e.getMessage());
        }
    }
}
