package dev.binderwatch.detect.detectors;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.snapshot.BinderTransactions.Call;
import dev.binderwatch.snapshot.BinderTransactions.Endpoint;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Which synchronous call may be waiting for which.
 *
 * <p>A handler that has made a call of its own waits for that call. Any other handler may be waiting for a lock, which
 * the driver cannot see, and which any thread of its process may hold while it makes a call.
 */
final class WaitGraph {
    private final List<Call> calls;
    private final Map<Endpoint, List<Call>> bySendingThread;
    private final Map<Integer, List<Call>> bySendingProcess;

    WaitGraph(List<Call> calls) {
        this.calls = calls;
        bySendingThread = calls.stream().collect(Collectors.groupingBy(Call::from));
        bySendingProcess =
                calls.stream().collect(Collectors.groupingBy(call -> call.from().pid()));
    }

    /** Cycles among the calls that pass the test, no two of which share a process. */
    List<List<Call>> cycles(Predicate<Call> among) {
        List<List<Call>> cycles = new ArrayList<>();
        Set<Integer> inCycle = new HashSet<>();
        Predicate<Call> free = among.and(call -> !inCycle.contains(call.from().pid()));
        for (Call start : calls) {
            List<Call> cycle = free.test(start) ? shortestCycle(start, free) : List.of();
            if (!cycle.isEmpty()) {
                cycles.add(cycle);
                cycle.forEach(call -> inCycle.add(call.from().pid()));
            }
        }
        return cycles;
    }

    private List<Call> shortestCycle(Call start, Predicate<Call> among) {
        Map<Call, Call> reachedFrom = new HashMap<>();
        Deque<Call> open = new ArrayDeque<>(List.of(start));
        while (!open.isEmpty() && !reachedFrom.containsKey(start)) {
            Call call = open.remove();
            for (Call next : awaitedBy(call)) {
                if (among.test(next) && reachedFrom.putIfAbsent(next, call) == null) {
                    open.add(next);
                }
            }
        }
        List<Call> cycle = new ArrayList<>();
        for (Call call = reachedFrom.get(start); call != null && !cycle.contains(call); call = reachedFrom.get(call)) {
            cycle.add(call);
        }
        Collections.reverse(cycle);
        return cycle;
    }

    private List<Call> awaitedBy(Call call) {
        Call onward = onwardCall(call);
        if (onward != null) {
            return List.of(onward);
        }
        // A thread that handles a call while it waits for an older one of its own is running a nested callback.
        return bySendingThread.containsKey(call.to())
                ? List.of()
                : bySendingProcess.getOrDefault(call.to().pid(), List.of());
    }

    /** The call that this one's handler has made and waits for, if any. */
    private @Nullable Call onwardCall(Call call) {
        return bySendingThread.getOrDefault(call.to(), List.of()).stream()
                .filter(call::isOlderThan)
                .reduce((one, other) -> one.isOlderThan(other) ? one : other)
                .orElse(null);
    }

    /** The process at the end of the chain of calls that starts with this one. */
    int lastProcessOf(Call call) {
        Call last = call;
        for (int step = 0; step < calls.size() && onwardCall(last) != null; step++) {
            last = requireNonNull(onwardCall(last));
        }
        return last.to().pid();
    }
}
