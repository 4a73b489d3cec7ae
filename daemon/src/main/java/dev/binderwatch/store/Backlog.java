package dev.binderwatch.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How much of the latest run the database lacks. An empty file beside the database records it, since a full disk can still
 * create one of those. Without it, a later reader would take the run before for the latest.
 */
enum Backlog {
    NONE(""),
    PART("latest-run-stored-in-part"),
    ALL("latest-run-not-stored");

    private static final Logger LOG = LoggerFactory.getLogger(Backlog.class);

    private final String fileName;

    Backlog(String fileName) {
        this.fileName = fileName;
    }

    static Backlog of(Path dir) {
        return ALL.isNotedIn(dir) ? ALL : PART.isNotedIn(dir) ? PART : NONE;
    }

    private boolean isNotedIn(Path dir) {
        return Files.exists(dir.resolve(fileName));
    }

    /** Returns false if not even that can be written. */
    boolean noteIn(Path dir) {
        try {
            if (this != NONE) {
                Files.write(dir.resolve(fileName), new byte[0]);
            }
            for (Backlog other : Arrays.asList(PART, ALL)) {
                if (other != this) {
                    Files.deleteIfExists(dir.resolve(other.fileName));
                }
            }
            return true;
        } catch (IOException e) {
            LOG.debug("Cannot note in {} what is not stored: {}", dir, e.toString());
            return false;
        }
    }
}
