package dev.binderwatch.run.rounds;

import dev.binderwatch.adb.Devices;
import dev.binderwatch.config.Config;
import dev.binderwatch.notify.Notifier;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.run.Doctor;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.store.History;
import dev.binderwatch.text.UserError;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;

/** One run of {@code repeat}: its devices in turn, with the findings and the verdict stored as a daemon's are. */
public record RepeatRun(RoundsResult result) {
    public static RepeatRun of(
            Scenario scenario,
            Plan plan,
            Config config,
            Devices devices,
            History history,
            Stop stop,
            Consumer<String> progress) {
        List<String> serials = config.serials().isEmpty()
                ? theOnlyDevice(devices.list())
                : config.serials().stream().map(devices::nameOf).distinct().toList();
        Criteria criteria = plan.criteria();
        history.recordRun(RunInfo.begin(
                        Instant.now(), plan.settle().toMillis() / 1000.0, null, criteria.failOn(), history.findings())
                .judgedBy(criteria)
                .under(config.findingRules(), plan.warmup()));
        Evidence evidence = new Evidence(config.dataDir(), config.evidenceBudget(), history::findings);
        StoredResult stored = new StoredResult(history, criteria, serials);
        Repetition.Context context =
                new Repetition.Context(config, devices, history, evidence, stop, progress, stored::update);
        List<RoundAnalysis> analyses = new ArrayList<>();
        for (String serial : serials) {
            Repetition.Outcome outcome = Repetition.run(serial, scenario, plan, context);
            stored.update(outcome);
            analyses.add(outcome.analysis());
        }
        Verdict verdict = analyses.isEmpty()
                ? new Verdict(
                        Verdict.Outcome.INCONCLUSIVE,
                        Objects.requireNonNullElse(devices.problem(), Doctor.NO_DEVICE),
                        criteria.failOn(),
                        List.of())
                : stored.verdict();
        history.recordVerdict(verdict);
        history.updateRun(run -> run.endedAt(Instant.now()));
        // Closing it sends the notices, which wait for the last round since an earlier one may mislead.
        new Notifier(config.notifyCommand(), history, null).close();
        history.keepWithin(config.historyBudget(), stop::requested);
        return new RepeatRun(RoundsResult.of(analyses, verdict));
    }

    /** A scenario changes a device, so like adb this never picks one of several. */
    private static List<String> theOnlyDevice(Map<String, DeviceStatus.State> listed) {
        Map<String, DeviceStatus.State> online = new TreeMap<>(listed);
        online.values().removeIf(state -> state != DeviceStatus.State.ONLINE);
        if (online.size() > 1) {
            throw new UserError("There are several devices: " + String.join(", ", online.keySet())
                    + ". Choose with --serial; give it again for each further one.");
        }
        return List.copyOf(new TreeMap<>(online.isEmpty() ? listed : online).keySet());
    }
}
