package dev.binderwatch.status;

import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.text.UserError;
import java.util.List;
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

    /** Rereads {@code ignore}, {@code known} and {@code watch} from the config file. A bad file changes nothing. */
    default Reloaded reload() {
        throw new UserError("This daemon cannot reread its config file.");
    }

    /**
     * What holds after a reload. Its JSON form is public.
     *
     * @param ignore the number of entries under that key
     * @param known the same
     * @param pending the devices that were in a slow poll, and get the new rules when it has ended
     * @param summary the same in whole sentences
     */
    record Reloaded(int ignore, int known, List<String> watch, List<String> pending, String summary) {}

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
