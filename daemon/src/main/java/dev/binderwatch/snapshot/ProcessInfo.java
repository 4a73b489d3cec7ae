package dev.binderwatch.snapshot;

import org.jspecify.annotations.Nullable;

/** One process. */
public record ProcessInfo(
        int pid, @Nullable Integer parentPid, @Nullable Integer uid, String name) {
    public static final String SYSTEM_SERVER = "system_server";

    private static final String UNNAMED = "pid ";

    /** ActivityManager calls system_server {@code system}. In ps, that name belongs to a kernel thread. */
    public static String canonical(String name) {
        return name.equals("system") ? SYSTEM_SERVER : name;
    }

    /** What a process is called when no source names it. */
    public static String unnamed(int pid) {
        return UNNAMED + pid;
    }

    public static boolean isUnnamed(String name) {
        return name.startsWith(UNNAMED);
    }
}
