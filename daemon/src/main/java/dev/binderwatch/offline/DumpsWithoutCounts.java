package dev.binderwatch.offline;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Android's dumps that people take for a leak but that count no Binder objects, each with a command that does. */
final class DumpsWithoutCounts {
    private static final String MEMINFO = "Run `adb shell dumpsys meminfo PACKAGE`, or `dumpsys meminfo system` for"
            + " system_server. Its Objects block counts the Binders of that process.";
    private static final String PROXIES =
            "Run `adb shell dumpsys activity binder-proxies` to see which apps system_server"
                    + " holds proxies for, or take a bugreport with `adb bugreport`.";

    /** {@code what} may use the pattern's group as $1. */
    private record Dump(Pattern heading, String what, String instead) {
        Dump(String heading, String what, String instead) {
            this(Pattern.compile(heading), what, instead);
        }
    }

    private static final List<Dump> DUMPS = List.of(
            new Dump(
                    "(?m)^(?:Duration of '[^']{1,80}': |Adding dir /)",
                    "the log that dumpstate keeps of its own work",
                    "Give the whole zip of the bugreport, or the bugreport-*.txt in it."),
            new Dump(
                    "COMMAND +PID .* FD ",
                    "the output of `lsof` without a single descriptor",
                    "To list those of another process, run it as root, or through `adb shell run-as PACKAGE`."),
            new Dump(
                    "Total [PR]SS by (?:process|OOM|category)|Total RAM: |Applications Memory Usage",
                    "the summary that `dumpsys meminfo` prints for the whole device",
                    MEMINFO),
            new Dump("MemTotal: +\\d+ kB", "/proc/meminfo", MEMINFO),
            new Dump("Applications Graphics Acceleration Info", "the output of `dumpsys gfxinfo`", MEMINFO),
            new Dump("AGGREGATED OVER LAST|CURRENT STATS:", "the output of `dumpsys procstats`", MEMINFO),
            new Dump("CPU usage from -?\\d+ms", "the output of `dumpsys cpuinfo`", MEMINFO),
            new Dump(
                    "Drop box contents: ",
                    "the list of dropbox entries without their texts",
                    "Run `adb shell dumpsys dropbox --print` to get the crash reports themselves."),
            new Dump(
                    "Input Dispatcher State|Event Hub State|Input Reader State|INPUT MANAGER \\(",
                    "the output of `dumpsys input`",
                    "For leaked windows and input channels, give `adb shell cat /proc/PID/status` or, with root,"
                            + " `ls -l /proc/PID/fd`. " + MEMINFO),
            new Dump("Current Battery Service state", "the output of `dumpsys battery`", PROXIES),
            new Dump(
                    "Activity Resolver Table:",
                    "the output of `dumpsys package`",
                    "To name the uids in other dumps, put the output of `adb shell pm list packages -U` beside them."),
            new Dump("[A-Z] \\((dumpsys [a-z -]{1,40})\\)", "the output of `$1`", PROXIES),
            new Dump("DUMP OF SERVICE (?:CRITICAL |HIGH )?([\\w./]{1,80}):", "the output of `dumpsys $1`", PROXIES));

    private DumpsWithoutCounts() {}

    /** What to tell the user, if a text that starts so is one of them. */
    static @Nullable Unrecognised recognise(String start) {
        for (Dump dump : DUMPS) {
            Matcher found = dump.heading().matcher(start);
            if (found.find()) {
                String what =
                        found.groupCount() == 0 ? dump.what() : dump.what().replace("$1", found.group(1));
                return new Unrecognised("it is " + what + ", which holds no Binder counts", dump.instead());
            }
        }
        return null;
    }
}
