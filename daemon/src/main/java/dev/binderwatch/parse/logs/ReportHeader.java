package dev.binderwatch.parse.logs;

import dev.binderwatch.parse.lines.Line;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The process that the last header of a tombstone or a thread dump named. The rows far below it do not repeat that. */
public record ReportHeader(@Nullable Integer pid, @Nullable String process) {
    public static final ReportHeader NONE = new ReportHeader(null, null);

    private static final String TOMBSTONE = "pid: ";
    private static final String THREAD_DUMP = "Cmd line: ";
    private static final Pattern PID_AND_NAME =
            Pattern.compile(TOMBSTONE + "(\\d{1,7})\\b[^>]{0,100}+>>> ?([\\w.:/@-]{1,200}+)");
    private static final Pattern NAME = Pattern.compile(THREAD_DUMP + "([\\w.:/@-]{1,200}+)");

    /** This header, or the one that the line is. */
    public ReportHeader after(Line line) {
        return line.startsWith(TOMBSTONE) || line.startsWith(THREAD_DUMP) ? after(line.excerpt()) : this;
    }

    ReportHeader after(String line) {
        Matcher found = PID_AND_NAME.matcher(line);
        if (found.lookingAt()) {
            // Play Console reports every crash as pid 0.
            return new ReportHeader(
                    found.group(1).equals("0") ? null : Integer.valueOf(found.group(1)), found.group(2));
        }
        return found.usePattern(NAME).lookingAt() && !found.group(1).equals(process)
                ? new ReportHeader(null, found.group(1))
                : this;
    }
}
