package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.finding.SeriesKey;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/** One least-squares line through each series' whole run, judged once, in hindsight. */
final class WholeRunRegression implements RivalRule {
    /** Half of what the slowest generated leak adds in a whole run. */
    private static final int LEAST_RISE = 720;

    private final double leastFit;
    private final Map<SeriesKey, SimpleRegression> lines = new HashMap<>();
    private int lastRound;

    WholeRunRegression(double leastFit) {
        this.leastFit = leastFit;
    }

    @Override
    public String title() {
        return "whole-run regression | rise over " + LEAST_RISE + ", R² over " + leastFit;
    }

    @Override
    public void observe(int poll, SeriesKey key, int value, int limit) {
        lines.computeIfAbsent(key, unused -> new SimpleRegression()).addData(poll, value);
        lastRound = poll;
    }

    @Override
    public int firedAt() {
        return lines.values().stream()
                        .anyMatch(line -> line.getSlope() * lastRound > LEAST_RISE && line.getRSquare() > leastFit)
                ? lastRound
                : -1;
    }
}
