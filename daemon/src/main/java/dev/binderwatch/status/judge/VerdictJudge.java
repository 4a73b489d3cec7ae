package dev.binderwatch.status.judge;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one place that decides an outcome. A device fails on a finding, and passes only if what was seen of it leaves no
 * {@link Doubts}. The run has the outcome of its worst device, and does not pass if its command failed.
 */
public final class VerdictJudge {
    /** A leak of so many objects an hour gets its app killed within a night. A run that would miss it says so. */
    private static final double SLOW_LEAK_PER_HOUR = 1_000;

    private static final String TOO_SHORT = "too short to rule out a slow leak";

    private VerdictJudge() {}

    public static Verdict judge(Criteria criteria, List<Seen> devices, @Nullable CommandResult command) {
        return combine(
                criteria.failOn(),
                devices.stream().map(seen -> judge(criteria, seen)).toList(),
                command,
                criteria.known().stream()
                        .filter(entry -> devices.stream()
                                .flatMap(seen -> seen.findings.stream())
                                .noneMatch(finding -> !finding.withdrawn() && entry.matches(finding)))
                        .toList());
    }

    public static Verdict.Device judge(Criteria criteria, Seen seen) {
        List<Finding> failing = seen.findings.stream()
                .filter(finding -> finding.fails(criteria.failOn()))
                .toList();
        List<Finding> withdrawn = seen.findings.stream()
                .filter(finding -> finding.withdrawn() && finding.runSeverity().reaches(Severity.WARNING))
                .toList();
        List<Finding> known =
                seen.findings.stream().filter(Finding::isAcceptedAsKnown).toList();
        List<String> doubts = Doubts.of(criteria, seen);
        Verdict.Outcome outcome = !failing.isEmpty()
                ? Verdict.Outcome.FAIL
                : doubts.isEmpty() ? Verdict.Outcome.PASS : Verdict.Outcome.INCONCLUSIVE;
        String reached = " reached " + Names.of(criteria.failOn());
        String reason =
                switch (outcome) {
                    case FAIL -> Units.count(failing.size(), "finding") + reached + ".";
                    case INCONCLUSIVE -> String.join(" ", doubts);
                    case PASS ->
                        (withdrawn.isEmpty() ? "No finding" : "No finding that stands") + reached + " in "
                                + seen.readings + (known.isEmpty() ? "." : ", apart from known issues.")
                                + tooShort(seen);
                };
        boolean byRound = seen.basis == Basis.ROUNDS;
        return new Verdict.Device(
                seen.serial,
                outcome,
                reason,
                failing,
                withdrawn,
                seen.coverage,
                seen.notCovered,
                seen.undecided,
                byRound ? null : seen.detectable,
                byRound ? seen.detectable : null,
                seen.ignored,
                known,
                seen.notes);
    }

    private static boolean missesSlowLeaks(@Nullable Double detectablePerHour) {
        return detectablePerHour == null || detectablePerHour > SLOW_LEAK_PER_HOUR;
    }

    private static String tooShort(Seen seen) {
        if (seen.basis == Basis.ROUNDS || !missesSlowLeaks(seen.detectable)) {
            return "";
        }
        return seen.basis == Basis.FILES
                ? " That is " + TOO_SHORT + "."
                : " The run was " + TOO_SHORT + ". For that, watch for some hours, or use `binderwatch repeat`.";
    }

    /** The verdict of a run whose devices have been judged. */
    public static Verdict combine(
            Severity failOn,
            List<Verdict.Device> devices,
            @Nullable CommandResult command,
            List<KnownIssue> unmatched) {
        Verdict.Outcome outcome = devices.stream()
                .map(Verdict.Device::outcome)
                .max(Comparator.naturalOrder())
                .orElse(Verdict.Outcome.INCONCLUSIVE);
        String reason = reason(outcome, failOn, devices);
        if (command != null && command.state() != CommandResult.State.SUCCEEDED) {
            reason = command.summary() + " " + reason;
            // A test that broke off did not put its whole load on the device.
            boolean brokeOff = command.state() != CommandResult.State.STOPPED;
            outcome = brokeOff && outcome == Verdict.Outcome.PASS ? Verdict.Outcome.INCONCLUSIVE : outcome;
        }
        return new Verdict(outcome, reason, failOn, devices, command, unmatched);
    }

    private static String reason(Verdict.Outcome worst, Severity failOn, List<Verdict.Device> devices) {
        List<Verdict.Device> deciding =
                devices.stream().filter(device -> device.outcome() == worst).toList();
        if (deciding.size() <= 1) {
            return deciding.isEmpty()
                    ? "No device was seen."
                    : deciding.get(0).serial() + ": " + deciding.get(0).reason();
        }
        String all = Units.count(devices.size(), "device");
        return switch (worst) {
            case PASS ->
                "No finding reached " + Names.of(failOn) + " on " + all + "."
                        + (devices.stream()
                                        .anyMatch(device -> device.detectablePerIteration() == null
                                                && missesSlowLeaks(device.detectablePerHour()))
                                ? " The run was " + TOO_SHORT + "."
                                : "");
            case INCONCLUSIVE -> deciding.size() + " of " + all + " were not seen well enough, or not for long enough.";
            case FAIL -> deciding.size() + " of " + all + " have findings that reached " + Names.of(failOn) + ".";
        };
    }
}
