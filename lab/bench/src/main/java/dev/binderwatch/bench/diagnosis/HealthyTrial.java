package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.finding.Finding;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a healthy history fared.
 *
 * @param raised the warnings that it got at any time, withdrawn or not
 * @param standing those that were not withdrawn by the end
 * @param costlyCallsAnHour null where the trace counters do not work
 * @param rivalsRight for each rule of {@link RivalRule#all}, whether it stayed quiet
 */
record HealthyTrial(
        long seed,
        boolean failsAfterADay,
        int raised,
        int standing,
        boolean undecided,
        @Nullable Double costlyCallsAnHour,
        double detectablePerHour,
        List<Boolean> rivalsRight,
        String note) {
    static HealthyTrial run(Generator generator, long seed, List<RivalRule> rivals) {
        DeviceStory device = new DeviceStory(generator, DeviceStory.Plan.HEALTHY, seed);
        Watch watch = new Watch(device, rivals);
        boolean failsAfterADay = false;
        while (watch.poll < Shapes.POLLS) {
            watch.takePoll();
            failsAfterADay |=
                    watch.poll == 24 * Shapes.PER_HOUR && !watch.warnings().isEmpty();
        }
        List<Finding> standing = watch.warnings();
        return new HealthyTrial(
                seed,
                failsAfterADay,
                watch.raised.size(),
                standing.size(),
                standing.isEmpty() && !watch.diagnosis.undecided().isEmpty(),
                device.hasCounters()
                        ? Double.valueOf((double) watch.costlyCalls * Shapes.PER_HOUR / Shapes.POLLS)
                        : null,
                Objects.requireNonNull(watch.diagnosis.detectablePerHour()),
                rivals.stream().map(rival -> rival.firedAt() < 0).toList(),
                device + ": "
                        + (standing.isEmpty()
                                ? watch.diagnosis.undecided()
                                : standing.stream().map(Finding::line).toList()));
    }
}
