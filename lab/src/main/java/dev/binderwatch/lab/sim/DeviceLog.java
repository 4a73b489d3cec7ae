package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.wire.LabDevice;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A simulated phone's logcat, dropbox and exit-info, and the texts that it writes there when a limit is hit. */
final class DeviceLog {
    private static final DateTimeFormatter LOGCAT =
            DateTimeFormatter.ofPattern("MM-dd HH:mm:ss.SSS", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final DateTimeFormatter DROPBOX =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final Instant FIRST_BOOT = Instant.parse("2026-01-01T00:00:00Z");
    private static final int ANDROID_9 = 28;
    private static final int FIRST_APP_UID = 10_000;
    private static final int KEPT_LINES = 2_000;
    private static final int KEPT_ENTRIES = 50;

    private static final Pattern KILL = Pattern.compile("Killing (\\d+):(\\S+)/u0a(\\d+) \\(adj -?\\d+\\): (.+)");

    private final List<String> exits = new ArrayList<>();
    private final List<String> lines = new ArrayList<>();
    private final NavigableMap<String, String> dropbox = new TreeMap<>();
    private long dropped;

    /** Some lines under one level and tag. */
    record Entry(String levelAndTag, String text) {}

    /** What one process writes at one moment. */
    record Message(int pid, List<Entry> entries) {
        Message(int pid, String levelAndTag, String text) {
            this(pid, List.of(new Entry(levelAndTag, text)));
        }

        String text() {
            return entries.stream().map(entry -> entry.text().strip()).collect(Collectors.joining("\n"));
        }
    }

    static String date(double seconds) {
        return LOGCAT.format(FIRST_BOOT.plusMillis((long) (seconds * 1_000)));
    }

    static Message overflow(Moment now) {
        String top = now.spec().leak() == Leak.RELINKING
                ? "android.os.RemoteCallbackList$Callback"
                : "com.android.server.am.ServiceRecord";
        int count = Math.min(now.leaked(), 50_000);
        String text = "JNI ERROR (app bug): global reference table overflow (max=51200)"
                + (now.spec().sdk() < 28 ? "\n" : "")
                + "global reference table dump:\n  Last 10 entries (of 51200):\n    51199: 0x13a40010 " + top
                + "\n  Summary:\n    " + count + " of " + top + " (" + count + " unique instances)\n      "
                + (51_200 - count) + " of java.lang.Class (300 unique instances)";
        return new Message(
                now.systemPid(),
                "F system_server",
                text.lines().map(line -> "java_vm_ext.cc:673] " + line).collect(Collectors.joining("\n")));
    }

    private static List<Entry> proxyLists(Moment now) {
        String uids = now.proxiesByUid().entrySet().stream()
                .map(row -> "UID : " + row.getKey() + "  count = " + row.getValue() + "\n")
                .collect(Collectors.joining());
        return List.of(
                new Entry(
                        "V Binder  ", "BinderProxy descriptor histogram (top 10):\n" + SystemText.histogram(now, " ")),
                new Entry("D Binder  ", "Per Uid Binder Proxy Counts:\n" + uids));
    }

    static Message proxyMapFailure(Moment now) {
        int total = now.systemProxies();
        List<Entry> entries = new ArrayList<>(proxyLists(now));
        entries.add(new Entry(
                "E AndroidRuntime",
                "*** FATAL EXCEPTION IN SYSTEM PROCESS: Binder:1\njava.lang.AssertionError: Binder ProxyMap has too many entries: "
                        + total + " (total), " + total + " (uncleared), " + total
                        + " (uncleared after GC). BinderProxy leak?"));
        return new Message(now.systemPid(), entries);
    }

    static Message tooManyBinders(Moment now) {
        int uid = now.spec().leak().uid;
        List<Entry> entries = new ArrayList<>();
        entries.add(new Entry("E ActivityManager", "Uid " + uid + " sent too many Binders to uid 1000"));
        entries.addAll(now.spec().sdk() > ANDROID_9 ? proxyLists(now) : List.of());
        entries.add(new Entry(
                "I ActivityManager",
                "Killing " + now.culpritPid() + ":" + now.spec().leak().app + "/"
                        + (uid < FIRST_APP_UID ? Integer.toString(uid) : "u0a" + (uid - FIRST_APP_UID))
                        + " (adj 0): Too many Binders sent to SYSTEM"));
        return new Message(now.systemPid(), entries);
    }

    synchronized void write(double seconds, Message message) {
        for (Entry entry : message.entries()) {
            String prefix = date(seconds) + "  " + message.pid() + "  " + message.pid() + " " + entry.levelAndTag();
            entry.text().lines().forEach(line -> lines.add(prefix + ": " + line + "\n"));
        }
        forget(lines.size() - KEPT_LINES);
        KILL.matcher(message.text()).results().forEach(kill -> exits.add(0, exit(seconds, kill)));
        exits.subList(Math.min(exits.size(), KEPT_ENTRIES), exits.size()).clear();
        notifyAll();
    }

    private static String exit(double seconds, MatchResult kill) {
        int uid = FIRST_APP_UID + Integer.parseInt(kill.group(3));
        return "  package: " + kill.group(2) + "\n    Historical Process Exit for uid=" + uid
                + "\n        ApplicationExitInfo #0:\n          timestamp=2026-" + date(seconds) + " pid="
                + kill.group(1)
                + " realUid=" + uid + " packageUid=" + uid + " definingUid=" + uid + " user=0\n          process="
                + kill.group(2) + " reason=13 (OTHER KILLS BY SYSTEM) subreason=11 (KILL UID) status=0\n"
                + "          importance=100 pss=0.00 rss=0.00 description=" + kill.group(4)
                + " state=empty trace=null\n";
    }

    /** Unlike the log, it outlasts a reboot. */
    synchronized String exitInfo() {
        return "ACTIVITY MANAGER PROCESS EXIT INFO (dumpsys activity exit-info)\n" + String.join("", exits);
    }

    synchronized void file(double seconds, Message message) {
        dropbox.put(
                DROPBOX.format(FIRST_BOOT.plusSeconds((long) seconds)) + " system_server_crash",
                "Process: system_server\n\n" + message.text() + "\n");
        if (dropbox.size() > KEPT_ENTRIES) {
            dropbox.pollFirstEntry();
        }
    }

    synchronized void clear() {
        forget(lines.size());
    }

    private void forget(int count) {
        lines.subList(0, Math.max(0, count)).clear();
        dropped += Math.max(0, count);
    }

    synchronized String dropbox(@Nullable String printed) {
        return dropbox.entrySet().stream()
                .filter(entry -> printed == null || entry.getKey().equals(printed))
                .map(entry -> entry.getKey() + " (text, " + entry.getValue().length() + " bytes)\n"
                        + (printed == null ? "" : entry.getValue()))
                .collect(Collectors.joining("", "Drop box contents: " + dropbox.size() + " entries\n\n", ""));
    }

    synchronized String dump(Predicate<String> wanted) {
        return lines.stream().filter(wanted).collect(Collectors.joining());
    }

    void follow(Predicate<String> wanted, LabDevice.Session session) throws IOException, InterruptedException {
        for (long next = 0; session.open(); ) {
            List<String> fresh;
            synchronized (this) {
                long giveUp = System.nanoTime() + Duration.ofSeconds(1).toNanos();
                while (next >= dropped + lines.size() && System.nanoTime() - giveUp < 0) {
                    wait(1_000);
                }
                fresh = List.copyOf(
                        lines.subList((int) Math.min(lines.size(), Math.max(0, next - dropped)), lines.size()));
                next = dropped + lines.size();
            }
            session.write(fresh.stream().filter(wanted).collect(Collectors.joining()));
        }
    }
}
