package dev.binderwatch.status;

import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What AndroidJUnitRunner wrote to a device's log while a command ran.
 *
 * @param logged whether the runner wrote anything
 * @param ran the tests that ran to their end, without those that an assumption skipped
 * @param firstFailed the first test that failed, if the log names one
 * @param unfinished whether a run of tests began and never ended, as when its process crashes
 * @param logWasWhole false if the log was not followed all the time, so that a missing line proves nothing
 */
@API(status = API.Status.INTERNAL)
public record TestResults(
        boolean logged, int ran, int failed, @Nullable String firstFailed, boolean unfinished, boolean logWasWhole) {

    /** The results of two devices together. */
    public TestResults plus(TestResults other) {
        return new TestResults(
                logged || other.logged,
                ran + other.ran,
                failed + other.failed,
                firstFailed != null ? firstFailed : other.firstFailed,
                unfinished || other.unfinished,
                logWasWhole && other.logWasWhole);
    }

    /**
     * What went wrong, to follow "the device's log shows"; null if nothing did.
     *
     * @param expected whether the command is known to run tests, so that a log without any is a failure
     */
    public @Nullable String problem(boolean expected) {
        if (failed > 0) {
            return Units.count(failed, "failed test")
                    + (firstFailed == null
                            ? ""
                            : (failed == 1 ? ": " : ", the first being ") + Printable.line(firstFailed));
        }
        if (!logWasWhole) {
            return null;
        }
        if (unfinished) {
            return "a run of tests that never finished, as when its process crashes";
        }
        return ran == 0 && (logged || expected) ? "that no test ran" : null;
    }
}
