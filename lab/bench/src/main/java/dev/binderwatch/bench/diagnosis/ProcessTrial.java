package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Verdict.Outcome;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * How a run of some snapshots would have ended.
 *
 * @param outcomes had it been stopped after each twelfth of them from the fourth on; the last is of the whole run
 */
record ProcessTrial(List<Outcome> outcomes) {
    private static final int PARTS = 12;
    private static final int FIRST_PART = 4;

    static ProcessTrial of(List<Snapshot> snapshots) {
        Diagnosis diagnosis = new Diagnosis("device", Rules.DEFAULTS);
        List<Outcome> outcomes = new ArrayList<>();
        for (int part = FIRST_PART, next = 0; part <= PARTS; part++) {
            while (next < snapshots.size() * part / PARTS) {
                diagnosis.observe(snapshots.get(next++), Instant.EPOCH);
            }
            outcomes.add(outcome(diagnosis));
        }
        return new ProcessTrial(outcomes);
    }

    private static Outcome outcome(Diagnosis diagnosis) {
        if (diagnosis.findings().stream().anyMatch(finding -> finding.fails(Severity.WARNING))) {
            return Outcome.FAIL;
        }
        return diagnosis.undecided().isEmpty() ? Outcome.PASS : Outcome.INCONCLUSIVE;
    }

    Outcome atTheEnd() {
        return outcomes.get(outcomes.size() - 1);
    }

    int count(Outcome outcome) {
        return Collections.frequency(outcomes, outcome);
    }
}
