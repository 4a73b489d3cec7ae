package dev.binderwatch.detect.detectors;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.snapshot.BinderTransactions;
import dev.binderwatch.snapshot.BinderTransactions.Call;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Notes a process whose Binder threads are all taken while more calls wait, and where those threads are held up. With
 * no cycle it can end by itself, so it is no finding.
 */
public final class StarvedPools {
    /** libbinder's default pool: the first thread and 15 more. */
    private static final int FULL_POOL = 16;

    private Set<Integer> noted = Set.of();

    /** One sentence for each process that is starved now and was not at the last read. */
    public List<String> notes(Observation poll) {
        BinderTransactions transactions = poll.snapshot().transactions();
        if (transactions == null || !transactions.whole()) {
            return List.of();
        }
        List<String> notes = new ArrayList<>();
        Set<Integer> starved = new HashSet<>();
        transactions.calls().stream()
                .collect(groupingBy(call -> call.to().pid(), TreeMap::new, toList()))
                .forEach((pid, calls) -> {
                    List<Call> handled = calls.stream()
                            .filter(call -> call.to().thread() > 0)
                            .toList();
                    if (handled.size() >= FULL_POOL && handled.size() < calls.size()) {
                        starved.add(pid);
                        if (!noted.contains(pid)) {
                            notes.add(note(pid, handled, new WaitGraph(transactions.calls()), poll.identities()));
                        }
                    }
                });
        noted = starved;
        return notes;
    }

    private static String note(int pid, List<Call> handled, WaitGraph graph, Identities identities) {
        Map.Entry<Integer, Long> root = Collections.max(
                handled.stream()
                        .collect(groupingBy(graph::lastProcessOf, TreeMap::new, counting()))
                        .entrySet(),
                Map.Entry.comparingByValue());
        return "Calls to " + identities.nameOf(pid) + " wait, because its "
                + Units.count(handled.size(), "Binder thread")
                + " are all busy."
                + (root.getKey() == pid
                        ? ""
                        : " " + root.getValue() + " of them wait for " + identities.nameOf(root.getKey()) + ".");
    }
}
