package dev.binderwatch.parse;

/** The kinds of text that are recognised. */
public enum Source {
    BINDER_STATE("binder state"),
    BINDER_STATS("binder stats"),
    /** The kernel's calls in flight and buffers in use, or one of its transaction logs, which are passed over. */
    BINDER_TRANSACTIONS("binder transactions"),
    SERVICES("activity services"),
    PROXIES("binder-proxies"),
    MEMINFO("meminfo"),
    TRACES("traces"),
    SERVICE_LIST("service list"),
    PROCESSES("ps"),
    PACKAGES("package list"),
    PROPERTIES("getprop"),
    CLOCK("uptime"),
    LOG("log"),
    BUGREPORT("bugreport"),
    /** One of system_server's registries, such as its PendingIntents. */
    REGISTRY("registry"),
    /** A Perfetto trace, or atrace text. */
    TRACE_COUNTERS("trace counters"),
    /** What {@code /proc/PID} shows of the file descriptors of a process. */
    DESCRIPTORS("descriptors"),
    /** What {@code am trace-ipc} writes. It counts calls, and so is part of no snapshot. */
    CALLS("trace-ipc");

    private final String title;

    Source(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }
}
