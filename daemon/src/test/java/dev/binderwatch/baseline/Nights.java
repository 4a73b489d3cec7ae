package dev.binderwatch.baseline;

import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.status.judge.VerdictJudge;
import dev.binderwatch.store.History;
import dev.binderwatch.store.SavedRuns;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;

/** Runs nights of a {@link Soak} and saves them through a history, as the commands do. */
final class Nights {
    private Nights() {}

    /** A night that has ended. */
    record Night(Soak soak, Baseline saved) {
        List<Finding> failing() {
            return soak.warnings().stream()
                    .filter(finding -> finding.fails(Severity.WARNING))
                    .toList();
        }
    }

    /** A warm-up of 600 objects and some noise, which differs with the seed. */
    static DoubleUnaryOperator healthy(long seed) {
        return hours ->
                200 + 600 * (1 - Math.exp(-hours)) + new SplittableRandom(seed + (long) (hours * 1e6)).nextInt(30);
    }

    static DoubleUnaryOperator leaking(double perHour) {
        return hours -> healthy(99).applyAsDouble(hours) + perHour * hours;
    }

    static Night night(DoubleUnaryOperator fromApp, Baseline... baselines) {
        return night(8, soak -> soak.fromApp = fromApp, baselines);
    }

    static Night night(double hours, Consumer<Soak> script, Baseline... baselines) {
        Config.Builder config = new Config.Builder();
        config.healthyLoad = new Baselines(List.of(baselines));
        Soak soak = new Soak(config.findingRules());
        soak.stepSeconds = 300;
        script.accept(soak);
        try (History history = History.inMemory()) {
            for (; soak.hours < hours + 1e-6; soak.hours += soak.stepSeconds / 3_600) {
                Snapshot snapshot = soak.snapshot();
                Diagnosis.Result result = soak.observe(snapshot);
                DeviceStatus status = new DeviceStatus(
                        "phone",
                        DeviceStatus.State.ONLINE,
                        DeviceStatus.Access.ROOT,
                        snapshot.build(),
                        null,
                        1,
                        1,
                        0,
                        0,
                        List.of(),
                        List.of());
                history.record(
                        new Round(
                                status,
                                soak.now(),
                                result.deviceSeconds(),
                                snapshot,
                                result.readings(),
                                List.of(),
                                result.changed(),
                                List.of()),
                        null);
            }
            Verdict verdict = VerdictJudge.judge(
                    Criteria.of(null), List.of(new Seen("phone", Basis.FILES, history.findings(), "")), null);
            return new Night(soak, SavedRuns.of("night", history, verdict));
        }
    }
}
