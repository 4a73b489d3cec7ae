package dev.binderwatch.snapshot;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The file descriptors of one process, as far as {@code /proc/PID} shows them to this user.
 *
 * @param open the exact count; null where the kernel keeps it from this user
 * @param tableSize {@code FDSize}, which doubles when the table is full and never shrinks. It is a bound, not a count
 * @param limit the soft limit, {@code Max open files}
 * @param byKind such as {@code socket} or {@code eventfd}; empty unless the descriptors were listed with their targets
 * @param process its name, where the text that counted the descriptors gives one
 */
public record Descriptors(
        @Nullable Integer open,
        @Nullable Integer tableSize,
        @Nullable Integer limit,
        Map<String, Integer> byKind,
        @Nullable String process) {

    public Descriptors {
        byKind = Frozen.sorted(byKind);
    }

    /** Descriptors from a text that does not name the process. */
    public Descriptors(
            @Nullable Integer open, @Nullable Integer tableSize, @Nullable Integer limit, Map<String, Integer> byKind) {
        this(open, tableSize, limit, byKind, null);
    }

    /** With what another read of the same moment adds. The first count stands, as two methods can differ by one. */
    Descriptors with(Descriptors more) {
        return new Descriptors(
                open != null ? open : more.open,
                tableSize != null ? tableSize : more.tableSize,
                limit != null ? limit : more.limit,
                byKind.isEmpty() ? more.byKind : byKind,
                process != null ? process : more.process);
    }
}
