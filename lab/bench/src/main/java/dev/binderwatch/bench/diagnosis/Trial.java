package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.collect.Schedule;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.detect.Rules;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One history through the real schedule and diagnosis, and how they did.
 *
 * @param falseWarnings leaks reported at warning or above where there was none, or none yet
 * @param rateAtOnce whether the rate was already within 25% when the warning was first given
 * @param rateRight whether it was by the deadline
 * @param note what was reported, for a miss
 */
record Trial(
        long seed,
        DeviceStory.Fault fault,
        int falseWarnings,
        boolean inTime,
        boolean rateAtOnce,
        boolean rateRight,
        boolean culpritRight,
        Map<String, Boolean> baselineRight,
        String note) {
    private static final Config DEFAULTS = new Config.Builder().build(Map.of());

    boolean leaks() {
        return fault != DeviceStory.Fault.NONE;
    }

    boolean right() {
        return falseWarnings == 0 && (!leaks() || (inTime && rateRight && culpritRight));
    }

    /** Odd seeds leak. */
    static Trial run(long seed) {
        DeviceStory device = new DeviceStory(seed, seed % 2 != 0);
        boolean leaks = device.fault != DeviceStory.Fault.NONE;
        Diagnosis diagnosis = new Diagnosis("device", Rules.DEFAULTS);
        Schedule schedule = new Schedule(DEFAULTS);
        List<Baseline> baselines = Baseline.all();
        Attention attention = Attention.NONE;
        Finding first = null;
        Set<String> wrong = new HashSet<>();
        String note = "";
        for (int round = 0, end = device.deadline(); round < end; round++) {
            Diagnosis.Result result = diagnosis.observe(
                    device.read(round, schedule.next(attention, false), attention.suspects()), Instant.EPOCH);
            attention = result.attention();
            Finding warning = result.changed().stream().anyMatch(finding -> finding.severity() != Severity.INFO)
                    ? lead(diagnosis)
                    : null;
            if (warning != null && device.leaked[round] == 0) {
                note = wrong.isEmpty() ? "round " + round + ": " + warning.line() : note;
                Story.group(diagnosis.findings()).stream()
                        .filter(story -> story.severity() != Severity.INFO)
                        .forEach(story -> wrong.add(story.cause().id()));
            }
            first = first != null ? first : warning;
            feed(baselines, round, result.readings(), device.sdk);
        }
        Finding last = lead(diagnosis);
        Map<String, Boolean> baselineRight = new LinkedHashMap<>();
        baselines.forEach(baseline -> baselineRight.put(
                baseline.family + " | " + baseline.setting,
                leaks ? baseline.firedAt >= 0 && device.leaked[baseline.firedAt] > 0 : baseline.firedAt < 0));
        // Every story must name the culprit or, where the sources do not hold it, nobody.
        boolean culpritRight = last != null
                && (DeviceStory.CULPRIT.equals(last.culprit()) || !device.sourcesHoldCulprit())
                && Story.group(diagnosis.findings()).stream()
                        .filter(story -> story.severity() != Severity.INFO)
                        .allMatch(story -> story.cause().culprit() == null
                                || (device.sourcesHoldCulprit()
                                        && DeviceStory.CULPRIT.equals(
                                                story.cause().culprit())));
        return new Trial(
                seed,
                device.fault,
                wrong.size(),
                last != null,
                near(first, device),
                near(last, device),
                culpritRight,
                baselineRight,
                device + ": " + (wrong.isEmpty() ? (last == null ? "no warning" : told(diagnosis)) : note));
    }

    private static void feed(List<Baseline> baselines, int round, Readings readings, int sdk) {
        readings.values().forEach((key, value) -> {
            int limit = Baseline.limitOf(key, sdk);
            if (limit > 0) {
                baselines.forEach(baseline -> baseline.observe(round, key, value, limit));
            }
        });
    }

    private static String told(Diagnosis diagnosis) {
        return Story.group(diagnosis.findings()).stream()
                .filter(story -> story.severity() != Severity.INFO)
                .map(story -> story.cause().line())
                .collect(Collectors.joining(" Also: "));
    }

    /** What the user reads first. */
    private static @Nullable Finding lead(Diagnosis diagnosis) {
        return Story.group(diagnosis.findings()).stream()
                .filter(story -> story.severity() != Severity.INFO)
                .map(Story::cause)
                .findFirst()
                .orElse(null);
    }

    private static boolean near(@Nullable Finding finding, DeviceStory device) {
        return finding != null
                && finding.ratePerHour() != null
                && Math.abs(finding.ratePerHour() / device.perHour() - 1) <= 0.25;
    }
}
