package dev.binderwatch.bench.diagnosis;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;

/** Counts over a history, one value for each poll. */
final class Shapes {
    static final int POLL_SECONDS = 30;
    static final int PER_HOUR = 3_600 / POLL_SECONDS;
    static final int POLLS = 72 * PER_HOUR;

    private final Dice dice;
    private final double[] values = new double[POLLS];

    enum Rhythm {
        EVEN,
        STAIRS,
        CLUMPS
    }

    private Shapes(Dice dice) {
        this.dice = dice;
    }

    /**
     * A healthy counter. Each disturbance is there with the given chance, and they add up.
     *
     * @param size the scale of its load: 1 for what one app sends to system_server
     * @param tooth the most garbage that it holds before a collection
     */
    static int[] healthy(Dice dice, int base, double chance, double size, double tooth) {
        Shapes shape = new Shapes(dice);
        Arrays.fill(shape.values, base);
        shape.noise(dice.scale(0.5, 20) * size);
        Map<Consumer<Double>, Double> disturbances = new LinkedHashMap<>();
        disturbances.put(shape::wander, dice.scale(3, 30) * size);
        disturbances.put(shape::sawtooth, tooth * dice.scale(0.05, 1));
        disturbances.put(shape::warmUp, dice.scale(30, 700) * size);
        disturbances.put(shape::step, dice.scale(30, 1_500) * size);
        disturbances.put(shape::burst, dice.scale(50, 1_500) * size);
        disturbances.put(shape::phases, dice.scale(30, 700) * size);
        disturbances.forEach((disturbance, amount) -> {
            if (dice.chance(chance)) {
                disturbance.accept(amount);
            }
        });
        return shape.rounded();
    }

    private int[] rounded() {
        return Arrays.stream(values)
                .mapToInt(value -> (int) Math.max(0, Math.round(value)))
                .toArray();
    }

    private void add(int from, IntToDoubleFunction sinceThen) {
        for (int poll = Math.max(0, from); poll < POLLS; poll++) {
            values[poll] += sinceThen.applyAsDouble(poll - from);
        }
    }

    private void noise(double deviation) {
        add(0, poll -> dice.luck.gaussian() * deviation);
    }

    /** Noise with a memory of 10 minutes to 2 hours. */
    private void wander(double deviation) {
        double keep = Math.exp(-1 / (dice.scale(1.0 / 6, 2) * PER_HOUR));
        double level = 0;
        for (int poll = 0; poll < POLLS; poll++) {
            level = level * keep + dice.luck.gaussian() * deviation * Math.sqrt(1 - keep * keep);
            values[poll] += 3 * deviation + level;
        }
    }

    /** Garbage that piles up for 2 minutes to 2 hours, evenly or not. */
    private void sawtooth(double height) {
        double period = dice.scale(1.0 / 30, 2) * PER_HOUR;
        double shortest = dice.chance(0.5) ? 1 : 0.5;
        double age = dice.luck.between(0, period);
        double collectAt = period;
        for (int poll = 0; poll < POLLS; poll++, age++) {
            if (age >= collectAt) {
                age %= collectAt;
                collectAt = period * dice.luck.between(shortest, 1);
            }
            values[poll] += height * age / period;
        }
    }

    /** A cache that fills: ever more slowly with a time constant of up to 3 hours, or evenly for up to 3 hours. */
    private void warmUp(double height) {
        double polls = dice.scale(1.0 / 12, 3) * PER_HOUR;
        boolean even = dice.chance(0.4);
        add(0, poll -> height * (even ? Math.min(1, poll / polls) : 1 - Math.exp(-poll / polls)));
    }

    private void step(double height) {
        double polls = dice.between(1, 3);
        add((int) dice.luck.between(0, POLLS), poll -> height * Math.min(1, (poll + 1) / polls));
    }

    /** Builds up within 3 polls or, if it is under half the greatest height, within 10 minutes; is held up to 4 hours. */
    private void burst(double height) {
        for (int bursts = (int) dice.luck.between(1, 4); bursts > 0; bursts--) {
            double rise = dice.luck.between(1, height < 750 ? 20 : 3);
            double held = rise + dice.luck.scale(1.0 / 12, 4) * PER_HOUR;
            add((int) dice.luck.between(0, POLLS), poll -> poll > held ? 0 : height * Math.min(1, (poll + 1) / rise));
        }
    }

    /** Two or three test phases of 20 minutes to 8 hours, each with a load of its own. */
    private void phases(double height) {
        double length = dice.scale(1.0 / 3, 8) * PER_HOUR;
        int count = dice.chance(0.7) ? 2 : 3;
        add(
                -(int) dice.luck.between(0, length * count),
                poll -> height * ((int) (poll / length) % count) / (count - 1));
    }

    /** Leaked objects: evenly, in regular stairs, or in clumps at random times. No stair takes over 4 hours. */
    static int[] leak(Dice dice, Rhythm rhythm, int start, double perHour, double largestStair) {
        Shapes shape = new Shapes(dice);
        double perRound = perHour / PER_HOUR;
        double stair = Math.max(1, Math.min(dice.scale(1.0 / 12, 4) * PER_HOUR, largestStair / perRound));
        if (rhythm == Rhythm.EVEN) {
            shape.add(start, poll -> poll * perRound);
        } else if (rhythm == Rhythm.STAIRS) {
            shape.add(start, poll -> Math.floor(poll / stair) * stair * perRound);
        } else {
            double gap = Math.max(1, stair / 8);
            double[] sum = {0};
            shape.add(start, poll -> sum[0] += dice.luck.chance(1 / gap) ? gap * perRound : 0);
        }
        return shape.rounded();
    }
}
