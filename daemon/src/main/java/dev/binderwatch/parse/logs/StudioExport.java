package dev.binderwatch.parse.logs;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Ascii;
import com.google.common.base.Strings;
import dev.binderwatch.parse.lines.Line;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns the JSON that Android Studio's Logcat window exports back into log lines. It goes by the fields and not by the
 * nesting, because people cut, quote and edit these files before they post them.
 */
public final class StudioExport {
    private static final Pattern FIELD = Pattern.compile(
            "\"(logLevel|pid|processName|tag|seconds|nanos|message)\"\\s{0,9}:\\s{0,9}(?:\"((?:[^\"\\\\]++|\\\\.)*+)|(\\d{1,12}))");

    /** A line of the JSON, as against the words around it in a post. */
    private static final Pattern OF_JSON = Pattern.compile("[>\\s]*+[\"{}\\[\\]]");

    private static final String START = "\"logcatMessages\"";

    private final Map<String, String> header = new HashMap<>();

    public static boolean opens(Line line) {
        return line.indexOf(START, 0) >= 0;
    }

    /** The log lines that end on this line of the file. Their messages keep JSON's escapes. */
    public List<String> logLines(String text) {
        List<String> lines = new ArrayList<>();
        if (text.contains(START)) {
            lines.add("--------- beginning of Android Studio's export");
        } else if (!OF_JSON.matcher(text).lookingAt()) {
            lines.add(text);
        }
        for (Matcher field = FIELD.matcher(text); field.find(); ) {
            String value = requireNonNullElse(field.group(2), field.group(3));
            if (field.group(1).equals("message")) {
                lines.add(prefix() + value);
                header.clear();
            } else if (!value.isEmpty()) {
                header.put(field.group(1), value);
            }
        }
        return lines;
    }

    /** As Android Studio printed it up to 2021. */
    private String prefix() {
        return "%s.%s %s-0/%s %s/%s: "
                .formatted(
                        header.getOrDefault("seconds", "0"),
                        Strings.padStart(header.getOrDefault("nanos", "0"), 9, '0')
                                .substring(0, 3),
                        header.getOrDefault("pid", "0"),
                        header.getOrDefault("processName", "?").replace(' ', '_'),
                        header.getOrDefault("logLevel", "I").charAt(0),
                        Ascii.truncate(header.getOrDefault("tag", "").replace(':', '_'), 80, ""));
    }
}
