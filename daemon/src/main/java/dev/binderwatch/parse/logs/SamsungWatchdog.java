package dev.binderwatch.parse.logs;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.snapshot.Descriptors;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the line in which Samsung's Watchdog gives system_server's open file descriptors every 30 seconds:
 * {@code !@Sync: 800 heap: 130 / 150 FD: 1300 [2026-04-02 09:00:00.100]}. Older builds log it without the count.
 */
final class SamsungWatchdog {
    static final String KEYWORD = "!@Sync";

    /** Of a longer log the newest lines are kept: about three and a half days. */
    private static final int MAX_COUNTS = 10_000;

    private static final int PERIOD_SECONDS = 30;
    private static final double DAY_SECONDS = 86_400;

    /** More always follows the count, so a line that ends in it was cut and may have lost digits. */
    private static final Pattern LINE =
            Pattern.compile(KEYWORD + ":? (?<number>\\d{1,9}) [^\\[]{0,80}?FD: ?(?<open>\\d{1,7}) ");

    private static final Pattern TIME_OF_DAY = Pattern.compile("(\\d\\d):(\\d\\d):(\\d\\d\\.\\d{3})");

    private final Deque<LoggedCount> counts = new ArrayDeque<>();
    private int lastPid = -1;
    private long lastNumber;
    private double lastTimeOfDay = -1;

    /** Returns whether it was such a line. */
    boolean accept(PrefixedLine line) {
        Matcher found = line.message().startsWith(KEYWORD) ? LINE.matcher(line.message()) : null;
        if (found == null || !found.lookingAt()) {
            return false;
        }
        int pid = requireNonNullElse(line.pid(), ObjectCounts.NO_PID);
        long number = Long.parseLong(found.group("number"));
        int open = Integer.parseInt(found.group("open"));
        // Logs that were saved one after the other repeat some lines.
        if (open > 0 && (pid != lastPid || number > lastNumber)) {
            add(pid, number, open, timeOfDay(requireNonNullElse(line.time(), line.message())));
        }
        return true;
    }

    private void add(int pid, long number, int open, double timeOfDay) {
        // The lines are numbered from system_server's start, and stop while the device sleeps.
        double awake = (double) PERIOD_SECONDS * (pid == lastPid ? number - lastNumber : counts.isEmpty() ? number : 1);
        double byClock =
                timeOfDay < 0 || lastTimeOfDay < 0 ? 0 : (timeOfDay - lastTimeOfDay + DAY_SECONDS) % DAY_SECONDS;
        // A gap of more than half a day is more likely a clock that was set back.
        double gap = byClock > DAY_SECONDS / 2 ? awake : Math.max(awake, byClock);
        counts.add(new LoggedCount(
                gap + (counts.isEmpty() ? 0 : counts.getLast().seconds()),
                Snapshot.builder()
                        .descriptors(pid, new Descriptors(open, null, null, Map.of(), ProcessInfo.SYSTEM_SERVER))
                        .build()));
        if (counts.size() > MAX_COUNTS) {
            counts.remove();
        }
        lastPid = pid;
        lastNumber = number;
        lastTimeOfDay = timeOfDay;
    }

    /** In seconds; -1 if the text has none. */
    private static double timeOfDay(String text) {
        Matcher time = TIME_OF_DAY.matcher(text);
        return time.find()
                ? Integer.parseInt(time.group(1)) * 3_600
                        + Integer.parseInt(time.group(2)) * 60
                        + Double.parseDouble(time.group(3))
                : -1;
    }

    /** The oldest first. */
    List<LoggedCount> counts() {
        return List.copyOf(counts);
    }
}
