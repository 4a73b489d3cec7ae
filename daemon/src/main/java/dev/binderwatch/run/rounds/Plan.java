package dev.binderwatch.run.rounds;

import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.judge.Criteria;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a scenario is repeated.
 *
 * @param times the rounds that count
 * @param warmup the rounds before those, for singletons and pools to be made in
 * @param settle the wait between a round's end and its reading
 * @param heapProcess the process whose heap is dumped before the first counted round and after the last
 * @param timeout the longest that one round's command may take
 */
public record Plan(
        int times,
        int warmup,
        Duration settle,
        @Nullable String heapProcess,
        Criteria criteria,
        @Nullable Duration timeout) {
    public Plan(int times, int warmup, Duration settle, @Nullable String heapProcess, Severity failOn) {
        this(times, warmup, settle, heapProcess, Criteria.of(failOn), null);
    }
}
