package dev.binderwatch.status.judge;

import dev.binderwatch.text.Units;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What became of the user's command. Its JSON form is public, as the verdict's {@code command}.
 *
 * @param exitCode null if binderwatch stopped it
 * @param summary a sentence
 */
public record CommandResult(State state, @Nullable Integer exitCode, String summary) {
    /** Best first. */
    public enum State {
        SUCCEEDED,
        /** It was still running at the end of {@code --duration}, which is no failure. */
        STOPPED,
        /** It failed while its device was away, so the run is worth retrying. */
        DEVICE_LOST,
        TIMED_OUT,
        FAILED
    }

    /** {@code where} is empty, or a phrase such as {@code " in round 3 of 20"}. */
    public static CommandResult exited(int code, String where) {
        return code == 0
                ? new CommandResult(State.SUCCEEDED, code, "The command succeeded" + where + ".")
                : new CommandResult(State.FAILED, code, "The command failed with exit code " + code + where + ".");
    }

    /** It exited with 0, as {@code am instrument} always does. {@code problem} follows "the device's log shows". */
    public static CommandResult testsFailed(String problem, String where) {
        return new CommandResult(
                State.FAILED,
                0,
                "The tests failed" + where + ": the command exited with 0, but the device's log shows " + problem
                        + ".");
    }

    public static CommandResult timedOut(Duration timeout, String where) {
        return new CommandResult(
                State.TIMED_OUT,
                null,
                "The command timed out" + where + ": it was stopped after the --timeout of " + words(timeout) + ".");
    }

    public static CommandResult stopped(Duration duration) {
        return new CommandResult(
                State.STOPPED,
                null,
                "The command was stopped before it had finished, at the --duration of " + words(duration) + ".");
    }

    /** This failure, put down to a device that is no longer there. */
    public CommandResult without(String serial) {
        return new CommandResult(State.DEVICE_LOST, exitCode, serial + " went away while the command ran. " + summary);
    }

    /** Whether the command itself is at fault. */
    public boolean failed() {
        return state == State.FAILED || state == State.TIMED_OUT;
    }

    private static String words(Duration time) {
        return Units.duration(time.toMillis() / 1000.0);
    }
}
