package dev.binderwatch.trend;

import org.jspecify.annotations.Nullable;

/**
 * A quick climb that is not smooth: stairs, or a floor that rises under short teeth. What gives it away is that the
 * counter comes back down to one rising line again and again, which neither a few steps nor a warm-up does.
 */
final class Ramp {
    private static final int FEWEST_READINGS = 6;
    private static final int FEWEST_TOUCHES = 3;

    private Ramp() {}

    /** The longest stretch up to now in which that line rises by about {@code objects} or more. */
    static @Nullable Growth of(Trend trend, int objects) {
        if (trend.height() < objects) {
            return null;
        }
        Growth longest = null;
        for (int readings = FEWEST_READINGS; readings <= trend.size(); readings += 1 + readings / 8) {
            int first = trend.size() - readings;
            if (trend.lastTime() - trend.time(first) > 3 * Trends.LONGEST_TOOTH) {
                break;
            }
            Growth growth = trend.last() - trend.value(first) < objects * 0.9 ? null : since(trend, first, objects);
            longest = growth != null ? growth : longest;
        }
        return longest;
    }

    private static @Nullable Growth since(Trend trend, int first, int objects) {
        FloorLine line = FloorLine.under(trend, first);
        double from = trend.time(first);
        double span = trend.lastTime() - from;
        double rise = line.slope() * span;
        // What stands above the line is the latest stair, unless it may be garbage.
        double stair = Math.max(0, trend.last() - line.at(trend.lastTime()) - trend.likelyGarbage());
        if (rise + Math.min(stair, rise / 3) < objects || trend.value(first) - line.at(from) > rise / 4) {
            return null;
        }
        double band = rise * 0.36 + trend.likelyGarbage();
        double lastTouch = from;
        int touches = 0;
        for (int i = first; i < trend.size(); i++) {
            double above = trend.value(i) - line.at(trend.time(i));
            if (above > band || trend.time(i) - lastTouch > span * 0.45) {
                return null;
            }
            if (above < rise / 12) {
                touches += touches == 0 || trend.time(i) - lastTouch > span / 8 ? 1 : 0;
                lastTouch = trend.time(i);
            }
        }
        return touches < FEWEST_TOUCHES
                ? null
                : new Growth(
                        from,
                        (int) Math.max(0, line.at(from)),
                        (int) line.at(trend.lastTime()),
                        line.slope() * Trend.HOUR,
                        true);
    }
}
