package dev.binderwatch.collect.logs;

import com.google.common.collect.Comparators;
import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.device.Visit;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import org.jspecify.annotations.Nullable;

/**
 * When this run began, on the calendar that the device's logs use. It tells a crash of the run from one before it.
 * logcat prints no year, so times are compared around the year.
 */
final class RunStart {

    /** {@code date} drops the fraction of its second. */
    private static final Duration DATE_STEP = Duration.ofSeconds(1);

    /** A log line further ahead than this was written while the clock was not yet set. */
    private static final Duration LOG_HORIZON = Duration.ofDays(30);

    /** How far the device's clock may run ahead of the host's between two looks. */
    private static final Duration DRIFT = Duration.ofMinutes(10);

    private final Clock clock;
    private final boolean resumed;

    /** The start on the host's clock. */
    private Instant began;

    private boolean asked;
    private @Nullable LocalDateTime start;

    /** {@code resumedFrom} is the first start of a resumed run, and null for a new run. */
    RunStart(Clock clock, @Nullable Instant resumedFrom) {
        this.clock = clock;
        resumed = resumedFrom != null;
        began = resumedFrom != null ? resumedFrom : clock.instant();
    }

    boolean asked() {
        return asked;
    }

    /**
     * Asks the device for its date, and counts back to the start, which is earlier if the device attached late.
     *
     * @param lastRead the last log line of an earlier run, which is before this run whatever the rounding. In a
     *     resumed run, all that follows it is the run's, however the device's clock has moved meanwhile
     */
    void read(Visit visit, @Nullable String lastRead) throws CollectionFailure {
        try {
            LocalDateTime now = LogTime.parse(
                    visit.run("date", "date '+%m-%d %H:%M:%S'").text().strip());
            asked = true;
            if (now != null) {
                Duration late = Duration.between(began, clock.instant()).minus(DATE_STEP);
                start = late.isNegative() ? now : now.minus(late);
                LocalDateTime last = LogTime.parse(lastRead);
                if (last != null && (resumed || !last.isBefore(start)) && last.isBefore(now.plus(DATE_STEP))) {
                    start = last.plus(Duration.ofMillis(1));
                    began = Comparators.min(began, clock.instant().minus(Duration.between(start, now)));
                }
            }
        } catch (CollectionFailure e) {
            asked = e.kind() != CollectionFailure.Cause.DISCONNECTED;
            throw e;
        }
    }

    /** The start as {@code logcat -T} takes it; null if the device did not tell its date. */
    @Nullable
    String logTime() {
        return start == null ? null : LogTime.format(start);
    }

    /** Whether a log line with this time was written before the run. */
    boolean loggedBefore(String time) {
        return !within(time, LOG_HORIZON);
    }

    /** Whether a report with this time, which may be years old, was filed between the start and now. */
    boolean covers(String time) {
        return within(time, Duration.between(began, clock.instant()).plus(DRIFT));
    }

    private boolean within(String time, Duration span) {
        LocalDateTime then = LogTime.parse(time);
        return start != null
                && then != null
                && Math.floorMod(Duration.between(start, then).toMillis(), LogTime.YEAR_MILLIS) <= span.toMillis();
    }
}
