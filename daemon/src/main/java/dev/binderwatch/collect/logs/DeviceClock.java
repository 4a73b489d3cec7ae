package dev.binderwatch.collect.logs;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.device.Visit;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One reading of a device's date, between two of its uptime. logcat stamps its lines with the date, which a test may
 * set, while binderwatch's readings go by the uptime. logcat prints no year, so all dates here are in one leap year.
 */
record DeviceClock(double uptimeBefore, LocalDateTime date, double uptimeAfter) {
    private static final String COMMAND = "cat /proc/uptime; date '+%m-%d %H:%M:%S'; cat /proc/uptime";
    private static final Pattern UPTIME = Pattern.compile("^\\d{1,10}\\.\\d{1,9}", Pattern.MULTILINE);

    /** {@code date} drops the fraction of its second. */
    private static final double DATE_STEP_SECONDS = 1;

    /** Null if the device does not tell. The other sources report a device that does not answer. */
    static @Nullable DeviceClock read(Visit visit) {
        try {
            String text = visit.run("date", COMMAND).text();
            List<Double> uptimes = UPTIME.matcher(text)
                    .results()
                    .map(found -> Double.valueOf(found.group()))
                    .toList();
            LocalDateTime date = LogTime.parse(text);
            return date == null || uptimes.size() != 2 ? null : new DeviceClock(uptimes.get(0), date, uptimes.get(1));
        } catch (CollectionFailure e) {
            return null;
        }
    }

    /** How many seconds ago a line with this time was logged. */
    double ageOf(LocalDateTime logged) {
        return Math.max(0, LogTime.secondsBetween(logged, date) + DATE_STEP_SECONDS / 2);
    }

    double uptimeAt(LocalDateTime logged) {
        return uptimeBefore - ageOf(logged);
    }

    /** Whether the date has moved on by less than the uptime since an earlier reading in the same boot. */
    boolean wasSetBackSince(DeviceClock earlier) {
        return LogTime.secondsBetween(earlier.date, date) + DATE_STEP_SECONDS < uptimeBefore - earlier.uptimeAfter;
    }

    /** Whether a line with this time lies in the future, because the date has been set back since it was logged. */
    boolean isBefore(LocalDateTime logged) {
        return LogTime.secondsBetween(date, logged) > DATE_STEP_SECONDS + (uptimeAfter - uptimeBefore);
    }

    /** The moment of an earlier reading, by the date as it is set now. */
    LocalDateTime dateAt(DeviceClock earlier) {
        return date.minus(Duration.ofMillis((long) (1_000 * (uptimeAfter - earlier.uptimeBefore))));
    }
}
