package dev.binderwatch.snapshot;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The calls in flight and the buffers in use, from the kernel's {@code transactions}, {@code state} or {@code proc/PID}.
 *
 * @param whole whether the text covers every process, so that one without a row has no buffer in use
 * @param calls the synchronous calls whose sender waits for the reply
 */
public record BinderTransactions(boolean whole, List<Call> calls, List<Buffers> buffers) {
    public BinderTransactions {
        calls = List.copyOf(calls);
        buffers = List.copyOf(buffers);
    }

    /** One end of a call. The thread is 0 while the call waits for a free thread of that process. */
    public record Endpoint(int pid, int thread) {}

    /**
     * A synchronous call.
     *
     * @param id the driver's number for it, which counts up and wraps around
     * @param code the method's number in its interface
     * @param ageMillis null where the driver prints no age, as Linux 6.1 does
     */
    public record Call(
            int id,
            Endpoint from,
            Endpoint to,
            long code,
            @Nullable Long ageMillis) {

        public boolean isOlderThan(Call other) {
            return id - other.id < 0;
        }
    }

    /**
     * The transaction buffer of one process in one context, such as {@code binder} or {@code hwbinder}.
     *
     * @param unfreed the Parcels that it has received and not yet freed
     * @param queue null if no oneway call waits for it
     */
    public record Buffers(
            int pid,
            String context,
            int unfreed,
            int unfreedBytes,
            @Nullable OnewayQueue queue) {}

    /**
     * The oneway calls that wait for one process.
     *
     * @param oldestId the driver's number for the call that has waited longest, and {@code newestId} for the last
     * @param oldestAgeMillis null where the driver prints no age
     * @param bytesBySender by pid; empty where the driver names no sender, as Linux 6.1 does
     * @param untaken whether the first call still waits for a thread, and not for the handler of an earlier call
     */
    public record OnewayQueue(
            int calls,
            int bytes,
            int oldestId,
            int newestId,
            @Nullable Long oldestAgeMillis,
            Map<Integer, Integer> bytesBySender,
            boolean untaken) {
        public OnewayQueue {
            bytesBySender = Frozen.sorted(bytesBySender);
        }
    }

    /** The view that both texts give together. A whole one needs no other. */
    BinderTransactions plus(BinderTransactions newer) {
        if (whole || newer.whole) {
            return newer.whole ? newer : this;
        }
        Set<Integer> ids = newer.calls.stream().map(Call::id).collect(Collectors.toSet());
        Set<Integer> pids = newer.buffers.stream().map(Buffers::pid).collect(Collectors.toSet());
        return new BinderTransactions(
                false,
                Stream.concat(calls.stream().filter(call -> !ids.contains(call.id)), newer.calls.stream())
                        .toList(),
                Stream.concat(buffers.stream().filter(each -> !pids.contains(each.pid)), newer.buffers.stream())
                        .toList());
    }
}
