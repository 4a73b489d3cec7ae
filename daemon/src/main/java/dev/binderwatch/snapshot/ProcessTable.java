package dev.binderwatch.snapshot;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The living processes, without their threads. */
public record ProcessTable(Map<Integer, ProcessInfo> byPid) {
    public ProcessTable {
        byPid = Frozen.sorted(byPid);
    }

    public static ProcessTable of(Collection<ProcessInfo> processes) {
        Map<Integer, ProcessInfo> byPid = new HashMap<>();
        processes.forEach(process -> byPid.put(process.pid(), process));
        return new ProcessTable(byPid);
    }

    public List<ProcessInfo> named(String name) {
        return byPid.values().stream()
                .filter(process -> process.name().equals(name))
                .toList();
    }

    /** Whether a process runs Java, which a zygote's children do. Null where the table does not show its parent. */
    public @Nullable Boolean runsJava(ProcessInfo process) {
        if (process.name().equals(ProcessInfo.SYSTEM_SERVER)) {
            return true;
        }
        ProcessInfo parent = process.parentPid() == null ? null : byPid.get(process.parentPid());
        return parent == null ? null : Boolean.valueOf(parent.name().contains("zygote"));
    }
}
