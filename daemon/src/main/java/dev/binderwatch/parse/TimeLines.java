package dev.binderwatch.parse;

import dev.binderwatch.parse.lines.Line;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The last lines of a saved text that told the time: meminfo's header, and the date that a script prints between dumps.
 *
 * @param realtime seconds since boot
 * @param date seconds on the calendar of whoever printed it
 */
record TimeLines(@Nullable Double realtime, @Nullable Long date) {
    static final TimeLines NONE = new TimeLines(null, null);

    static final int LONGEST = 80;

    /** A date alone on its line, or between rules such as "====", or in the heading of a thread dump. */
    private static final Pattern DATE_LINE = Pattern.compile("\\W*(?:pid \\d+ at )?(?:"
            + "(?<iso>\\d{4}-\\d\\d-\\d\\d[ T_]\\d\\d:\\d\\d:\\d\\d)[\\d.:+Z -]{0,17}"
            + "|[A-Z][a-z]{2} (?<day>[A-Z][a-z]{2} +\\d\\d? \\d\\d:\\d\\d:\\d\\d) (?:\\S{1,9} )?(?<year>\\d{4}))\\W*");

    private static final DateTimeFormatter UNIX_DATE = DateTimeFormatter.ofPattern("MMM d HH:mm:ss uuuu", Locale.US);

    /** These, with the time that the line tells, if it tells one. */
    TimeLines after(Line line) {
        if (line.startsWith("Uptime: ")) {
            long millis = line.longAt(line.after(" Realtime: ", 0));
            return millis < 0 ? this : new TimeLines(millis / 1000.0, date);
        }
        int colon = line.length() > LONGEST ? -1 : line.indexOf(':', 0);
        if (colon < 0 || !line.isDigit(colon + 1) || line.at(colon + 3) != ':') {
            return this;
        }
        Matcher found = DATE_LINE.matcher(line.text());
        try {
            return found.matches() ? new TimeLines(realtime, dateOf(found).toEpochSecond(ZoneOffset.UTC)) : this;
        } catch (DateTimeParseException e) {
            return this; // Another language's months: the dumps are then timed by --interval.
        }
    }

    private static LocalDateTime dateOf(Matcher found) {
        return found.group("iso") != null
                ? LocalDateTime.parse(found.group("iso").replaceFirst("[ _]", "T"))
                : LocalDateTime.parse(found.group("day").replaceAll(" +", " ") + " " + found.group("year"), UNIX_DATE);
    }
}
