package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.lines.Line;
import org.jspecify.annotations.Nullable;

/** Keeps the first row of a dump that its parser could not read. */
final class UnknownRow {
    private @Nullable String first;

    /** A last line without its line end was cut, which says nothing of its form. */
    void note(Line row) {
        if (first == null && row.terminated()) {
            first = row.excerpt();
        }
    }

    @Nullable
    String first() {
        return first;
    }
}
