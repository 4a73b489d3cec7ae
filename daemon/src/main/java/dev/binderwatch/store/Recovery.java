package dev.binderwatch.store;

import dev.binderwatch.snapshot.Snapshot;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a restarted daemon needs to go on with a device.
 *
 * @param journal the snapshots since the checkpoint, in order
 * @param notes JSON, as it was handed to {@link History#record}
 */
public record Recovery(
        Optional<byte[]> checkpoint,
        List<Entry> journal,
        @Nullable String notes,
        double deviceSeconds) {
    /** One snapshot, and the host's time when it was taken. */
    public record Entry(Snapshot snapshot, Instant at) {}
}
