package dev.binderwatch.collect.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.status.TestResults;
import dev.binderwatch.status.TestSpan;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Follows the lines that AndroidJUnitRunner's LogRunListener writes to logcat: when each test starts and ends, and how
 * the tests went. logcat's thread adds the lines, and other threads take what they say.
 *
 * <p>Test Orchestrator first has the runner list the tests, which logs each as started and finished without running it.
 * So the lines of a run whose tests took next to no time are held back. If the next run then starts one of the same
 * tests, they were only that list.
 */
public final class TestLog {
    /** The filter spec that lets them through. */
    static final String FILTER = "TestRunner:I";

    private static final Pattern LINE =
            Pattern.compile("(\\S+ \\S+) +(\\d{1,7}) +\\d+ ([IWE]) TestRunner *: ?(.*)", Pattern.DOTALL);
    private static final Pattern MESSAGE = Pattern.compile(
            "(run started|started|failed|assumption failed|finished|run finished): (.+)", Pattern.DOTALL);
    private static final Pattern TOTALS = Pattern.compile("(\\d{1,9}) tests?, (\\d{1,9}) failed");
    private static final int MAX_NAME = 300;
    private static final int MAX_WAITING = 20_000;

    /** A list of tests is logged within this many seconds, and {@link #LIST_SECONDS_PER_TEST} more for each test. */
    private static final double LIST_SECONDS = 1;

    private static final double LIST_SECONDS_PER_TEST = 0.05;

    /** Orchestrator starts the first test's process within this many seconds of the list. */
    private static final double FIRST_TEST_SECONDS = 30;

    /** How long the last lines of a command that has ended may take to arrive. */
    private static final Duration LOG_DELAY = Duration.ofSeconds(3);

    private final List<Logged> waiting = new ArrayList<>();
    private @Nullable Run running;
    private @Nullable Run possibleList;
    private Tally tally = new Tally();

    /**
     * The start or the end of a test.
     *
     * @param started JUnit's display name, such as {@code opens(com.demo.CameraTest)}; null at the end of a test
     */
    public record Change(
            double uptimeSeconds, int pid, @Nullable String started) {}

    private record Logged(
            LocalDateTime time, int pid, @Nullable String started) {}

    /** The tests from one "run started" to its "run finished". */
    private static final class Run {
        /** Its lines, for as long as it may be Orchestrator's list. */
        final List<Logged> held = new ArrayList<>();

        boolean executes;
        int started;
        int failed;
        boolean skippingTest;

        /** Its tests in the present {@link Tally}. */
        int counted;

        boolean tooSlowForAList(double secondsSinceFirstTest) {
            return secondsSinceFirstTest > LIST_SECONDS + LIST_SECONDS_PER_TEST * started;
        }
    }

    /** What has been logged since the results were last taken. */
    private static final class Tally {
        boolean logged;
        int ran;
        int failed;

        @Nullable
        String firstFailed;

        boolean unfinished;
        boolean logBroke;
    }

    /** Returns whether the line is the runner's, as a failed test's stack trace is too. */
    boolean take(String text) {
        Matcher line = LINE.matcher(text);
        if (!line.matches()) {
            return false;
        }
        Matcher message = MESSAGE.matcher(new String(line.group(4).getBytes(ISO_8859_1), UTF_8).strip());
        LocalDateTime time = LogTime.parse(line.group(1));
        // Only a failure is logged as an error, and the lines of its stack trace may begin with any words.
        if (time != null
                && message.matches()
                && (!line.group(3).equals("E") || message.group(1).endsWith("failed"))) {
            take(message.group(1), shortened(message.group(2)), time, Integer.parseInt(line.group(2)));
        }
        return true;
    }

    private synchronized void take(String event, String subject, LocalDateTime time, int pid) {
        if (event.equals("run started") && running != null) {
            tally.unfinished = true;
            release(running);
            running = null;
        }
        Run run = running != null ? running : new Run();
        running = run;
        tally.logged = true;
        switch (event) {
            case "started" -> {
                decideList(subject);
                run.started++;
                run.skippingTest = false;
                add(run, new Logged(time, pid, subject));
            }
            case "assumption failed" -> run.skippingTest = true;
            case "failed" -> {
                run.failed++;
                tally.failed++;
                tally.firstFailed = requireNonNullElse(tally.firstFailed, TestSpan.nameOf(subject));
            }
            case "finished" -> {
                run.counted += run.skippingTest ? 0 : 1;
                tally.ran += run.skippingTest ? 0 : 1;
                add(run, new Logged(time, pid, null));
            }
            case "run finished" -> finish(run, subject);
            default -> {}
        }
        notifyAll();
    }

    private void add(Run run, Logged line) {
        run.held.add(line);
        if (run.executes
                || run.held.size() > MAX_WAITING
                || run.tooSlowForAList(LogTime.secondsBetween(run.held.get(0).time(), line.time()))) {
            release(run);
        }
    }

    /** The runner's own totals make up for lines that the log lacks. */
    private void finish(Run run, String summary) {
        Matcher totals = TOTALS.matcher(summary);
        if (totals.lookingAt()) {
            tally.ran += run.started == 0 ? Integer.parseInt(totals.group(1)) : 0;
            int unnamed = Math.max(0, Integer.parseInt(totals.group(2)) - run.failed);
            run.failed += unnamed;
            tally.failed += unnamed;
        }
        running = null;
        if (run.executes || run.failed > 0 || run.started == 0) {
            release(run);
        } else {
            possibleList = run;
        }
    }

    private void decideList(String nextTest) {
        Run list = possibleList;
        possibleList = null;
        if (list != null && list.held.stream().anyMatch(line -> nextTest.equals(line.started()))) {
            tally.ran -= list.counted;
        } else if (list != null) {
            release(list);
        }
    }

    /** The run's tests were really executed. */
    private void release(Run run) {
        run.executes = true;
        run.held.stream().limit(MAX_WAITING - waiting.size()).forEach(waiting::add);
        run.held.clear();
    }

    /** Parameters can make a name very long. Its class is at the end. */
    private static String shortened(String name) {
        return name.length() <= MAX_NAME
                ? name
                : name.substring(0, MAX_NAME / 3) + "…" + name.substring(name.length() - 2 * MAX_NAME / 3);
    }

    /** Whether there are lines that {@link #changes} has not returned. */
    synchronized boolean hasLines() {
        return !waiting.isEmpty() || possibleList != null || (running != null && !running.held.isEmpty());
    }

    /** The changes since the last call. The clock is read anew for each call, since a test may set the date. */
    synchronized List<Change> changes(DeviceClock clock, Predicate<String> beforeRun) {
        Run list = possibleList;
        if (list != null && clock.ageOf(list.held.get(list.held.size() - 1).time()) > FIRST_TEST_SECONDS) {
            possibleList = null;
            release(list);
        }
        Run run = running;
        if (run != null
                && !run.held.isEmpty()
                && run.tooSlowForAList(clock.ageOf(run.held.get(0).time()) - LIST_SECONDS)) {
            release(run);
        }
        List<Change> changes = waiting.stream()
                .filter(line -> !beforeRun.test(LogTime.format(line.time())))
                .map(line -> new Change(clock.uptimeAt(line.time()), line.pid(), line.started()))
                .toList();
        waiting.clear();
        return changes;
    }

    /** The log stream has ended, so lines may be missing. */
    synchronized void logBroke() {
        tally.logBroke = true;
        notifyAll();
    }

    /**
     * The results since the last call. It waits a moment for the end of a run that is under way, and with
     * {@code expected} also for a first line.
     *
     * @param following whether the log is being followed
     */
    synchronized TestResults takeResults(boolean following, boolean expected) throws InterruptedException {
        long deadline = System.nanoTime() + LOG_DELAY.toNanos();
        while (following
                && !tally.logBroke
                && (tally.logged ? running != null : expected)
                && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
        TestResults results = new TestResults(
                tally.logged,
                tally.ran,
                tally.failed,
                tally.firstFailed,
                tally.unfinished || (tally.logged && running != null),
                following && !tally.logBroke);
        forgetResults();
        return results;
    }

    /** What has been logged so far is no part of the next results. */
    synchronized void forgetResults() {
        tally = new Tally();
        if (running != null) {
            release(running);
            running = null;
        }
        if (possibleList != null) {
            possibleList.counted = 0;
        }
    }
}
