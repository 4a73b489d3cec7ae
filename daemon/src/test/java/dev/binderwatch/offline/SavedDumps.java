package dev.binderwatch.offline;

import dev.binderwatch.finding.Rules;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.VerdictJudge;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Gives snapshots to {@code analyze} as if each had been a file. */
public final class SavedDumps {
    private SavedDumps() {}

    public static Verdict verdict(Rules rules, List<Snapshot> dumps) {
        DeviceSeries series =
                new DeviceSeries(Analysis.DEVICE, rules, Duration.ofSeconds(30), Instant.EPOCH, warning -> {});
        dumps.forEach(dump -> series.observe(Capture.of("dump", dump)));
        return VerdictJudge.judge(
                Criteria.of(null).withKnown(rules.known()), List.of(series.seen(series.conclude())), null);
    }
}
