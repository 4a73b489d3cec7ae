package dev.binderwatch.store;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** The SQLite file: one connection that writes, and one that reads without waiting for it. */
final class Database implements AutoCloseable {
    static final String FILE_NAME = "history.db";

    private static final Logger LOG = LoggerFactory.getLogger(Database.class);
    private static final long CHECKED_AT_START_BYTES = 500_000_000;

    private final @Nullable Path file;
    private final boolean writable;
    private final ReentrantLock writing = new ReentrantLock(true);
    private final ReentrantLock reading;
    private Sql writer;
    private Sql reader;
    private final AtomicInteger generation = new AtomicInteger();
    private volatile boolean damaged;
    private @Nullable Path scratch;

    /** Work on a connection. */
    interface Work<T extends @Nullable Object> {
        T run(Sql sql) throws SQLException;
    }

    private Database(@Nullable Path file, boolean writable, Sql writer, Sql reader) {
        this.file = file;
        this.writable = writable;
        this.writer = writer;
        this.reader = reader;
        this.reading = writer.equals(reader) ? writing : new ReentrantLock(true);
    }

    static Database forWriting(Path file) throws SQLException, IOException {
        Sql writer;
        try {
            writer = openWriter(file);
        } catch (SQLException e) {
            if (!isDamage(e)) {
                throw e;
            }
            setAside(file);
            writer = openWriter(file);
        }
        return new Database(file, true, writer, connect(file.toUri().toString()));
    }

    static Database forReading(Path file) throws SQLException, IOException {
        // In a folder that cannot be written, such as a CI artifact, SQLite cannot make its index of the log.
        boolean frozen = !Files.isWritable(requireNonNull(file.getParent())) && !Files.exists(Path.of(file + "-shm"));
        Path log = Path.of(file + "-wal");
        if (!frozen || log.toFile().length() == 0) {
            return openReader(file, file.toUri() + (frozen ? "?immutable=1" : ""));
        }
        // An immutable database is read without its log, which holds the latest polls or the whole latest run.
        Path scratch = Files.createTempDirectory("binderwatch");
        try {
            for (Path part : List.of(file, log)) {
                try (InputStream in = Files.newInputStream(part)) {
                    Files.copy(in, scratch.resolve(part.getFileName()));
                }
            }
            Database copy = openReader(file, scratch.resolve(FILE_NAME).toUri().toString());
            copy.scratch = scratch;
            return copy;
        } catch (SQLException | IOException | UserError e) {
            Folders.delete(scratch);
            throw e;
        }
    }

    private static Database openReader(Path file, String location) throws SQLException {
        Sql sql = connect(location);
        try {
            int version = Schema.check(sql, file);
            if (version == 0) {
                throw new SQLException("it holds no history");
            }
            Schema.migrate(sql, version);
            return new Database(file, false, sql, sql);
        } catch (SQLException | UserError e) {
            sql.close();
            throw e;
        }
    }

    static Database inMemory() throws SQLException {
        Sql sql = connect(":memory:");
        Schema.migrate(sql, 0);
        return new Database(null, true, sql, sql);
    }

    private static Sql connect(String location) throws SQLException {
        SqliteLibrary.load();
        SQLiteConfig config = new SQLiteConfig();
        config.setBusyTimeout(3_000);
        // Else the driver runs a further query after every insert.
        config.setGetGeneratedKeys(false);
        return new Sql(config.createConnection("jdbc:sqlite:" + location));
    }

    private static Sql openWriter(Path file) throws SQLException, IOException {
        Sql sql = connect(file.toUri().toString());
        try {
            int version = Schema.check(sql, file);
            if (Files.size(file) < CHECKED_AT_START_BYTES
                    && !sql.first("PRAGMA quick_check(1)", row -> row.getString(1))
                            .orElse("")
                            .equals("ok")) {
                throw new SQLException("the check at start failed", null, SQLiteErrorCode.SQLITE_CORRUPT.code);
            }
            // NORMAL loses nothing when the process is killed, and only the last moments when the power fails.
            sql.script(
                    "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 250; PRAGMA journal_size_limit = 1000000");
            Schema.migrate(sql, version);
            return sql;
        } catch (SQLException | UserError e) {
            sql.close();
            throw e;
        }
    }

    private static boolean isDamage(SQLException failure) {
        int code = failure.getErrorCode() & 0xff;
        return code == SQLiteErrorCode.SQLITE_CORRUPT.code || code == SQLiteErrorCode.SQLITE_NOTADB.code;
    }

    private static void setAside(Path file) throws IOException {
        String aside = file + ".damaged-" + System.currentTimeMillis();
        for (String suffix : List.of("", "-wal", "-shm")) {
            if (Files.exists(Path.of(file + suffix))) {
                Files.move(Path.of(file + suffix), Path.of(aside + suffix));
            }
        }
        LOG.error(
                "The history database is damaged. It was set aside as {} and a new one was begun; `sqlite3 FILE .recover` may save the old one.",
                aside);
    }

    /** Changes whenever a damaged file has been replaced by an empty one. */
    int generation() {
        return generation.get();
    }

    /** Runs the work as one transaction. */
    <T extends @Nullable Object> T write(Work<T> work) throws SQLException {
        return write(work, unused -> {});
    }

    /** {@code committed} gets the result once the transaction has held, before the next one begins. */
    <T extends @Nullable Object> T write(Work<T> work, Consumer<T> committed) throws SQLException {
        writing.lock();
        try {
            replaceIfDamaged();
            writer.script("BEGIN IMMEDIATE");
            T result = work.run(writer);
            writer.script("COMMIT");
            committed.accept(result);
            return result;
        } catch (SQLException | RuntimeException | Error e) {
            damaged |= e instanceof SQLException failure && isDamage(failure);
            rollBack(e);
            throw e;
        } finally {
            writing.unlock();
        }
    }

    private void rollBack(Throwable cause) {
        try {
            writer.forgetStatements();
            writer.script("ROLLBACK");
        } catch (SQLException e) {
            // SQLite has already rolled back after a full disk or an I/O error.
            cause.addSuppressed(e);
        }
    }

    private void replaceIfDamaged() throws SQLException {
        if (!damaged || file == null || !writable) {
            return;
        }
        reading.lock();
        try {
            reader.close();
            writer.close();
            setAside(file);
            writer = openWriter(file);
            reader = connect(file.toUri().toString());
            generation.incrementAndGet();
            damaged = false;
        } catch (IOException e) {
            throw new SQLException(UserError.reason(e), e);
        } finally {
            reading.unlock();
        }
    }

    /** Copies the open database, whose file has been deleted, to that file's path, and goes on with the copy. */
    void writeToPathAgain() throws SQLException, IOException {
        Path path = requireNonNull(file);
        Path copy = Path.of(path + ".partial");
        writing.lock();
        reading.lock();
        try {
            Files.deleteIfExists(copy);
            writer.forgetStatements();
            writer.update("VACUUM INTO ?", copy.toString());
            reader.close();
            writer.close();
            Files.deleteIfExists(Path.of(path + "-wal"));
            Files.deleteIfExists(Path.of(path + "-shm"));
            Files.move(copy, path);
            writer = openWriter(path);
            reader = connect(path.toUri().toString());
        } finally {
            reading.unlock();
            writing.unlock();
        }
    }

    <T extends @Nullable Object> T read(Work<T> work) {
        reading.lock();
        try {
            try {
                return work.run(reader);
            } catch (SQLException e) {
                reader.forgetStatements();
                throw e;
            }
        } catch (SQLException e) {
            damaged |= isDamage(e);
            throw new UserError(
                    "Cannot read the history in " + file + ": " + e.getMessage()
                            + ". A running daemon sets a damaged file aside by itself.",
                    e);
        } finally {
            reading.unlock();
        }
    }

    @Override
    public void close() throws SQLException, IOException {
        writing.lock();
        reading.lock();
        try {
            reader.close();
            writer.close();
            if (scratch != null) {
                Folders.delete(scratch);
            }
        } finally {
            reading.unlock();
            writing.unlock();
        }
    }
}
