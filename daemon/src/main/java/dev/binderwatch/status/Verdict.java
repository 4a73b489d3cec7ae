package dev.binderwatch.status;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.status.judge.SeenInRun;
import dev.binderwatch.status.judge.VerdictJudge;
import dev.binderwatch.text.Units;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Whether a run passed, for the whole run and for each device. {@link VerdictJudge} decides it, and every output prints
 * it. Its JSON form is public.
 *
 * @param threshold the severity that fails a run
 * @param detectablePerHour the slowest leak that would have been caught on every device that has such a figure
 * @param detectablePerIteration the same for a repeated scenario, in objects a round
 * @param command null if the run had none, or it has not ended
 * @param unmatchedKnownIssues the entries of {@code known:} that no finding matched
 */
public record Verdict(
        Outcome outcome,
        String reason,
        Severity threshold,
        List<Device> devices,
        @Nullable Double detectablePerHour,
        @Nullable Double detectablePerIteration,
        @Nullable CommandResult command,
        List<KnownIssue> unmatchedKnownIssues) {
    /** The share of a run in which a device and each of its sources must have been read, and of a planned run that must have happened. */
    public static final double MIN_COVERAGE = 0.9;

    /** Fewer samples than this cannot show a trend. */
    public static final int MIN_SAMPLES = 5;

    public Verdict {
        devices = List.copyOf(devices);
        unmatchedKnownIssues = List.copyOf(requireNonNullElse(unmatchedKnownIssues, List.of()));
    }

    public Verdict(Outcome outcome, String reason, Severity threshold, List<Device> devices) {
        this(outcome, reason, threshold, devices, null, List.of());
    }

    public Verdict(
            Outcome outcome,
            String reason,
            Severity threshold,
            List<Device> devices,
            @Nullable CommandResult command,
            List<KnownIssue> unmatchedKnownIssues) {
        this(
                outcome,
                reason,
                threshold,
                devices,
                largest(devices, Device::detectablePerHour),
                largest(devices, Device::detectablePerIteration),
                command,
                unmatchedKnownIssues);
    }

    /** The form of release 0.2.0. */
    public Verdict(
            Outcome outcome,
            String reason,
            Severity threshold,
            List<Device> devices,
            @Nullable Double detectablePerHour,
            @Nullable Double detectablePerIteration) {
        this(outcome, reason, threshold, devices, detectablePerHour, detectablePerIteration, null, List.of());
    }

    /** Best first. */
    public enum Outcome {
        PASS,
        INCONCLUSIVE,
        FAIL
    }

    /**
     * One device's part.
     *
     * @param failing the findings that fail it
     * @param withdrawn the warnings of this run that later samples disproved
     * @param coverage of each thing that can leak, and of each process that the user named
     * @param undecided the rises that it is too early to call, the one that needs most time first
     * @param ignored the findings that ignore rules hid
     * @param known the findings that do not fail it because they are known issues
     * @param notes limits of the result that do not block a pass, in whole sentences
     */
    public record Device(
            String serial,
            Outcome outcome,
            String reason,
            List<Finding> failing,
            List<Finding> withdrawn,
            List<Cover> coverage,
            List<UnreadSource> notCovered,
            List<Undecided> undecided,
            @Nullable Double detectablePerHour,
            @Nullable Double detectablePerIteration,
            List<Finding> ignored,
            List<Finding> known,
            List<String> notes) {
        public Device {
            failing = List.copyOf(failing);
            // Earlier releases stored and served verdicts without these.
            withdrawn = List.copyOf(requireNonNullElse(withdrawn, List.of()));
            coverage = List.copyOf(requireNonNullElse(coverage, List.of()));
            notCovered = List.copyOf(requireNonNullElse(notCovered, List.of()));
            undecided = List.copyOf(requireNonNullElse(undecided, List.of()));
            ignored = List.copyOf(requireNonNullElse(ignored, List.of()));
            known = List.copyOf(requireNonNullElse(known, List.of()));
            notes = List.copyOf(requireNonNullElse(notes, List.of()));
        }

        public Device(String serial, Outcome outcome, String reason, List<Finding> failing) {
            this(serial, outcome, reason, failing, List.of(), List.of(), List.of(), List.of(), null, null);
        }

        /** The form of release 0.2.0. */
        public Device(
                String serial,
                Outcome outcome,
                String reason,
                List<Finding> failing,
                List<Finding> withdrawn,
                List<Cover> coverage,
                List<UnreadSource> notCovered,
                List<Undecided> undecided,
                @Nullable Double detectablePerHour,
                @Nullable Double detectablePerIteration) {
            this(
                    serial,
                    outcome,
                    reason,
                    failing,
                    withdrawn,
                    coverage,
                    notCovered,
                    undecided,
                    detectablePerHour,
                    detectablePerIteration,
                    List.of(),
                    List.of(),
                    List.of());
        }

        /** Whether it has an undecided rise that matters. Once a leak fails the device, the totals that it moves do not. */
        public boolean awaitsAClimb() {
            return outcome != Outcome.FAIL && !undecided.isEmpty();
        }

        private Device with(Outcome judged, String why, UnaryOperator<Finding> change) {
            return new Device(
                    serial,
                    judged,
                    why,
                    failing.stream().map(change).toList(),
                    withdrawn.stream().map(change).toList(),
                    coverage,
                    notCovered,
                    undecided,
                    detectablePerHour,
                    detectablePerIteration,
                    ignored,
                    known.stream().map(change).toList(),
                    notes);
        }

        /** @deprecated use {@link VerdictJudge} */
        @Deprecated
        @SuppressWarnings("InlineMeSuggester")
        public static Device judged(
                String serial, List<Finding> findings, Severity threshold, @Nullable String doubt, String seen) {
            return VerdictJudge.judge(
                    Criteria.of(threshold), new Seen(serial, Basis.TIME, findings, seen).doubt(doubt));
        }

        /** @deprecated use {@link Seen#coverage} */
        @Deprecated
        @SuppressWarnings("InlineMeSuggester")
        public Device withCoverage(List<Cover> covers, List<UnreadSource> unread) {
            return new Device(
                    serial,
                    outcome,
                    reason,
                    failing,
                    withdrawn,
                    covers,
                    unread,
                    undecided,
                    detectablePerHour,
                    detectablePerIteration);
        }

        /** @deprecated use {@link Seen#detectable} */
        @Deprecated
        @SuppressWarnings("InlineMeSuggester")
        public Device withDetectablePerIteration(@Nullable Double objects) {
            return new Device(
                    serial,
                    outcome,
                    reason,
                    failing,
                    withdrawn,
                    coverage,
                    notCovered,
                    undecided,
                    detectablePerHour,
                    objects);
        }
    }

    /**
     * The outcome of the leak check alone, which is that of the worst device. It differs from {@link #outcome} when the
     * command failed and no device did.
     */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public Outcome leakOutcome() {
        return command == null ? outcome : withoutCommand().outcome();
    }

    /** The reason for {@link #leakOutcome}, with no word of the command. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public String leakReason() {
        return command == null ? reason : withoutCommand().reason();
    }

    private Verdict withoutCommand() {
        return VerdictJudge.combine(threshold, devices, null, unmatchedKnownIssues);
    }

    /** This verdict, with no device passing: {@code doubt} says why. */
    public Verdict doubted(String doubt) {
        return VerdictJudge.combine(
                threshold,
                devices.stream()
                        .map(device -> device.outcome() != Outcome.PASS
                                ? device
                                : device.with(Outcome.INCONCLUSIVE, doubt, UnaryOperator.identity()))
                        .toList(),
                command,
                unmatchedKnownIssues);
    }

    /** This verdict with each finding changed, as when its evidence has moved. */
    public Verdict mapFindings(UnaryOperator<Finding> change) {
        List<Device> changed = devices.stream()
                .map(device -> device.with(device.outcome(), device.reason(), change))
                .toList();
        return new Verdict(
                outcome,
                reason,
                threshold,
                changed,
                detectablePerHour,
                detectablePerIteration,
                command,
                unmatchedKnownIssues);
    }

    private static @Nullable Double largest(List<Device> devices, Function<Device, @Nullable Double> figure) {
        return devices.stream()
                .map(figure)
                .filter(Objects::nonNull)
                .max(Comparator.naturalOrder())
                .orElse(null);
    }

    /** Judges a run as of its end, or of {@code now} if it has none. */
    public static Verdict ofRun(RunInfo run, List<DeviceStatus> statuses, List<Finding> findings, Instant now) {
        return VerdictJudge.judge(run.criteria(), SeenInRun.of(run, statuses, findings, now), run.command());
    }

    /** @deprecated use {@link VerdictJudge} */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static Verdict ofFiles(
            String device, Severity threshold, List<Finding> findings, int snapshots, @Nullable String unseen) {
        return ofFiles(device, threshold, findings, snapshots, unseen, List.of(), null);
    }

    /** @deprecated use {@link VerdictJudge} */
    @Deprecated
    public static Verdict ofFiles(
            String device,
            Severity threshold,
            List<Finding> findings,
            int snapshots,
            @Nullable String unseen,
            List<Undecided> undecided,
            @Nullable Double detectablePerHour) {
        Seen seen = new Seen(device, Basis.FILES, findings, Units.count(snapshots, "snapshot"))
                .doubt(unseen)
                .undecided(undecided)
                .detectable(detectablePerHour);
        return VerdictJudge.judge(Criteria.of(threshold), List.of(seen), null);
    }

    /** @deprecated use {@link VerdictJudge} */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static Verdict of(Severity threshold, List<Device> devices) {
        return VerdictJudge.combine(threshold, devices, null, List.of());
    }
}
