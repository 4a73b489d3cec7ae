package dev.binderwatch.store;

import dev.binderwatch.status.RunInfo;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The run that this process is writing, and how far its row in the database is behind. */
final class OwnRun {
    private final AtomicReference<@Nullable RunInfo> info = new AtomicReference<>();
    private volatile @Nullable Row stored;

    /** The run's row in one generation of the database. */
    record Row(long id, int generation, RunInfo info) {}

    @Nullable
    RunInfo info() {
        return info.get();
    }

    void set(RunInfo run) {
        info.set(run);
    }

    /** Goes on with a run that an earlier process stored. */
    void adopt(Row row) {
        stored = row;
        info.set(row.info());
    }

    void update(UnaryOperator<RunInfo> change) {
        info.updateAndGet(run -> run == null ? null : change.apply(run));
    }

    /** Brings the row up to date within a transaction. Pass the result to {@link #committed} once that has held. */
    Optional<Row> write(Sql sql, int generation) throws SQLException {
        RunInfo run = info.get();
        Row last = stored;
        if (run == null) {
            return Optional.empty();
        }
        boolean hasRow = last != null && last.generation() == generation;
        if (last != null && hasRow && last.info().equals(run)) {
            return Optional.of(last);
        }
        long id = last != null && hasRow ? last.id() : sql.number("SELECT coalesce(max(id), 0) + 1 FROM runs");
        sql.update("INSERT OR REPLACE INTO runs VALUES (?, ?)", id, Stored.json(run));
        return Optional.of(new Row(id, generation, run));
    }

    void committed(Optional<Row> row) {
        stored = row.orElse(null);
    }

    boolean hasRow() {
        return stored != null;
    }

    boolean hasId(long id) {
        Row row = stored;
        return row != null && row.id() == id;
    }
}
