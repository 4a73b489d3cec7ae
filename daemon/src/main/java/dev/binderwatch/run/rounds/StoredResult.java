package dev.binderwatch.run.rounds;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.status.judge.VerdictJudge;
import dev.binderwatch.store.History;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Judges a {@code repeat} as far as it has come, and keeps the findings and the verdict in history. So the live page,
 * the API, and {@code report} after a kill say what the command itself would say if it were stopped there.
 */
final class StoredResult {
    private final History history;
    private final Criteria criteria;
    private final List<String> serials;
    private final Map<String, Repetition.Outcome> outcomes = new LinkedHashMap<>();

    StoredResult(History history, Criteria criteria, List<String> serials) {
        this.history = history;
        this.criteria = criteria;
        this.serials = serials;
        history.recordVerdict(verdict());
    }

    /** Takes a device's outcome, so far or final. A finding that the further rounds have disproved is deleted. */
    void update(Repetition.Outcome outcome) {
        Repetition.Outcome before = outcomes.put(outcome.analysis().device(), outcome);
        List<Finding> earlier = before == null ? List.of() : before.analysis().findings();
        history.replaceFindings(earlier, outcome.analysis().findings());
        history.recordVerdict(verdict());
    }

    Verdict verdict() {
        return VerdictJudge.judge(
                criteria,
                serials.stream().map(this::seen).toList(),
                outcomes.values().stream()
                        .flatMap(outcome -> Stream.ofNullable(outcome.command()))
                        .max(Comparator.comparing(CommandResult::state))
                        .orElse(null));
    }

    private Seen seen(String serial) {
        Repetition.Outcome outcome = outcomes.get(serial);
        return outcome != null
                ? outcome.seen()
                : new Seen(serial, Basis.ROUNDS, List.of(), "").cutShort("None of its rounds has been read yet.");
    }
}
