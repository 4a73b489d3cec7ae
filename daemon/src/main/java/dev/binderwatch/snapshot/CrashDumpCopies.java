package dev.binderwatch.snapshot;

import java.util.Objects;
import java.util.OptionalInt;
import org.apiguardian.api.API;

/**
 * To dump a crash, Android's {@code crash_dump} has the crashing process fork a copy of itself and reads the copy's
 * memory. For those seconds {@code ps} lists the copy under the same name and uid, also once the original has died. It
 * runs no code and must never be taken for a restart, nor be asked for a dump.
 */
@API(status = API.Status.INTERNAL)
public final class CrashDumpCopies {
    private static final int INIT = 1;
    private static final int FIRST_APP_ID = 10_000;

    private CrashDumpCopies() {}

    /** The table without such copies. */
    public static ProcessTable removedFrom(ProcessTable table) {
        OptionalInt crashDump = table.byPid().values().stream()
                .filter(process -> process.name().startsWith("crash_dump"))
                .mapToInt(ProcessInfo::pid)
                .min();
        return crashDump.isEmpty()
                ? table
                : ProcessTable.of(table.byPid().values().stream()
                        .filter(process -> !isCopy(process, crashDump.getAsInt(), table))
                        .toList());
    }

    /** A copy is forked after crash_dump, and init adopts it. Init itself never starts system_server or an app. */
    private static boolean isCopy(ProcessInfo process, int crashDumpPid, ProcessTable table) {
        if (process.pid() <= crashDumpPid || !Objects.equals(process.parentPid(), INIT)) {
            return false;
        }
        Integer uid = process.uid();
        return process.name().equals(ProcessInfo.SYSTEM_SERVER)
                || (uid != null && uid % Uids.PER_USER >= FIRST_APP_ID)
                || table.named(process.name()).stream()
                        .anyMatch(original -> original.pid() < crashDumpPid && Objects.equals(original.uid(), uid));
    }
}
