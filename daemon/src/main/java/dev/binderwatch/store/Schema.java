package dev.binderwatch.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.SQLException;

/** The history format's version, and the migrations that lead to it: the script N.sql takes version N-1 to N. */
final class Schema {
    static final int VERSION = 1;

    private Schema() {}

    /** Refuses a newer format before anything is written. Returns the version found. */
    static int check(Sql sql, Path file) throws SQLException {
        int version = (int) sql.number("PRAGMA user_version");
        if (version > VERSION) {
            throw new UserError(
                    file + " has history format " + version + ", from a newer binderwatch; this one reads up to "
                            + VERSION + ". Upgrade, or give another --data-dir.");
        }
        return version;
    }

    static void migrate(Sql sql, int from) throws SQLException {
        for (int version = from + 1; version <= VERSION; version++) {
            sql.script("BEGIN IMMEDIATE; " + script(version) + " PRAGMA user_version = " + version + "; COMMIT");
        }
    }

    private static String script(int version) {
        try (InputStream in = requireNonNull(Schema.class.getResourceAsStream(version + ".sql"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
