package dev.binderwatch.cli;

import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;

/** The exit codes, which are public. */
final class ExitCode {
    static final int DONE = 0;
    static final int FINDING = 1;
    static final int BAD_INPUT = 2;
    static final int INCONCLUSIVE = 3;
    static final int COMMAND_FAILED = 4;

    /** A bug in binderwatch: sysexits' EX_SOFTWARE, so that it is never taken for a finding. */
    static final int BUG = 70;

    private ExitCode() {}

    /**
     * Without {@code --fail-on}, which {@code gated} stands for, only the command counts. A finding comes before the failure
     * of the command, which it may well have caused.
     */
    static int of(Verdict verdict, boolean gated) {
        CommandResult command = verdict.command();
        if (gated && verdict.outcome() == Verdict.Outcome.FAIL) {
            return FINDING;
        }
        if (command != null && (command.failed() || (!gated && command.state() == CommandResult.State.DEVICE_LOST))) {
            return COMMAND_FAILED;
        }
        return gated ? of(verdict.outcome()) : DONE;
    }

    static int of(Verdict.Outcome outcome) {
        return switch (outcome) {
            case PASS -> DONE;
            case FAIL -> FINDING;
            case INCONCLUSIVE -> INCONCLUSIVE;
        };
    }
}
