package dev.binderwatch.store;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.baseline.Baseline;
import dev.binderwatch.baseline.SavedRun;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Makes a baseline of the latest run in a history. */
@API(status = API.Status.INTERNAL)
public final class SavedRuns {
    private SavedRuns() {}

    /** Devices of which that run read nothing are left out. */
    public static Baseline of(String name, History history, Verdict verdict) {
        RunInfo run = history.run();
        List<Finding> findings = history.findings().stream()
                .filter(finding -> run == null || run.saw(finding))
                .toList();
        Map<String, Verdict.Outcome> outcomes =
                verdict.devices().stream().collect(Collectors.toMap(Verdict.Device::serial, Verdict.Device::outcome));
        CommandResult.State command = commandOf(run, verdict);
        return new Baseline(
                name,
                history.devices().stream()
                        .filter(device -> outcomes.containsKey(device.serial())
                                && device.status().samples() > 0)
                        .map(device -> of(
                                        device,
                                        run != null && run.byRounds(),
                                        requireNonNull(outcomes.get(device.serial())),
                                        findings)
                                .withCommand(command)
                                .withRules(run == null ? Rules.DEFAULTS : run.rules()))
                        .toList());
    }

    /** A command that never ended was stopped with binderwatch. */
    private static CommandResult.@Nullable State commandOf(@Nullable RunInfo run, Verdict verdict) {
        if (run != null && (run.awaitsCommand() || (run.byRounds() && run.ended() == null))) {
            return CommandResult.State.STOPPED;
        }
        return verdict.command() == null ? null : verdict.command().state();
    }

    private static SavedRun of(
            DeviceHistory device, boolean byRounds, Verdict.Outcome outcome, List<Finding> findings) {
        double start = device.runStartSeconds();
        double seconds = device.lastSeconds() - start;
        Map<SeriesKey, List<@Nullable Integer>> floors = new HashMap<>();
        for (SeriesKey key : device.keysSince(start)) {
            floors.put(key, floor(device.points(key, start), start, seconds, isPolled(key, device.status())));
        }
        return SavedRun.of(
                device.serial(),
                device.status().build(),
                seconds,
                byRounds,
                outcome,
                findings.stream()
                        .filter(finding -> finding.device().equals(device.serial()))
                        .toList(),
                floors);
    }

    /** History has a point only where a value changes. Between the rare reads of a registry, that proves nothing. */
    private static boolean isPolled(SeriesKey key, DeviceStatus status) {
        return key.metric() != Metric.REGISTRY_ENTRIES
                || status.sources().isEmpty()
                || status.sources().stream()
                        .anyMatch(source -> List.of(key.subject(), "registries").contains(source.name())
                                && source.successes() >= SavedFloor.STEPS / 2);
    }

    /** With {@code holds}, a value stands until the next point. */
    public static List<@Nullable Integer> floor(
            List<DeviceHistory.Point> points, double start, double seconds, boolean holds) {
        List<@Nullable Integer> steps = new ArrayList<>();
        Integer value = null;
        for (int step = 1, next = 0; step <= SavedFloor.STEPS; step++) {
            double end = start + seconds * step / SavedFloor.STEPS;
            Integer low = holds ? value : null;
            for (; next < points.size() && points.get(next).seconds() <= end; next++) {
                value = points.get(next).value();
                low = value != null && (low == null || value < low) ? value : low;
            }
            steps.add(low);
        }
        return steps;
    }
}
