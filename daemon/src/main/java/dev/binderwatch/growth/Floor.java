package dev.binderwatch.growth;

import java.util.Arrays;
import org.apache.commons.math3.linear.SingularMatrixException;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;

/** The lowest reading in each of some equal blocks of time. Garbage and load lie above it; leaked objects lift it. */
final class Floor {
    /** Readings that all come at the same times of day show nothing of its wave. */
    private static final double SINGULAR = 0.5;

    final double[] times;
    final int[] values;

    private Floor(double[] times, int[] values) {
        this.times = times;
        this.values = values;
    }

    /** Takes the readings that lie furthest below the overall slope, or a steep rise would always give each block's first reading. */
    static Floor of(Series series, int first, int last, int blocks) {
        Floor level = under(series, first, last, blocks, 0);
        return level.size() < 2 || level.size() == last - first + 1
                ? level
                : under(series, first, last, blocks, level.gain() / level.seconds());
    }

    /** Without the wave of day and night that fits it best. */
    Floor withoutDay() {
        double[][] terms = new double[size()][];
        Arrays.setAll(terms, i -> {
            double angle = 2 * Math.PI * times[i] / Parameters.DAY;
            return new double[] {(times[i] - times[0]) / Parameters.DAY, Math.sin(angle), Math.cos(angle)};
        });
        OLSMultipleLinearRegression regression = new OLSMultipleLinearRegression(SINGULAR);
        regression.newSampleData(Arrays.stream(values).asDoubleStream().toArray(), terms);
        double[] weights;
        try {
            weights = regression.estimateRegressionParameters();
        } catch (SingularMatrixException readAtOneTimeOfDay) {
            return this;
        }
        int[] rest = new int[size()];
        Arrays.setAll(rest, i -> values[i] - (int) Math.round(weights[2] * terms[i][1] + weights[3] * terms[i][2]));
        return new Floor(times, rest);
    }

    int median() {
        return Arrays.stream(values).sorted().skip((size() - 1) / 2).findFirst().orElseThrow();
    }

    static Floor under(Series series, int first, int last, int blocks, double slope) {
        boolean everyReading = last - first < blocks;
        double start = series.time(first);
        double perSecond = blocks / (series.time(last) - start);
        double[] times = new double[blocks];
        int[] values = new int[blocks];
        int size = 0;
        int block = -1;
        double lowest = 0;
        for (int i = first; i <= last; i++) {
            double time = series.time(i);
            int now = everyReading ? i : Math.min(blocks - 1, (int) ((time - start) * perSecond));
            double height = series.value(i) - slope * (time - start);
            if (now != block || height <= lowest) {
                size += now != block ? 1 : 0;
                block = now;
                lowest = height;
                times[size - 1] = time;
                values[size - 1] = series.value(i);
            }
        }
        return new Floor(Arrays.copyOf(times, size), Arrays.copyOf(values, size));
    }

    int size() {
        return times.length;
    }

    double seconds() {
        return times[size() - 1] - times[0];
    }

    double gain() {
        return (double) values[size() - 1] - values[0];
    }

    /** From the point before to this one. */
    double move(int point) {
        return (double) values[point] - values[point - 1];
    }

    double interval(int point) {
        return times[point] - times[point - 1];
    }
}
