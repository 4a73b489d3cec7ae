package dev.binderwatch.run.rounds;

import dev.binderwatch.calls.Mapping;
import dev.binderwatch.counter.Abilities;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.run.tests.ProofCommand;
import dev.binderwatch.status.judge.Criteria;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a scenario is repeated.
 *
 * @param times the rounds that count
 * @param warmup the rounds before those, for singletons and pools to be made in
 * @param settle the wait between a round's end and its reading
 * @param heapProcess the process whose heap is dumped before the first counted round and after the last
 * @param timeout the longest that one round's command may take
 * @param calls whether a leak is followed by more rounds, in which Binder calls are traced
 */
public record Plan(
        int times,
        int warmup,
        Duration settle,
        @Nullable String heapProcess,
        Criteria criteria,
        @Nullable Duration timeout,
        boolean calls,
        Mapping mapping,
        Words words) {

    /**
     * What the user typed after {@code repeat}.
     *
     * @param command the words after {@code --}; none for a scenario that is built in or done by hand
     * @param manual whether the user does each round by hand
     */
    public record Words(List<String> options, List<String> command, boolean manual) {}

    public Plan(int times, int warmup, Duration settle, @Nullable String heapProcess, Severity failOn) {
        this(
                times,
                warmup,
                settle,
                heapProcess,
                Criteria.of(failOn),
                null,
                false,
                Mapping.NONE,
                new Words(List.of(), List.of("./scenario.sh"), false));
    }

    public Plan withCalls() {
        return new Plan(times, warmup, settle, heapProcess, criteria, timeout, true, mapping, words);
    }

    /** This run, for advice that tells how to run it again. */
    Abilities.Repeat asRepeat() {
        return new Abilities.Repeat(
                ProofCommand.shellLine(words.options()),
                words.command().isEmpty() ? "" : "-- " + ProofCommand.shellLine(words.command()),
                calls,
                heapProcess);
    }
}
