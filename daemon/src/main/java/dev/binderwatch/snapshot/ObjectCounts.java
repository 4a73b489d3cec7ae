package dev.binderwatch.snapshot;

/** The Binder counters in the Objects block of {@code dumpsys meminfo PID}. */
public record ObjectCounts(String process, int localBinders, int proxyBinders, int deathRecipients) {
    public ObjectCounts {
        process = ProcessInfo.canonical(process);
    }
}
