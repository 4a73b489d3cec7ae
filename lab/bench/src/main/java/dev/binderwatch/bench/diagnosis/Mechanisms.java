package dev.binderwatch.bench.diagnosis;

import static dev.binderwatch.bench.diagnosis.Shapes.PER_HOUR;
import static dev.binderwatch.bench.diagnosis.Shapes.POLLS;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.IntToDoubleFunction;

/** Healthy load from the processes that cause it on a phone. Each is bounded, and none is told what shape to have. */
final class Mechanisms implements Workload {
    private static final int DAY = 24 * PER_HOUR;

    private final Dice dice;
    private final Set<Mechanism> used;
    /** All counters of a device share its day. */
    private final double morning;

    enum Mechanism {
        DRIFT,
        APPS,
        CACHE,
        DAY_AND_NIGHT,
        GARBAGE,
        POPULAR_KEYS,
        LONG_SESSIONS,
        POOL,
        BACKLOG,
        EXPIRY
    }

    Mechanisms(Dice dice, Set<Mechanism> used) {
        this.dice = dice;
        this.used = used;
        morning = dice.between(0, DAY);
    }

    static EnumSet<Mechanism> heldOut() {
        return EnumSet.range(Mechanism.POPULAR_KEYS, Mechanism.EXPIRY);
    }

    @Override
    public int[] counter(int base, double chance, double size, double garbage) {
        double noise = dice.scale(0.5, 20) * size;
        double[] sum = series(poll -> base + dice.luck.gaussian() * noise);
        for (Mechanism mechanism : used) {
            if (dice.chance(chance)) {
                double[] load = load(mechanism, size, garbage);
                Arrays.setAll(sum, poll -> sum[poll] + load[poll]);
            }
        }
        return Arrays.stream(sum)
                .mapToInt(value -> (int) Math.max(0, Math.round(value)))
                .toArray();
    }

    private double[] load(Mechanism mechanism, double size, double garbage) {
        return switch (mechanism) {
            case DRIFT -> drift(dice.scale(15, 150) * size, hours(0.5, 12));
            case APPS -> apps(dice.scale(5, 80) * size);
            case CACHE -> cache(dice.scale(100, 1_000) * size, hours(0.5, 12));
            case DAY_AND_NIGHT -> dayAndNight(dice.scale(60, 700) * size);
            case GARBAGE -> garbage(garbage * dice.scale(0.05, 1), hours(0.05, 2));
            case POPULAR_KEYS -> popularKeys((int) (dice.scale(100, 1_000) * size), hours(4, 48));
            case LONG_SESSIONS -> longSessions(dice.scale(50, 600) * size, hours(0.25, 4));
            case POOL -> pool(dice.scale(15, 150) * size, hours(0.05, 2));
            case BACKLOG -> backlog(dice.scale(100, 800) * size, hours(0.5, 6));
            case EXPIRY -> expiry(dice.scale(100, 900) * size, hours(0.25, 6));
        };
    }

    /** Started at random, and killed for memory some minutes to hours later. */
    @Override
    public int[] lives() {
        double running = hours(0.25, 12);
        double stopped = hours(0.1, 6);
        int[] lives = new int[POLLS];
        int starts = 1;
        boolean alive = true;
        for (int poll = 0; poll < POLLS; poll++) {
            if (dice.luck.chance(1 / (alive ? running : stopped))) {
                alive = !alive;
                starts += alive ? 1 : 0;
            }
            lives[poll] = alive ? starts : 0;
        }
        return lives;
    }

    private double hours(double least, double most) {
        return dice.scale(least, most) * PER_HOUR;
    }

    private static double[] series(IntToDoubleFunction value) {
        double[] values = new double[POLLS];
        Arrays.setAll(values, value);
        return values;
    }

    /** Pushed about at random, and pulled back to its mean. */
    private double[] drift(double deviation, double memory) {
        double keep = Math.exp(-1 / memory);
        double[] level = {dice.luck.gaussian() * deviation};
        return series(poll -> {
            level[0] = level[0] * keep + dice.luck.gaussian() * deviation * Math.sqrt(1 - keep * keep);
            return 3 * deviation + level[0];
        });
    }

    /** Background apps start at random, each with objects of its own. When memory is short, the oldest are killed. */
    private double[] apps(double typical) {
        int room = (int) dice.between(4, 16);
        double gap = hours(0.05, 1);
        Deque<Double> running = new ArrayDeque<>();
        double[] held = {0};
        return series(poll -> {
            if (dice.luck.chance(1 / gap)) {
                running.addLast(typical * dice.luck.scale(0.3, 3));
                held[0] += running.getLast();
                for (int kills = running.size() > room ? (int) dice.luck.between(1, room / 2.0) : 0;
                        kills > 0;
                        kills--) {
                    held[0] -= running.removeFirst();
                }
            }
            return held[0];
        });
    }

    /** Keys are asked for at random, and each one's first use stays. */
    private double[] cache(double keys, double meanWait) {
        double[] changes = new double[POLLS];
        for (int key = 0; key < keys; key++) {
            hold(changes, dice.luck.exponential(meanWait), POLLS);
        }
        return summed(changes);
    }

    /** Sessions begin as people wake up, and last up to two hours on average. */
    private double[] dayAndNight(double atNoon) {
        double length = hours(0.2, 2);
        double[] changes = new double[POLLS];
        for (double at = -8 * length; at < POLLS; at += dice.luck.exponential(length / atNoon)) {
            if (dice.luck.chance((1 - Math.cos(2 * Math.PI * (at - morning) / DAY)) / 2)) {
                hold(changes, at, dice.luck.exponential(length));
            }
        }
        return summed(changes);
    }

    /** Allocation at an uneven pace, and a collection whenever the heap has grown enough. */
    private double[] garbage(double threshold, double period) {
        double[] held = {dice.luck.between(0, threshold)};
        return series(poll -> {
            held[0] = held[0] >= threshold ? 0 : held[0] + dice.luck.exponential(threshold / period);
            return held[0];
        });
    }

    /** A cache whose keys are asked for by Zipf's law, so that its tail fills for days. */
    private double[] popularKeys(int keys, double rarestWait) {
        double[] changes = new double[POLLS];
        for (int rank = 1; rank <= keys; rank++) {
            hold(changes, dice.luck.exponential(rarestWait * rank / keys), POLLS);
        }
        return summed(changes);
    }

    /** Sessions from an empty start, with lengths of a heavy tail: a few last for a day. */
    private double[] longSessions(double settled, double median) {
        double spread = 1.2;
        double mean = median * Math.exp(spread * spread / 2);
        double[] changes = new double[POLLS];
        for (double at = 0; at < POLLS; at += dice.luck.exponential(mean / settled)) {
            hold(changes, at, median * Math.exp(spread * dice.luck.gaussian()));
        }
        return summed(changes);
    }

    /** A pool that grows to the highest demand so far, and never shrinks. */
    private double[] pool(double deviation, double memory) {
        double[] demand = drift(deviation, memory);
        Arrays.parallelPrefix(demand, Math::max);
        return demand;
    }

    /** A bounded queue whose consumer stalls now and then, and catches up afterwards. */
    private double[] backlog(double capacity, double timeToFill) {
        double[] queued = {0};
        boolean[] stalled = {false};
        return series(poll -> {
            stalled[0] ^= dice.luck.chance(1 / (stalled[0] ? timeToFill : 3 * timeToFill));
            double work = dice.luck.exponential(capacity / timeToFill);
            queued[0] = Math.max(0, Math.min(capacity, queued[0] + (stalled[0] ? work : -2 * work)));
            return queued[0];
        });
    }

    /** Entries that all live equally long, from an empty start. */
    private double[] expiry(double settled, double life) {
        double[] changes = new double[POLLS];
        for (double at = 0; at < POLLS; at += dice.luck.exponential(life / settled)) {
            hold(changes, at, life);
        }
        return summed(changes);
    }

    /** One object, from then for so long. */
    private static void hold(double[] changes, double from, double length) {
        if (from < POLLS && from + length > 0) {
            changes[(int) Math.max(0, from)]++;
            if (from + length < POLLS) {
                changes[(int) (from + length)]--;
            }
        }
    }

    private static double[] summed(double[] changes) {
        Arrays.parallelPrefix(changes, Double::sum);
        return changes;
    }
}
