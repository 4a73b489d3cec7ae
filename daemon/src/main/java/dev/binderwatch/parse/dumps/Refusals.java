package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a device prints in place of a dump. Most of these exit 0, so only the text tells. */
public final class Refusals {
    private static final List<String> DECLINED = List.of(
            "Can't find service",
            "Permission Denial",
            "Bad activity command",
            "No process found for",
            "service: Unable to get",
            "debuggerd: ",
            "root is required",
            "Unknown command",
            "Unknown argument");
    private static final List<String> SHELL_ERRORS = List.of(
            ": Permission denied",
            ": No such file or directory",
            ": not found",
            ": inaccessible or not found",
            ": Out of memory",
            ": Cannot allocate memory",
            ": Operation not permitted");
    private static final String DRIVER_FAILED = "failed to generate ";

    /** Stands for dumpsys's exit code in the files that {@code doctor --save} wrote in 0.2.0. */
    private static final String DUMPSYS_FAILED = "dumpsys ended with exit code ";

    /**
     * What dumpsys itself prints when the service dies or times out; it still exits 0. Another thread copies the dump, so
     * these can land in the middle of a line, and more of the dump can follow them there.
     */
    private static final Pattern BREAK_OFF = Pattern.compile(
            "Error with service '(?:[\\w.]+' while dumping(?:: [A-Z_]+)?)?|Error dumping service info(?: status_t: [A-Z_]+)?"
                    + "|\\*\\*\\* SERVICE (?:'[\\w.]+' )?DUMP TIMEOUT (?:\\(\\w+\\) )?EXPIRED \\*\\*\\*"
                    + "|dump(?:Normal|High) timeout");

    /** How each {@link #breakOff} starts. */
    public static final List<String> BREAK_OFF_STARTS = List.of(
            "Error with service '",
            "Error dumping service info",
            "*** SERVICE ",
            "dumpNormal timeout",
            "dumpHigh timeout");

    private Refusals() {}

    /** Failures that can come in the middle of a dump. */
    public static boolean interrupts(Line line) {
        if (line.at(line.length() - 1) == '*' && line.endsWith("EXPIRED ***")) {
            return true;
        }
        return switch (line.at(0)) {
            case 'E' ->
                line.startsWith("Exception occurred while dumping")
                        || line.startsWith("Error dumping service info")
                        || line.startsWith("Error with service ");
            case 'G' -> line.startsWith("Got IoException") || line.startsWith("Got RemoteException");
            case 'S' -> line.startsWith("Security exception");
            // ConnectivityService prints the timeouts when its handler thread is busy, from Android 14.
            case 'd' -> line.startsWith(DUMPSYS_FAILED) || line.is("dumpNormal timeout") || line.is("dumpHigh timeout");
            case 'f' -> line.startsWith(DRIVER_FAILED);
            default -> false;
        };
    }

    /** The words with which dumpsys broke off, wherever they stand in the text; null if it did not. */
    public static @Nullable String breakOff(String text) {
        if (BREAK_OFF_STARTS.stream().noneMatch(text::contains)) {
            return null;
        }
        Matcher words = BREAK_OFF.matcher(text);
        return words.find() ? words.group() : null;
    }

    /** Whether dumpsys broke off inside this line of a dump. */
    public static boolean breaksInto(Source dump, Line line) {
        return switch (dump) {
            case SERVICES, PROXIES, MEMINFO, REGISTRY -> line.indexOf("Error ", 1) > 0 && breakOff(line.text()) != null;
            default -> false;
        };
    }

    /** Whether the Rust driver gave up inside this line. */
    static boolean driverFailedIn(Line line, int from) {
        return line.indexOf(DRIVER_FAILED, from) >= 0;
    }

    public static boolean declines(Line line) {
        // A log line may quote the same words; it starts with its time or its priority.
        if (line.isDigit(0) || line.at(1) == '/' || line.at(1) == '(') {
            return false;
        }
        return DECLINED.stream().anyMatch(line::startsWith)
                || SHELL_ERRORS.stream().anyMatch(line::endsWith);
    }

    /** Whether any command's error would end so, as against words that only dumpsys and the services print. */
    public static boolean isShellError(String line) {
        return SHELL_ERRORS.stream().anyMatch(line.strip()::endsWith);
    }

    public static String words(Line line) {
        String breakOff = breakOff(line.text());
        return breakOff != null ? breakOff : line.excerpt();
    }
}
