package dev.binderwatch.detect.readings;

import dev.binderwatch.growth.Parameters;
import dev.binderwatch.growth.Series;

/**
 * Tells when a series does what it has not done in the last hours: stands higher, or climbs faster. Garbage that
 * comes and goes does so only the first time, so a healthy phone is seldom asked for its costly sources.
 *
 * @param period when the present period began; a peak lapses once a whole period has stayed below it
 * @param noticedAt when the series last stood out
 */
public record NewHighs(double period, Peak level, Peak pace, double noticedAt) {
    private static final double PACE_SECONDS = 600;
    private static final double PERIOD_SECONDS = Parameters.LONGEST_RAMP / 2;

    /** The highest value that stood out, and the highest of this period. */
    public record Peak(int noticed, int highest) {
        Peak after(int value, int margin) {
            return new Peak(value - margin >= noticed ? value : noticed, Math.max(highest, value));
        }

        Peak lapsed() {
            return new Peak(Math.min(noticed, highest), 0);
        }
    }

    static NewHighs startingAt(double now, int value) {
        return new NewHighs(now, new Peak(value, 0), new Peak(0, 0), -PERIOD_SECONDS);
    }

    /** After the series' last reading. It stands out if it beats a peak by {@code margin}. */
    NewHighs after(Series series, int margin) {
        double now = series.lastTime();
        if (now - period > PERIOD_SECONDS) {
            return new NewHighs(now, level.lapsed(), pace.lapsed(), noticedAt).after(series, margin);
        }
        Peak higher = level.after(series.last(), margin);
        Peak faster = pace.after(series.riseSince(now - PACE_SECONDS), margin);
        boolean standsOut = higher.noticed > level.noticed || faster.noticed > pace.noticed;
        return new NewHighs(period, higher, faster, standsOut ? now : noticedAt);
    }
}
