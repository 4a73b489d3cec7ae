package dev.binderwatch.bench.diagnosis;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.baseline.Baseline;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.SavedRun;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.DeviceHistory.Point;
import dev.binderwatch.store.SavedRuns;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Eight hours of a generated phone under the real schedule and diagnosis. */
record Night(SavedRun saved, double detectablePerHour) {
    /** Runs it against the nights before it, and keeps it as {@code --save-baseline} would. */
    static Night run(DeviceStory device, List<Night> before) {
        Baselines baselines = new Baselines(before.stream()
                .map(night -> new Baseline("night", List.of(night.saved)))
                .toList());
        Watch watch = new Watch(device, List.of(), new Rules(Map.of(), List.of(), List.of(), baselines, List.of()));
        Map<SeriesKey, List<Point>> history = new HashMap<>();
        double start = Double.NaN;
        double now = 0;
        while (watch.poll < DeviceStory.Plan.NIGHT.hours * Shapes.PER_HOUR) {
            Diagnosis.Result result = watch.takePoll();
            now = result.deviceSeconds();
            start = Double.isNaN(start) ? now : start;
            record(history, now, result.readings());
        }
        Map<SeriesKey, List<@Nullable Integer>> floors = new HashMap<>();
        for (Map.Entry<SeriesKey, List<Point>> series : history.entrySet()) {
            boolean polled = series.getKey().metric() != Metric.REGISTRY_ENTRIES
                    || (series.getKey().subject().equals("pending_intents") && device.sdk >= 31);
            floors.put(series.getKey(), SavedRuns.floor(series.getValue(), start, now - start, polled));
        }
        Verdict.Outcome outcome = watch.warnings().isEmpty() ? Verdict.Outcome.PASS : Verdict.Outcome.FAIL;
        return new Night(
                SavedRun.of("device", null, now - start, false, outcome, watch.diagnosis.findings(), floors),
                requireNonNull(watch.diagnosis.detectablePerHour()));
    }

    private static void record(Map<SeriesKey, List<Point>> history, double now, Readings readings) {
        history.forEach((key, points) -> {
            if (readings.lacks(key)) {
                points.add(new Point(now, null));
            }
        });
        readings.values().forEach((key, value) -> history.computeIfAbsent(key, unused -> new ArrayList<>())
                .add(new Point(now, value)));
    }

    boolean fails() {
        return saved.outcome() == Verdict.Outcome.FAIL;
    }
}
