package dev.binderwatch.parse;

import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one text held.
 *
 * @param snapshot everything that could be read
 * @param whole the same without the dumps that are visibly cut
 * @param cuts one sentence for each such dump, and for each with a row in an unknown form
 * @param refusal the device's own words, if it declined or failed to dump
 * @param firstLine for messages about text that was not recognised
 * @param takenAt a bugreport's header time, in seconds on the device's own calendar
 */
public record Parsed(
        Snapshot snapshot,
        Snapshot whole,
        Set<Source> sources,
        List<String> cuts,
        @Nullable String refusal,
        String firstLine,
        @Nullable Long takenAt) {
    /** Stands in the sentence on a dump with such a row. */
    static final String UNKNOWN_ROW = " dump has a row in a form that binderwatch does not know: ";

    public Parsed {
        sources = Set.copyOf(sources);
        cuts = List.copyOf(cuts);
    }

    /** Why this is not a complete dump of {@code expected}, or null if it is one. */
    public @Nullable Rejection rejection(Source expected) {
        if (refusal != null) {
            return Rejection.ofRefusal(refusal);
        }
        if (!cuts.isEmpty()) {
            String cut = cuts.get(0);
            return new Rejection(cut.contains(UNKNOWN_ROW) ? Rejection.Reason.UNRECOGNISED : Rejection.Reason.CUT, cut);
        }
        if (sources.contains(expected)) {
            return null;
        }
        return firstLine.isEmpty()
                ? new Rejection(Rejection.Reason.EMPTY, "no output")
                : new Rejection(Rejection.Reason.UNRECOGNISED, "unrecognised output: " + firstLine);
    }

    /** The words of {@link #rejection}. */
    public @Nullable String whyNot(Source expected) {
        Rejection rejection = rejection(expected);
        return rejection == null ? null : rejection.words();
    }
}
