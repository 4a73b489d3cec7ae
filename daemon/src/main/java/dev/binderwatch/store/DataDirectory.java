package dev.binderwatch.store;

import dev.binderwatch.text.UserError;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The data directory that this process writes to. If it is deleted during the run, as {@code gradlew clean} does to one
 * under {@code build/}, the open database still works, and is written to its path again.
 */
final class DataDirectory implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(DataDirectory.class);

    /** A clean task fails if new files appear in a folder that it is still deleting. */
    private static final Duration TIME_TO_DELETE = Duration.ofSeconds(5);

    private final Path dir;
    private final Database database;
    private DirectoryLock lock;
    private @Nullable Object fileKey;
    private int generation;
    private @Nullable Long missedAtNanos;
    private boolean failing;

    DataDirectory(Path dir, DirectoryLock lock, Database database) throws IOException {
        this.dir = dir;
        this.lock = lock;
        this.database = database;
        fileKey = keyOfFile();
    }

    /** With {@code atOnce}, as at the end of the run, it does not wait for the deletion to finish. */
    synchronized void restoreIfDeleted(boolean atOnce) {
        try {
            if (isInPlace()) {
                missedAtNanos = null;
                return;
            }
            if (missedAtNanos == null) {
                missedAtNanos = System.nanoTime();
            }
            if (atOnce || System.nanoTime() - missedAtNanos >= TIME_TO_DELETE.toNanos()) {
                restore();
            }
        } catch (IOException | SQLException | UserError e) {
            if (!failing) {
                LOG.error(
                        "The history in {} was deleted during the run, and cannot be written there again: {}. The"
                                + " verdict still covers the whole run, but the history is lost when binderwatch ends.",
                        dir,
                        History.reason(e));
            }
            failing = true;
        }
    }

    private boolean isInPlace() throws IOException {
        try {
            Object key = keyOfFile();
            // The database replaces a damaged file by itself.
            fileKey = generation == database.generation() ? fileKey : key;
            generation = database.generation();
            return Objects.equals(fileKey, key);
        } catch (NoSuchFileException e) {
            return false;
        }
    }

    private void restore() throws IOException, SQLException {
        if (History.existsIn(dir)) {
            throw new IOException("another history has taken its place");
        }
        lock.close();
        lock = DirectoryLock.take(Files.createDirectories(dir));
        database.writeToPathAgain();
        fileKey = keyOfFile();
        missedAtNanos = null;
        failing = false;
        LOG.warn(
                "The data directory {} was deleted during the run, as by a clean task. Its history has been written"
                        + " there again, but the evidence saved until then is lost. Give a --data-dir that the test"
                        + " leaves alone.",
                dir);
    }

    private @Nullable Object keyOfFile() throws IOException {
        return Files.readAttributes(dir.resolve(Database.FILE_NAME), BasicFileAttributes.class)
                .fileKey();
    }

    @Override
    public synchronized void close() throws IOException {
        lock.close();
    }
}
