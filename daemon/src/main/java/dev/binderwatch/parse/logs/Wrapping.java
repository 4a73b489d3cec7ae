package dev.binderwatch.parse.logs;

import dev.binderwatch.parse.lines.Line;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Undoes for the lines of a dump what {@link Escapes} and {@link PrefixedLine} undo for those of a log. */
public final class Wrapping {
    /** Where a JSON string starts after its key, and where one ends. */
    private static final Pattern JSON_EDGE =
            Pattern.compile("(?<!\\\\)\"(?:\\s{0,9}:\\s{0,9}\"|\\s{0,9}(?:[,}\\]]|$))");

    /** What a CI puts before each line of its log. */
    private static final Pattern CI_TIME = Pattern.compile("^\\[?\\d{4}-\\d\\d-\\d\\dT[\\d:]{8}\\.\\d{1,9}Z]?(?: |$)");

    /**
     * A line without its wrapping.
     *
     * @param writer the pid and tag of its log prefix; null if it had none
     */
    public record Part(String text, @Nullable String writer, String withPrefix) {}

    private Wrapping() {}

    /** Whether a line starts as a quotation does, or as logcat's usual formats do. */
    public static boolean startsWrapped(Line line) {
        int dash = line.skipDigits(0);
        return line.at(0) == '>' || line.at(1) == '/' || (dash > 0 && line.at(dash) == '-');
    }

    public static boolean mayHaveEscapes(Line line) {
        return "\\&<`".chars().anyMatch(mark -> line.indexOf((char) mark, 0) >= 0);
    }

    /** The lines that one line of a file stands for. A code fence or a bare quote mark stands for none. */
    public static List<Part> undo(String raw) {
        boolean json = raw.contains("\\n") || (raw.startsWith("\"") && (raw.endsWith("\",") || raw.endsWith("\"")));
        return Escapes.lines(json ? JSON_EDGE.matcher(raw).replaceAll("\\\\n") : raw).stream()
                .map(Wrapping::withoutPrefix)
                .filter(part -> !part.text().isEmpty() || part.writer() != null)
                .toList();
    }

    private static Part withoutPrefix(String text) {
        String bare = CI_TIME.matcher(text).replaceFirst("");
        PrefixedLine line = PrefixedLine.of(bare);
        return line.certain()
                ? new Part(line.message(), line.pid() + " " + line.tag(), bare)
                : new Part(PrefixedLine.unquoted(bare).strip(), null, bare);
    }
}
