package dev.binderwatch.parse.logs;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the sizes by key that Android adds to a TransactionTooLargeException when an Activity's saved state caused it. */
final class BundleRows {
    static final String HEADING = "Bundle stats:";

    /** The catalogue's entry for such a list. */
    static final String ENTRY = "bundle-stats";

    private static final Pattern ROW = Pattern.compile("(?<!\\S)(\\S{1,300}+)\\s\\[size=\\s?(\\d{1,9})]");
    private static final int MAX_KEYS = 1_000;

    private BundleRows() {}

    /** Adds the rows that follow a heading, up to the next such heading. */
    static void read(String text, int from, IncidentDraft into) {
        int next = text.indexOf(HEADING, from);
        Matcher row = ROW.matcher(text).region(from, next < 0 ? text.length() : next);
        while (into.classes.size() < MAX_KEYS && row.find()) {
            into.classes.merge(row.group(1), Integer.valueOf(row.group(2)), Math::max);
        }
    }
}
