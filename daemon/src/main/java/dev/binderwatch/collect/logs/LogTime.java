package dev.binderwatch.collect.logs;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Times as logcat prints them. It prints no year, so they are all read into one leap year and compared around it. */
final class LogTime {
    static final long YEAR_MILLIS = Duration.ofDays(366).toMillis();

    private static final Pattern TIME = Pattern.compile("\\d\\d-\\d\\d \\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{3})?)?");
    private static final DateTimeFormatter LOGCAT = DateTimeFormatter.ofPattern("MM-dd HH:mm:ss.SSS", Locale.ROOT);
    private static final String LEAP_YEAR = "2024-";

    private LogTime() {}

    /** The first time in the text; null if it has none. */
    static @Nullable LocalDateTime parse(@Nullable String text) {
        Matcher time = TIME.matcher(text == null ? "" : text);
        try {
            return time.find() ? LocalDateTime.parse(LEAP_YEAR + time.group().replace(' ', 'T')) : null;
        } catch (DateTimeException e) {
            return null; // Digits in the right places, but no date.
        }
    }

    static String format(LocalDateTime time) {
        return LOGCAT.format(time);
    }

    /** By the shorter way around the year, so it is negative if {@code to} is the earlier one. */
    static double secondsBetween(LocalDateTime from, LocalDateTime to) {
        return Math.IEEEremainder((double) Duration.between(from, to).toMillis(), (double) YEAR_MILLIS) / 1000;
    }
}
