package dev.binderwatch.snapshot;

import org.jspecify.annotations.Nullable;

/**
 * The Binder counters and the Activities in the Objects block of {@code dumpsys meminfo PID}.
 *
 * @param deathRecipients {@link #NOT_READ} where a saved text has only the line with the other two
 * @param activities null where a saved text lacks that line
 */
public record ObjectCounts(
        String process,
        int localBinders,
        int proxyBinders,
        int deathRecipients,
        @Nullable Integer activities) {
    /** The pid under which a snapshot holds a block that was saved without its heading. */
    public static final int NO_PID = 0;

    public static final int NOT_READ = -1;

    public ObjectCounts {
        process = ProcessInfo.canonical(process);
    }

    public ObjectCounts(String process, int localBinders, int proxyBinders, int deathRecipients) {
        this(process, localBinders, proxyBinders, deathRecipients, null);
    }

    public @Nullable Integer deathRecipientsIfRead() {
        return deathRecipients == NOT_READ ? null : Integer.valueOf(deathRecipients);
    }
}
