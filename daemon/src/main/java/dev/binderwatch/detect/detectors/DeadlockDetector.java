package dev.binderwatch.detect.detectors;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.BinderTransactions;
import dev.binderwatch.snapshot.BinderTransactions.Call;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** {@code deadlock}: processes that wait for each other's replies in a cycle, and go on doing so. */
public final class DeadlockDetector implements Detector {
    /** Busy processes call each other all the time. Android calls an app unresponsive after this long. */
    private static final double STANDING_SECONDS = 5;

    /** When each call that is still in flight was first read. After a restart of ours, one more read fills it. */
    private Map<Call, Double> firstRead = Map.of();

    private List<Claim> seenOnce = List.of();

    /** Whether a call has waited for too long, by our reads or by the driver's own age. */
    static boolean hasStood(double secondsSeen, @Nullable Long ageMillis) {
        return secondsSeen >= STANDING_SECONDS || (ageMillis != null && ageMillis >= STANDING_SECONDS * 1000);
    }

    /** Whether the poll shows that the process is part of no cycle. */
    public static boolean isOver(String process, Observation poll) {
        BinderTransactions transactions = poll.snapshot().transactions();
        return transactions != null
                && transactions.whole()
                && new WaitGraph(transactions.calls())
                        .cycles(call -> true).stream().flatMap(List::stream).noneMatch(call -> sender(
                                        call, poll.identities())
                                .equals(process));
    }

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        BinderTransactions transactions = poll.snapshot().transactions();
        if (transactions == null) {
            return;
        }
        Map<Call, Double> next = new HashMap<>();
        Map<Call, Double> secondsSeen = new HashMap<>();
        for (Call call : transactions.calls()) {
            Call ageless = new Call(call.id(), call.from(), call.to(), call.code(), null);
            double first = firstRead.getOrDefault(ageless, poll.now());
            next.put(ageless, first);
            secondsSeen.put(call, poll.now() - first);
        }
        firstRead = next;

        WaitGraph graph = new WaitGraph(transactions.calls());
        List<List<Call>> deadlocks =
                graph.cycles(call -> hasStood(secondsSeen.getOrDefault(call, 0.0), call.ageMillis()));
        for (List<Call> cycle : deadlocks) {
            double seconds = cycle.stream()
                    .mapToDouble(call ->
                            call.ageMillis() != null ? call.ageMillis() / 1000.0 : secondsSeen.getOrDefault(call, 0.0))
                    .min()
                    .orElseThrow();
            claims.accept(claim(cycle, poll.identities(), seconds));
        }
        seenOnce = !deadlocks.isEmpty()
                ? List.of()
                : graph.cycles(call -> call.ageMillis() == null).stream()
                        .map(cycle -> claim(cycle, poll.identities(), null))
                        .toList();
    }

    /** A cycle in one dump without ages is shown, and fails nothing. */
    @Override
    public List<Claim> unconfirmed() {
        return seenOnce;
    }

    /** {@code seconds} is how long the cycle has stood, or null if that is not known. */
    private static Claim claim(List<Call> cycle, Identities identities, @Nullable Double seconds) {
        List<Call> chain = new ArrayList<>(cycle);
        // Always from the same process, so that one deadlock stays one finding.
        Call first = Collections.min(
                chain,
                Comparator.comparing((Call call) -> !sender(call, identities).equals(SYSTEM_SERVER))
                        .thenComparing(call -> sender(call, identities)));
        Collections.rotate(chain, -chain.indexOf(first));
        String holder = sender(first, identities);
        String arrows =
                chain.stream().map(call -> sender(call, identities) + " -> ").collect(Collectors.joining()) + holder;
        String calls = chain.stream().map(call -> describe(call, identities)).collect(Collectors.joining(". "));
        Claim claim = seconds == null
                ? new Claim(
                        Kind.DEADLOCK,
                        Severity.INFO,
                        holder,
                        "These processes were waiting for each other: " + arrows + ". " + calls
                                + ". It is a deadlock only if a second dump, 5 seconds later, shows the same calls")
                : new Claim(
                        Kind.DEADLOCK,
                        holder.equals(SYSTEM_SERVER) ? Severity.CRITICAL : Severity.WARNING,
                        holder,
                        "These processes have waited for each other for at least " + Units.duration(Math.floor(seconds))
                                + ": " + arrows + ". " + calls);
        claim.subject = arrows;
        return claim;
    }

    private static String describe(Call call, Identities identities) {
        return "Thread " + call.from().thread() + " of " + sender(call, identities) + " waits for "
                + (call.to().thread() == 0
                        ? "a free thread"
                        : "thread " + call.to().thread()) + " of "
                + identities.nameOf(call.to().pid()) + " (transaction code " + call.code() + ")";
    }

    private static String sender(Call call, Identities identities) {
        return identities.nameOf(call.from().pid());
    }
}
