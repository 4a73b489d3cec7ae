package dev.binderwatch.parse.logs;

import static java.util.Objects.requireNonNull;

import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The messages that one pid wrote under one tag, joined into one text. Searching that text, and not each line, is what
 * makes it not matter where lines were wrapped, or whether they were run together.
 */
final class Passage {
    /** No dump has a line this long; the rest of such a line is dropped. */
    private static final int MAX_MESSAGE = 500_000;

    /** Where a line stood in the file, and its time. */
    record Origin(long line, @Nullable String time) {}

    /** That of its first line, or of the first line that also names the process. */
    PrefixedLine prefix;

    private final StringBuilder text = new StringBuilder();
    private final NavigableMap<Integer, Origin> origins = new TreeMap<>();

    Passage(PrefixedLine prefix) {
        this.prefix = prefix;
    }

    void add(PrefixedLine line, long number) {
        if (prefix.process() == null && line.process() != null) {
            prefix = line;
        }
        origins.put(text.length(), new Origin(number, line.time()));
        // Each run of blanks becomes one, because long runs make the patterns slow.
        boolean blank = false;
        for (int i = 0; i < Math.min(line.message().length(), MAX_MESSAGE); i++) {
            char next = line.message().charAt(i);
            if (next > ' ' || !blank) {
                text.append(next > ' ' ? next : ' ');
            }
            blank = next <= ' ';
        }
        text.append(line.message().isEmpty() ? "" : "\n");
    }

    int length() {
        return text.length();
    }

    String text() {
        return text.toString();
    }

    Origin originOf(int offset) {
        return requireNonNull(origins.floorEntry(offset)).getValue();
    }
}
