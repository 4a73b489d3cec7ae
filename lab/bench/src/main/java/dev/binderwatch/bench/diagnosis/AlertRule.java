package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.text.Units;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A fixed threshold, or Prometheus's {@code predict_linear}. */
final class AlertRule implements RivalRule {
    private final String family;
    private final String setting;
    private final double share;
    private final int windowRounds;
    private final int horizonRounds;
    private final int holdRounds;
    private final Map<SeriesKey, Fit> fits = new HashMap<>();
    private int firedAt = -1;

    /** A least-squares line through the readings of a sliding window. */
    private static final class Fit {
        final Deque<int[]> points = new ArrayDeque<>();
        double sumT;
        double sumV;
        double sumTT;
        double sumTV;
        int since = -1;

        void add(int[] point, int sign) {
            sumT += sign * point[0];
            sumV += sign * point[1];
            sumTT += (double) sign * point[0] * point[0];
            sumTV += (double) sign * point[0] * point[1];
        }

        double predict(int poll, int value, int window, int horizon) {
            points.addLast(new int[] {poll, value});
            add(points.getLast(), 1);
            while (points.getFirst()[0] < poll - window) {
                add(points.removeFirst(), -1);
            }
            int count = points.size();
            double slope = count < 2 ? 0 : (count * sumTV - sumT * sumV) / (count * sumTT - sumT * sumT);
            return (sumV - slope * sumT) / count + slope * (poll + horizon);
        }
    }

    private AlertRule(
            String family, String setting, double share, double windowHours, double horizonHours, double holdHours) {
        this.family = family;
        this.setting = setting;
        this.share = share;
        this.windowRounds = (int) (windowHours * Shapes.PER_HOUR);
        this.horizonRounds = (int) (horizonHours * Shapes.PER_HOUR);
        this.holdRounds = (int) (holdHours * Shapes.PER_HOUR);
    }

    static List<AlertRule> all() {
        List<AlertRule> all = new ArrayList<>();
        for (double share : new double[] {0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.8}) {
            all.add(new AlertRule("fixed threshold", Units.percent(share) + " of the limit", share, 0, 0, 0));
        }
        for (double[] hours : new double[][] {
            {1, 4, 0}, {1, 24, 0.25}, {6, 4, 0.25}, {6, 24, 0.25}, {6, 24, 1}, {6, 168, 3}, {24, 168, 3}, {24, 168, 12}
        }) {
            all.add(new AlertRule(
                    "predict_linear",
                    "over " + Units.duration(hours[0] * 3_600) + ", " + Units.duration(hours[1] * 3_600)
                            + " ahead, for " + Units.duration(hours[2] * 3_600),
                    1,
                    hours[0],
                    hours[1],
                    hours[2]));
        }
        return all;
    }

    @Override
    public String title() {
        return family + " | " + setting;
    }

    @Override
    public int firedAt() {
        return firedAt;
    }

    @Override
    public void observe(int poll, SeriesKey key, int value, int limit) {
        if (firedAt >= 0) {
            return;
        }
        Fit fit = fits.computeIfAbsent(key, unused -> new Fit());
        boolean above =
                (windowRounds == 0 ? value : fit.predict(poll, value, windowRounds, horizonRounds)) > limit * share;
        fit.since = !above ? -1 : fit.since < 0 ? poll : fit.since;
        firedAt = above && poll - fit.since >= holdRounds ? poll : -1;
    }
}
