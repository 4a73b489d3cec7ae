package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses one dump, a line at a time, starting with the line that opened it. */
public interface Section {
    Source source();

    /** Returns false if the line is no longer part of this dump. */
    boolean accept(Line line);

    /** Whether a heading that would open {@code next} is only this dump going on. */
    default boolean continuesWith(Section next) {
        return false;
    }

    /** What was read, or null if nothing in the text was understood. */
    @Nullable
    Snapshot result();

    /** Earlier copies of the dump, where the text repeats it with nothing that would have ended it. */
    default List<Snapshot> earlierResults() {
        return List.of();
    }

    /** What shows that the text is cut, if anything does. */
    default @Nullable String cut() {
        return null;
    }

    /**
     * The first line that starts as a row of this dump does, but has a form that this parser does not know. Such a row
     * may be the one that shows a leak, so the dump does not count as whole.
     */
    default @Nullable String unknownRow() {
        return null;
    }

    /** Signs of a cut that a busy device can also produce, and which an end marker therefore overrules. */
    default @Nullable String likelyCut() {
        return null;
    }
}
