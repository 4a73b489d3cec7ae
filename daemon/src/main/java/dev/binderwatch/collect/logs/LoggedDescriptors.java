package dev.binderwatch.collect.logs;

import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.snapshot.Descriptors;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.Map;

/**
 * The count of system_server's file descriptors that Samsung's Watchdog logs every 30 seconds. It needs no root, which
 * counting them in {@code /proc} does.
 */
public final class LoggedDescriptors {
    private List<Integer> systemServer = List.of();
    private int countedPid = -1;

    public void followProcesses(Visit visit) {
        ProcessTable table = visit.snapshot().processes();
        if (table != null) {
            systemServer = table.named(ProcessInfo.SYSTEM_SERVER).stream()
                    .map(ProcessInfo::pid)
                    .toList();
        }
    }

    /** A line from a system_server that has died since is left out: its count is not that of the present one. */
    public void add(Visit visit, Dump log, Map<Integer, Descriptors> counts) {
        counts.forEach((pid, count) -> {
            if (systemServer.contains(pid)) {
                countedPid = pid;
                visit.keep(log, Snapshot.builder().descriptors(pid, count).build());
            }
        });
    }

    /** Whether the log has given this process's count. */
    public boolean counts(int pid) {
        return pid == countedPid;
    }
}
