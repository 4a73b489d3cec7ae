package dev.binderwatch.parse;

import java.util.Map;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/**
 * Why a command's output is not the dump that was asked for.
 *
 * @param words for the user; the device's own where it gave any
 */
public record Rejection(Reason reason, String words) {
    /** What dumpsys, the services and the shell print. Most of these exit 0, so only the text tells them apart. */
    private static final Map<Reason, Pattern> REFUSALS = Map.of(
            Reason.TIMED_OUT, Pattern.compile("^\\*\\*\\* SERVICE .*TIMEOUT|^dump(Normal|High) timeout"),
            Reason.UNSUPPORTED, Pattern.compile("^(Permission Denial|Bad activity command|Unknown command)"),
            Reason.FILE_DENIED, Pattern.compile(": (Permission denied|No such file or directory)$"));

    /** The kinds of rejection. */
    public enum Reason {
        /** dumpsys gave up waiting; the service may still be at work. */
        TIMED_OUT,
        /** This build has no such dump, or keeps it from the shell. */
        UNSUPPORTED,
        /** A file is missing, or not readable by this user. */
        FILE_DENIED,
        /** The device declined or broke off in another way. */
        REFUSED,
        CUT,
        EMPTY,
        UNRECOGNISED
    }

    /** Classifies the line that a device printed in place of a dump. */
    @API(status = API.Status.INTERNAL)
    public static Rejection ofRefusal(String line) {
        for (Reason reason : Reason.values()) {
            Pattern form = REFUSALS.get(reason);
            if (form != null && form.matcher(line).find()) {
                return new Rejection(reason, line);
            }
        }
        return new Rejection(Reason.REFUSED, line);
    }
}
