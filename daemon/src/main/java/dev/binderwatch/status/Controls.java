package dev.binderwatch.status;

import dev.binderwatch.snapshot.HeapSummary;
import org.jspecify.annotations.Nullable;

/** What a client may ask of a running daemon. Each call throws {@link UserError} when it cannot be done. */
public interface Controls {
    /** Reads every source of a device now, and returns when the poll is stored. */
    void sample(String serial);

    /** Takes a sample and names it. */
    Event mark(String serial, String name);

    /** Adds a process to a device's watch list. */
    void track(String serial, String process);

    /** Starts a heap dump, which pauses the process, and returns at once. */
    HeapJob startHeapDump(String serial, String process);

    HeapJob heapDump(String id);

    /**
     * The progress of one heap dump.
     *
     * @param bytes pulled so far
     * @param file the dump on the host, once pulled
     */
    record HeapJob(
            String id,
            String device,
            String process,
            Stage stage,
            long bytes,
            @Nullable Long totalBytes,
            @Nullable String file,
            @Nullable HeapSummary summary,
            @Nullable String error) {}

    /** The steps of a heap dump. */
    enum Stage {
        DUMPING,
        PULLING,
        ANALYZING,
        DONE,
        FAILED
    }
}
