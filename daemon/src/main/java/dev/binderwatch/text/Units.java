package dev.binderwatch.text;

import static java.util.Objects.requireNonNull;

import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers, durations and sizes as people write and read them. */
public final class Units {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?)(ms|s|m|h|d|w)");
    private static final Map<String, Long> MILLIS =
            Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L, "w", 604_800_000L);
    private static final Pattern SIZE = Pattern.compile("(\\d{1,6}(?:\\.\\d{1,6})?) ?(KB|MB|GB|TB)");
    private static final List<String> SIZE_UNITS = List.of("B", "KB", "MB", "GB", "TB");

    private Units() {}

    public static String number(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    /** With the decimals that it has, such as {@code 0.5} or {@code 1,200}. */
    public static String decimal(double value) {
        return new DecimalFormat("#,##0.###", DecimalFormatSymbols.getInstance(Locale.ROOT)).format(value);
    }

    /** A number and its noun, such as {@code 1 record} or {@code 1,200 records}. */
    public static String count(long value, String noun) {
        return number(value) + " " + noun + (value == 1 ? "" : "s");
    }

    /** Rounds down, so that a share just short of a threshold never reads as the threshold. */
    public static String percent(double share) {
        return (long) (share * 100 + 1e-9) + "%";
    }

    public static String rate(double perHour) {
        return String.format(Locale.ROOT, Math.abs(perHour) < 10 ? "%+.1f/h" : "%+,.0f/h", perHour);
    }

    /** A rate for a sentence, such as {@code 2,400 an hour}. */
    public static String perHour(double perHour) {
        return String.format(Locale.ROOT, Math.abs(perHour) < 10 ? "%.1f an hour" : "%,.0f an hour", perHour);
    }

    /** An estimate for a sentence, in one unit, such as {@code about 15 minutes}. */
    public static String about(double seconds) {
        if (seconds < 60) {
            return "under a minute";
        }
        if (seconds < 2 * 3_600) {
            return "about " + count(Math.round(seconds / 60), "minute");
        }
        return "about "
                + (seconds < 2 * 86_400
                        ? count(Math.round(seconds / 3_600), "hour")
                        : count(Math.round(seconds / 86_400), "day"));
    }

    /** The two largest units, such as {@code 3d 4h} or {@code 12m}. */
    public static String duration(double seconds) {
        if (seconds > 0 && seconds < 1) {
            return Math.round(seconds * 1000) + "ms";
        }
        long whole = Math.max(0, Math.round(seconds));
        if (whole >= 86_400) {
            return pair(whole / 86_400, "d", whole % 86_400 / 3_600, "h");
        }
        if (whole >= 3_600) {
            return pair(whole / 3_600, "h", whole % 3_600 / 60, "m");
        }
        return whole >= 60 ? pair(whole / 60, "m", whole % 60, "s") : whole + "s";
    }

    private static String pair(long major, String majorUnit, long minor, String minorUnit) {
        return major + majorUnit + (minor == 0 ? "" : " " + minor + minorUnit);
    }

    public static String size(long bytes) {
        double scaled = (double) bytes;
        int unit = 0;
        for (; scaled >= 1000 && unit < SIZE_UNITS.size() - 1; unit++) {
            scaled /= 1000;
        }
        return String.format(
                Locale.ROOT, unit == 0 || scaled >= 100 ? "%.0f %s" : "%.1f %s", scaled, SIZE_UNITS.get(unit));
    }

    /** Reads {@code 100ms}, {@code 30s}, {@code 1h30m} and the like. */
    public static Duration parseDuration(String text) {
        Matcher part = DURATION.matcher(text.replace(" ", ""));
        int end = part.regionEnd();
        double millis = 0;
        do {
            if (!part.lookingAt()) {
                throw new UserError("'" + text
                        + "' is not a duration. Write a number and a unit, such as 500ms, 30s, 10m, 8h or 2d.");
            }
            millis += Double.parseDouble(part.group(1)) * requireNonNull(MILLIS.get(part.group(2)));
            part.region(part.end(), end);
        } while (part.regionStart() < end);
        if (millis > Duration.ofDays(3650).toMillis()) {
            throw new UserError("'" + text + "' is more than ten years. Give a shorter duration.");
        }
        return Duration.ofMillis(Math.round(millis));
    }

    /** Reads {@code 500MB}, {@code 2GB} and the like, in powers of 1,000. */
    public static long parseSize(String text) {
        Matcher size = SIZE.matcher(text.toUpperCase(Locale.ROOT));
        if (!size.matches()) {
            throw new UserError("'" + text + "' is not a size. Write a number and a unit, such as 500MB or 2GB.");
        }
        return Math.round(Double.parseDouble(size.group(1)) * Math.pow(1000, SIZE_UNITS.indexOf(size.group(2))));
    }
}
