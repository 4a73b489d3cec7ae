package dev.binderwatch.text;

import java.util.regex.Pattern;
import org.apiguardian.api.API;

/** Writes names into the commands that a user is told to run. */
@API(status = API.Status.INTERNAL)
public final class ShellWord {
    private static final Pattern PLAIN = Pattern.compile("[\\w.:/-][\\w.,:=/#+@-]*");

    private ShellWord() {}

    /** The text as one word of a POSIX shell, in quotes only if it needs them. */
    public static String of(String text) {
        return PLAIN.matcher(text).matches() ? text : "'" + text.replace("'", "'\\''") + "'";
    }
}
