package dev.binderwatch.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A data directory's history. A poll is stored in one transaction, before anything of it is served. While the disk is
 * full, findings, events and device states are kept in memory, served from there, and stored once there is room.
 */
public final class History implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(History.class);

    private static final String STORED_IN_PART = "Part of the run could not be stored, as happens on a full disk.";

    private final Database database;
    private final @Nullable Path dir;
    private final @Nullable DataDirectory owned;
    private final Recorder recorder;

    /** The working state of a device's diagnosis, asked for only when it has to be stored. */
    public interface State {
        byte[] checkpoint();

        List<Finding> findings();

        Object notes();
    }

    private History(Database database, @Nullable Path dir, @Nullable DataDirectory owned) {
        this.database = database;
        this.dir = dir == null ? null : dir.toAbsolutePath().normalize();
        this.owned = owned;
        recorder = new Recorder(database, this.dir);
    }

    /** Opens a directory for a daemon, and makes it if need be. */
    public static History open(Path dir) {
        try {
            DirectoryLock lock = DirectoryLock.take(Files.createDirectories(dir));
            try {
                Database database = Database.forWriting(dir.resolve(Database.FILE_NAME));
                return new History(database, dir, new DataDirectory(dir, lock, database));
            } catch (SQLException | IOException | UserError e) {
                if (!(e instanceof UserError)) {
                    Backlog.ALL.noteIn(dir);
                }
                lock.close();
                throw e;
            }
        } catch (SQLException | IOException e) {
            throw new UserError(
                    "Cannot use the data directory " + dir + ": " + reason(e)
                            + ". Give a writable folder with free space as --data-dir.",
                    e);
        }
    }

    static String reason(Exception failure) {
        return failure instanceof IOException io ? UserError.reason(io) : String.valueOf(failure.getMessage());
    }

    /** Opens the directory of a run, finished or not, to read it. */
    public static History read(Path dir) {
        Path file = dir.toAbsolutePath().resolve(Database.FILE_NAME);
        if (!existsIn(dir)) {
            throw new UserError("There is no history in " + dir + ". Give the --data-dir of an earlier run.");
        }
        try {
            return new History(Database.forReading(file), dir, null);
        } catch (SQLException | IOException e) {
            throw new UserError(
                    "Cannot read " + file + ": " + reason(e)
                            + ". If it is damaged, `sqlite3 FILE .recover` may save it.",
                    e);
        }
    }

    public static boolean existsIn(Path dir) {
        return Files.isRegularFile(dir.resolve(Database.FILE_NAME));
    }

    public static History inMemory() {
        try {
            return new History(Database.inMemory(), null, null);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Begins a run, or with a later call records its end. */
    public void recordRun(RunInfo info) {
        recorder.recordRun(info);
    }

    /** Goes on with the latest run, which {@link #run} must have, in place of beginning one. */
    @API(status = API.Status.INTERNAL)
    public void resumeRun(UnaryOperator<RunInfo> change) {
        boolean partial = recorder.backlog() == Backlog.PART;
        recorder.resumeRun(requireNonNull(run()), run -> change.apply(partial ? run.doubted(STORED_IN_PART) : run));
    }

    /** Changes the record of the run that was begun here. Any thread may call it. */
    public void updateRun(UnaryOperator<RunInfo> change) {
        recorder.updateRun(change);
        RunInfo run = recorder.run();
        if (owned != null && run != null) {
            owned.restoreIfDeleted(run.ended() != null);
        }
    }

    /** Sets the verdict of a run that is judged by something other than its trends. */
    public void recordVerdict(Verdict verdict) {
        updateRun(run -> run.judged(verdict));
    }

    /** Stores a poll. Each device has one thread that calls this. */
    public void record(Round poll, @Nullable State state) {
        recorder.record(poll, state);
    }

    /** Stores findings that belong to no poll, as those of saved files do. */
    public void recordFindings(List<Finding> findings) {
        recorder.recordFindings(findings, List.of());
    }

    /** The same, in place of earlier ones that were provisional. */
    @API(status = API.Status.INTERNAL)
    public void replaceFindings(List<Finding> earlier, List<Finding> findings) {
        recorder.recordFindings(findings, earlier.stream().map(Finding::id).toList());
    }

    /** Frees what is kept in memory to store the polls of a device that has left. Only the device's own thread may call this. */
    public void release(String serial) {
        recorder.release(serial);
    }

    /** Takes a device out of this run, because its serial has proved to be another name of a known one. */
    public void forget(String serial) {
        recorder.forget(serial);
    }

    /** Thins old data if the history has outgrown its budget. It may take seconds, and lets polls be stored meanwhile. */
    public void keepWithin(long budgetPerDevice, BooleanSupplier stopping) {
        recorder.keepWithin(budgetPerDevice, stopping);
    }

    public Recovery recover(String serial) {
        return database.read(sql -> Recovery.read(sql, serial));
    }

    /** The latest run; null if there is none, or nothing of it could be stored. */
    public @Nullable RunInfo run() {
        RunInfo known = recorder.run();
        return known != null || recorder.backlog() == Backlog.ALL
                ? known
                : database.read(sql -> sql.first(
                                "SELECT json FROM runs ORDER BY id DESC LIMIT 1",
                                row -> Stored.parse(row.getString(1), RunInfo.class)))
                        .orElse(null);
    }

    public List<DeviceHistory> devices() {
        Map<String, DeviceStatus> unsaved = recorder.unsavedStatuses();
        RunInfo run = run();
        boolean stored = recorder.backlog() != Backlog.ALL;
        UnaryOperator<DeviceStatus> present =
                status -> run == null || run.aliveAt() == null ? status : status.asOf(run, run.aliveAt());
        List<DeviceHistory> devices = database.read(sql -> sql.list(
                "SELECT id, serial, status, headrooms, coalesce(first_ms, last_ms), last_ms, run, (SELECT coalesce(max(id), 0) FROM runs) FROM devices ORDER BY serial",
                row -> {
                    DeviceStatus newer = unsaved.remove(row.getString(2));
                    DeviceStatus status = newer != null ? newer : Stored.parse(row.getString(3), DeviceStatus.class);
                    boolean latest = newer != null
                            || (recorder.run() != null
                                    ? recorder.isOwnRun(row.getLong(7))
                                    : stored && row.getLong(7) == row.getLong(8));
                    return new DeviceHistory(
                            database,
                            row.getLong(1),
                            latest ? present.apply(status) : status,
                            List.of(Stored.parse(row.getString(4), Headroom[].class)),
                            row.getLong(5) / 1000.0,
                            row.getLong(6) / 1000.0,
                            latest);
                }));
        unsaved.values()
                .forEach(status ->
                        devices.add(new DeviceHistory(database, -1, present.apply(status), List.of(), 0, 0, true)));
        return devices;
    }

    /** Every finding, each cause before its consequences, the most urgent first. */
    public List<Finding> findings() {
        Map<String, Finding> unsaved = recorder.unsavedFindings();
        Map<String, Finding> byId = new LinkedHashMap<>();
        database.read(sql -> sql.list(
                        "SELECT json FROM findings ORDER BY id", row -> Stored.parse(row.getString(1), Finding.class)))
                .forEach(finding -> byId.put(finding.id(), finding));
        byId.putAll(unsaved);
        if (dir != null) {
            byId.replaceAll((id, finding) -> EvidencePaths.within(dir, finding));
        }
        return Story.ordered(byId.values());
    }

    /** The latest run's verdict, as of its end, its last sign of life, or {@code now}. */
    public Verdict verdict(Instant now) {
        Backlog backlog = recorder.backlog();
        if (backlog == Backlog.ALL) {
            return new Verdict(
                    Verdict.Outcome.INCONCLUSIVE,
                    "Nothing of the latest run could be stored, as happens on a full disk. What is here is from earlier runs.",
                    Severity.WARNING,
                    List.of());
        }
        RunInfo run = requireNonNullElse(run(), RunInfo.begin(now, 0, null, null, List.of()));
        Verdict verdict = run.verdict();
        if (verdict == null) {
            List<DeviceStatus> statuses = devices().stream()
                    .filter(DeviceHistory::inLatestRun)
                    .map(DeviceHistory::status)
                    .toList();
            Instant end = run.aliveAt() == null && recorder.run() != null ? now : run.lastAlive(statuses);
            verdict = Verdict.ofRun(run, statuses, findings(), end);
        } else if (dir != null) {
            verdict = verdict.mapFindings(finding -> EvidencePaths.within(dir, finding));
        }
        Set<String> doubts = new LinkedHashSet<>(run.doubts());
        if (backlog == Backlog.PART) {
            doubts.add(STORED_IN_PART);
        }
        // The daemon itself knows that the command is still running, and gives the verdict so far.
        if (run.awaitsCommand() && (recorder.run() == null || run.ended() != null)) {
            doubts.add(RunInfo.COMMAND_UNFINISHED);
        }
        return doubts.isEmpty() ? verdict : verdict.doubted(String.join(" ", doubts));
    }

    @Override
    public void close() {
        try (DataDirectory directory = owned) {
            if (directory != null) {
                directory.restoreIfDeleted(true);
            }
            database.close();
        } catch (SQLException | IOException e) {
            LOG.warn("Cannot close the history cleanly: {}. Nothing stored is lost.", e.getMessage());
        }
    }
}
