package dev.binderwatch.status;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whether a run passed, for the whole run and for each device.
 *
 * @param reason one sentence
 * @param threshold the severity that fails a run
 */
public record Verdict(Outcome outcome, String reason, Severity threshold, List<Device> devices) {
    /** The share of a run in which a device must have been sampled, and of a planned run that must have happened. */
    public static final double MIN_COVERAGE = 0.9;

    /** Fewer samples than this cannot show a trend. */
    public static final int MIN_SAMPLES = 5;

    public Verdict {
        devices = List.copyOf(devices);
    }

    /** Best first. */
    public enum Outcome {
        PASS,
        INCONCLUSIVE,
        FAIL
    }

    /** One device's part, with the findings that fail it. */
    public record Device(String serial, Outcome outcome, String reason, List<Finding> failing) {
        public Device {
            failing = List.copyOf(failing);
        }
    }

    /** Judges a run as of its end, or of {@code now} if it has none. Without {@code --fail-on}, warnings fail it. */
    public static Verdict ofRun(RunInfo run, List<DeviceStatus> statuses, List<Finding> findings, Instant now) {
        Severity threshold = requireNonNullElse(run.failOn(), Severity.WARNING);
        List<Finding> current = findings.stream().filter(run::saw).toList();
        return of(
                threshold,
                statuses.stream()
                        .map(status -> judge(
                                status.serial(),
                                current,
                                threshold,
                                unseen(run, status, now),
                                "sampled " + status.samples() + " times"))
                        .toList());
    }

    /** Judges saved dumps. {@code unseen} says why they cannot pass, if they cannot. */
    public static Verdict ofFiles(
            String device, Severity threshold, List<Finding> findings, int snapshots, @Nullable String unseen) {
        return of(
                threshold,
                List.of(judge(device, findings, threshold, unseen, Units.count(snapshots, "snapshot") + " read")));
    }

    private static Verdict of(Severity threshold, List<Device> devices) {
        if (devices.isEmpty()) {
            return new Verdict(Outcome.INCONCLUSIVE, "No device was seen.", threshold, devices);
        }
        Outcome worst = Collections.max(devices.stream().map(Device::outcome).toList());
        List<Device> deciding =
                devices.stream().filter(device -> device.outcome() == worst).toList();
        String share = deciding.size() + " of " + Units.count(devices.size(), "device");
        String reason = deciding.size() == 1
                ? deciding.get(0).serial() + ": " + deciding.get(0).reason()
                : switch (worst) {
                    case PASS ->
                        "No finding reached " + Names.of(threshold) + " on " + Units.count(devices.size(), "device")
                                + ".";
                    case INCONCLUSIVE -> share + " were not sampled enough.";
                    case FAIL -> share + " have findings that reached " + Names.of(threshold) + ".";
                };
        return new Verdict(worst, reason, threshold, devices);
    }

    private static Device judge(
            String serial, List<Finding> findings, Severity threshold, @Nullable String unseen, String seen) {
        List<Finding> failing = Story.ordered(findings).stream()
                .filter(finding ->
                        finding.device().equals(serial) && finding.severity().reaches(threshold))
                .toList();
        if (!failing.isEmpty()) {
            return new Device(
                    serial,
                    Outcome.FAIL,
                    Units.count(failing.size(), "finding") + " reached " + Names.of(threshold) + ".",
                    failing);
        }
        if (unseen != null) {
            return new Device(serial, Outcome.INCONCLUSIVE, unseen, List.of());
        }
        return new Device(
                serial, Outcome.PASS, "no finding reached " + Names.of(threshold) + "; " + seen + ".", List.of());
    }

    private static @Nullable String unseen(RunInfo run, DeviceStatus status, Instant now) {
        if (status.samples() == 0) {
            return "never sampled (" + Names.of(status.state()) + ").";
        }
        if (status.samples() < MIN_SAMPLES) {
            return "only " + Units.count(status.samples(), "sample") + "; a verdict needs " + MIN_SAMPLES + ".";
        }
        if (status.coverage() < MIN_COVERAGE) {
            return "sampled for " + Units.percent(status.coverage()) + " of the run; a verdict needs "
                    + Units.percent(MIN_COVERAGE) + ".";
        }
        double elapsed = Duration.between(run.started(), requireNonNullElse(run.ended(), now))
                        .toMillis()
                / 1000.0;
        Double planned = run.plannedSeconds();
        if (planned != null && elapsed < planned * MIN_COVERAGE) {
            return "watched for only " + Units.duration(elapsed) + " of the planned " + Units.duration(planned) + ".";
        }
        return null;
    }
}
