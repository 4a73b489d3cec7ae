package dev.binderwatch.collect.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.device.Visit;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Picks from logcat the lines that AndroidJUnitRunner's LogRunListener writes as each test starts and ends. logcat
 * stamps them with the device's date, so they are moved to its uptime, which the readings go by.
 */
public final class TestLog {
    /** The filter spec that lets them through. */
    static final String FILTER = "TestRunner:I";

    private static final String CLOCKS = "cat /proc/uptime; date '+%m-%d %H:%M:%S'";
    private static final Pattern UPTIME = Pattern.compile("\\d{1,10}\\.\\d{1,9}");
    private static final Pattern LINE =
            Pattern.compile("(\\S+ \\S+) +(\\d{1,7}) +\\d+ ([IWE]) TestRunner *: ?(.*)", Pattern.DOTALL);
    private static final Pattern MESSAGE = Pattern.compile("(started|finished|run finished): (.+)", Pattern.DOTALL);
    private static final int MAX_NAME = 300;
    private static final int MAX_WAITING = 20_000;

    /** {@code date} drops the fraction of its second. */
    private static final double HALF_A_SECOND = 0.5;

    private final Queue<Logged> waiting = new LinkedBlockingQueue<>(MAX_WAITING);

    /**
     * The start or the end of a test.
     *
     * @param started JUnit's display name, such as {@code opens(com.demo.CameraTest)}; null at the end of a test
     */
    public record Change(
            double uptimeSeconds, int pid, @Nullable String started) {}

    private record Logged(String stamp, int pid, @Nullable String started) {}

    /** From logcat's thread. Returns whether the line is the runner's, as a failed test's stack trace is too. */
    boolean take(String text) {
        Matcher line = LINE.matcher(text);
        if (!line.matches()) {
            return false;
        }
        Matcher message = MESSAGE.matcher(new String(line.group(4).getBytes(ISO_8859_1), UTF_8).strip());
        if (line.group(3).equals("I") && message.matches()) {
            String name = message.group(1).equals("started") ? shortened(message.group(2)) : null;
            waiting.offer(new Logged(line.group(1), Integer.parseInt(line.group(2)), name));
        }
        return true;
    }

    /** Parameters can make a name very long. Its class is at the end. */
    private static String shortened(String name) {
        return name.length() <= MAX_NAME
                ? name
                : name.substring(0, MAX_NAME / 3) + "…" + name.substring(name.length() - 2 * MAX_NAME / 3);
    }

    /** The changes since the last call. The two clocks are compared anew each time, since a test may set the date. */
    List<Change> changes(Visit visit, Predicate<String> beforeRun) {
        int count = waiting.size();
        String clocks = count == 0 ? "" : readClocks(visit);
        Matcher uptime = UPTIME.matcher(clocks);
        LocalDateTime date = RunStart.parse(clocks);
        if (date == null || !uptime.lookingAt()) {
            return List.of();
        }
        List<Change> changes = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            Logged line = waiting.remove();
            LocalDateTime time = RunStart.parse(line.stamp());
            if (time != null && !beforeRun.test(line.stamp())) {
                double age = Math.max(0, secondsBetween(time, date) + HALF_A_SECOND);
                changes.add(new Change(Double.parseDouble(uptime.group()) - age, line.pid(), line.started()));
            }
        }
        return changes;
    }

    private static String readClocks(Visit visit) {
        try {
            return visit.run("date", CLOCKS).text().strip();
        } catch (CollectionFailure e) {
            return ""; // The lines wait for the next poll. The other sources report a device that does not answer.
        }
    }

    /** logcat prints no year, so the shorter way around it is meant. */
    private static double secondsBetween(LocalDateTime from, LocalDateTime to) {
        return Math.IEEEremainder((double) Duration.between(from, to).toMillis(), (double) RunStart.YEAR_MILLIS) / 1000;
    }
}
