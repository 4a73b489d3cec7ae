package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.finding.Finding;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a leak fared by its deadline: a quarter of the headroom, or for a leak of a set rate the end of its run.
 *
 * @param found whether a warning stands at the deadline
 * @param rateAtOnce whether the rate was already within 25% when the warning was first given
 * @param culpritRight whether the culprit is named, where the sources hold it, and nobody else is
 * @param rivalsRight for each rule of {@link RivalRule#all}, whether it fired between the leak's start and the deadline
 */
record LeakTrial(
        long seed,
        boolean found,
        boolean warnedBeforeIt,
        boolean rateAtOnce,
        boolean rateRight,
        boolean culpritRight,
        List<Boolean> rivalsRight,
        String note) {
    private static final double RATE_TOLERANCE = 0.25;

    boolean right() {
        return found && !warnedBeforeIt && rateRight && culpritRight;
    }

    static LeakTrial run(Generator generator, DeviceStory.Plan plan, long seed, List<RivalRule> rivals) {
        DeviceStory device = new DeviceStory(generator, plan, seed);
        Watch watch = new Watch(device, rivals);
        int end = plan == DeviceStory.Plan.ANY_LEAK ? device.deadline() : plan.hours * Shapes.PER_HOUR;
        while (watch.poll < end && device.leaked[watch.poll] == 0) {
            watch.takePoll();
        }
        boolean warnedBeforeIt = !watch.warnings().isEmpty();
        int raisedBeforeIt = watch.raised.size();
        Finding first = null;
        while (watch.poll < end) {
            watch.takePoll();
            first = first == null && watch.raised.size() > raisedBeforeIt ? lead(watch) : first;
        }
        Finding last = lead(watch);
        boolean culpritRight = last != null
                && (DeviceStory.CULPRIT.equals(blamed(last, device)) || !device.sourcesHoldCulprit())
                && watch.warnings().stream()
                        .allMatch(cause -> cause.culprit() == null
                                || (device.sourcesHoldCulprit() && DeviceStory.CULPRIT.equals(cause.culprit())));
        return new LeakTrial(
                seed,
                last != null,
                warnedBeforeIt,
                near(first, device),
                near(last, device),
                culpritRight,
                rivals.stream()
                        .map(rival -> rival.firedAt() >= 0 && device.leaked[rival.firedAt()] > 0)
                        .toList(),
                device
                        + (warnedBeforeIt ? ", warned before it: " : ": ")
                        + watch.warnings().stream().map(Finding::line).toList());
    }

    /** What the user reads first. */
    private static @Nullable Finding lead(Watch watch) {
        return watch.warnings().stream().findFirst().orElse(null);
    }

    /** An app that fills its own table is the holder. */
    private static @Nullable String blamed(Finding finding, DeviceStory device) {
        return device.fault.inApp() ? finding.holder() : finding.culprit();
    }

    private static boolean near(@Nullable Finding finding, DeviceStory device) {
        return finding != null
                && finding.ratePerHour() != null
                && Math.abs(finding.ratePerHour() / device.perHour() - 1) <= RATE_TOLERANCE;
    }
}
