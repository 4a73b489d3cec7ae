package dev.binderwatch.baseline;

import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.text.Units;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Decides whether a run may replace a baseline. It must have shown no leak, under the suite's whole load. A suite that a
 * flaky test failed has still run to its end, which its length tells.
 */
public final class GoodNight {
    /** A suite that ran longer than usual by more than this has probably hung, and left the device idle. */
    private static final double LONGEST = 1.25;

    private GoodNight() {}

    /** Why the run is no good night, in words that can follow "since"; empty if it is one. */
    public static Optional<String> objection(Baseline run, Verdict verdict, Baselines earlier) {
        if (run.devices().isEmpty()) {
            return Optional.of("no device was read");
        }
        return verdict.devices().stream()
                .filter(device -> device.outcome() != Verdict.Outcome.PASS)
                .map(device -> "the leak check of " + device.serial() + " did not pass")
                .findFirst()
                .or(() -> run.devices().stream()
                        .flatMap(device -> unusualLength(device, earlier).stream())
                        .findFirst());
    }

    private static Optional<String> unusualLength(SavedRun run, Baselines earlier) {
        // The end of --duration is the planned end of an endless command.
        if (run.command() == null
                || run.command() == CommandResult.State.SUCCEEDED
                || run.command() == CommandResult.State.STOPPED) {
            return Optional.empty();
        }
        List<SavedRun> nights = earlier.closestTo(run.serial(), run.build()).stream()
                .filter(night -> !night.byRounds())
                .sorted(Comparator.comparingDouble(SavedRun::seconds))
                .toList();
        if (nights.isEmpty()) {
            return Optional.of("the command failed, and no --baseline tells how long it usually runs");
        }
        SavedRun usual = nights.get((nights.size() - 1) / 2);
        return run.wentAsFarAs(usual) && run.seconds() <= LONGEST * usual.seconds()
                ? Optional.empty()
                : Optional.of("the command failed after " + Units.duration(run.seconds()) + ", and usually runs for "
                        + Units.duration(usual.seconds()));
    }
}
