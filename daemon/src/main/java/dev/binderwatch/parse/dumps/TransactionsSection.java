package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * The kernel's {@code transactions} file. Its transaction logs hold only the last 32 calls, so they are recognised and
 * passed over.
 */
final class TransactionsSection implements Section {
    static final String HEADING = "binder transactions:";

    private final TransactionRows rows = new TransactionRows();
    private final boolean isLog;

    TransactionsSection(boolean isLog) {
        this.isLog = isLog;
    }

    static boolean opensLog(Line line) {
        int colon = line.skipDigits(0);
        return colon > 0
                && (line.has(colon, ": call  from ")
                        || line.has(colon, ": async from ")
                        || line.has(colon, ": reply from "));
    }

    @Override
    public Source source() {
        return Source.BINDER_TRANSACTIONS;
    }

    @Override
    public boolean accept(Line line) {
        rows.accept(line);
        return true;
    }

    @Override
    public @Nullable String unknownRow() {
        return rows.unknown.first();
    }

    @Override
    public Snapshot result() {
        return isLog
                ? Snapshot.EMPTY
                : Snapshot.builder().transactions(rows.result(true)).build();
    }
}
