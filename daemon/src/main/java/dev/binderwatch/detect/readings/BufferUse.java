package dev.binderwatch.detect.readings;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.BinderTransactions;
import dev.binderwatch.snapshot.BinderTransactions.OnewayQueue;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How full the transaction buffer of one process is in one context, from the best that a snapshot has on it.
 *
 * @param unfreed the Parcels that it has received and not freed
 * @param unfreedBytes null without the driver's rows on each buffer
 * @param queuedBytes those of the oneway calls that wait for it
 * @param onewayCapacity the half of its buffer that oneway calls may use
 * @param queue null if nothing waits, or without the driver's rows on each call
 */
public record BufferUse(
        int pid,
        String context,
        int unfreed,
        @Nullable Integer unfreedBytes,
        int queuedBytes,
        int onewayCapacity,
        @Nullable OnewayQueue queue) {

    /** Healthy devices have been seen with 42 buffers in one process, and with no queue at all. */
    private static final int SURELY_A_QUEUE = 50;

    /** Those that have a buffer in use; null if the snapshot says nothing of buffers. */
    public static @Nullable List<BufferUse> of(Snapshot snapshot) {
        BinderStats stats = snapshot.stats();
        List<BinderStats.Buffers> totals = stats == null ? null : stats.buffers();
        BinderTransactions rows = snapshot.transactions();
        Integer inFlight = stats == null ? null : stats.activeTransactions();

        if (rows != null && (rows.whole() || stats == null || !stats.tellsBuffers())) {
            return rows.buffers().stream()
                    .map(each -> fromRows(each, totals == null ? List.of() : totals))
                    .toList();
        }
        return totals == null || inFlight == null
                ? null
                : totals.stream().map(each -> fromTotals(each, inFlight)).toList();
    }

    private static BufferUse fromRows(BinderTransactions.Buffers rows, List<BinderStats.Buffers> totals) {
        int queued = rows.queue() == null ? 0 : rows.queue().bytes();
        int capacity = totals.stream()
                .filter(total -> total.pid() == rows.pid() && total.context().equals(rows.context()))
                // The two files are read one after the other, and only add up if nothing came or went in between.
                .filter(total -> total.inUse()
                        == rows.unfreed()
                                + (rows.queue() == null ? 0 : rows.queue().calls()))
                .findFirst()
                .map(total -> ownCapacity(total.freeOnewayBytes(), rows, queued))
                .orElse(Limits.USUAL_ONEWAY_BYTES);
        return new BufferUse(
                rows.pid(), rows.context(), rows.unfreed(), rows.unfreedBytes(), queued, capacity, rows.queue());
    }

    /**
     * Some processes map less than libbinder does, or more. Their capacity is what is free, what is queued and what
     * their oneway handlers hold, which is some of the unfreed bytes. The usual one stands if it fits that.
     */
    private static int ownCapacity(int free, BinderTransactions.Buffers rows, int queued) {
        long least = (long) free + queued;
        boolean usual = least <= Limits.USUAL_ONEWAY_BYTES && least + rows.unfreedBytes() >= Limits.USUAL_ONEWAY_BYTES;
        return usual || least == 0 ? Limits.USUAL_ONEWAY_BYTES : (int) Math.min(Integer.MAX_VALUE / 2, least);
    }

    /** Each queued call is an active transaction, so buffers beyond the device's count of those were never freed. */
    private static BufferUse fromTotals(BinderStats.Buffers total, int inFlight) {
        int mayBeQueued = Math.min(total.inUse(), inFlight);
        int queued =
                mayBeQueued < SURELY_A_QUEUE ? 0 : Math.max(0, Limits.USUAL_ONEWAY_BYTES - total.freeOnewayBytes());
        return new BufferUse(
                total.pid(),
                total.context(),
                total.inUse() - mayBeQueued,
                null,
                queued,
                Limits.USUAL_ONEWAY_BYTES,
                null);
    }

    public int capacity() {
        return 2 * onewayCapacity;
    }
}
