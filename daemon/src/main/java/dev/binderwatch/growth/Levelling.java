package dev.binderwatch.growth;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/** The two ways in which a floor levels off. Each is fitted by least squares, with its best start, length and height. */
enum Levelling {
    /** A leak keeps its pace to the end. */
    CORNER,
    /** A cache finds ever fewer new keys. */
    CURVE;

    private static final double PRECISION = 0.005;
    private static final int MOST_STEPS = 200;

    private double share(double progress) {
        return progress <= 0 ? 0 : this == CORNER ? Math.min(1, progress) : -Math.expm1(-progress);
    }

    /** The scatter of the floor about this shape, for a rise that began before {@code latestStart}. */
    double deviation(Floor floor, double latestStart) {
        double first = floor.times[0];
        return Math.sqrt(least(early -> least(
                        length -> squares(floor, first + early * (latestStart - first), length * floor.seconds())))
                / floor.size());
    }

    private double squares(Floor floor, double start, double seconds) {
        SimpleRegression line = new SimpleRegression();
        for (int i = 0; i < floor.size(); i++) {
            line.addData(share((floor.times[i] - start) / seconds), floor.values[i]);
        }
        return line.getXSumSquares() > 0 ? line.getSumSquaredErrors() : line.getTotalSumSquares();
    }

    /** The minimum between 0 and 1. */
    private static double least(DoubleUnaryOperator function) {
        return new BrentOptimizer(PRECISION, PRECISION / 10)
                .optimize(
                        new MaxEval(MOST_STEPS),
                        new UnivariateObjectiveFunction(function::applyAsDouble),
                        GoalType.MINIMIZE,
                        new SearchInterval(0, 1))
                .getValue();
    }
}
