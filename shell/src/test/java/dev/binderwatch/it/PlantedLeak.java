package dev.binderwatch.it;

import static dev.binderwatch.it.LoadedPhone.APP;
import static dev.binderwatch.it.LoadedPhone.SYSTEM;

import dev.binderwatch.lab.sim.Spec;
import java.util.Locale;
import java.util.SplittableRandom;

/** A phone's story, drawn from a seed: a leak among things that could hide it. At a rate of 0 it is the healthy twin. */
final class PlantedLeak {
    static final String IGNORED = "com.known";

    enum What {
        LISTENERS,
        DEAD_OWNER,
        BINDINGS,
        DEATH_RECIPIENTS
    }

    final LoadedPhone device;
    final What what;
    final double perStep;
    private final Spec.Root root;
    private final int batch;
    private final int ignoredPerStep;
    private final int restartEvery;
    private final int rebootAt;
    private final long seed;
    private int planted;

    /** {@code mostIgnored} is the most objects that an ignored app leaks in one of the {@code steps}. */
    PlantedLeak(long seed, int steps, double perStep, int mostIgnored) {
        this.seed = seed;
        this.perStep = perStep;
        SplittableRandom random = new SplittableRandom(seed);
        root = random.nextInt(3) == 0 ? Spec.Root.ADBD : Spec.Root.NONE;
        device = new LoadedPhone(root, random.nextLong(), 6);
        what = What.values()[random.nextInt(What.values().length)];
        batch = random.nextInt(3) == 0 ? random.nextInt(2, steps / 4 + 1) : 1;
        ignoredPerStep = random.nextInt(3) == 0 ? random.nextInt(1, mostIgnored + 1) : 0;
        restartEvery = random.nextInt(3) == 0 ? random.nextInt(steps / 3, steps) : 0;
        rebootAt = random.nextInt(4) == 0 ? random.nextInt(1, steps) : 0;
    }

    /** Steps count from 1. */
    void play(int step, double seconds) {
        device.step(seconds);
        if (step == rebootAt) {
            device.reboot();
        }
        if (restartEvery > 0 && step % restartEvery == 0) {
            device.restart(APP);
        }
        device.leak(IGNORED, ignoredPerStep);
        for (; step % batch == 0 && planted < (int) (perStep * step); planted++) {
            switch (what) {
                case LISTENERS -> device.leak(APP, 1);
                case DEAD_OWNER -> device.leak(APP, 1).forEach(device.phone::keep);
                case BINDINGS -> device.phone.bind(APP, "com.demo.server/.WorkService");
                case DEATH_RECIPIENTS -> device.phone.linkToDeath(SYSTEM);
            }
        }
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "seed %d, root %s: %.1f %s a step in batches of %d steps; %d ignored a step; restart every %d; reboot at %d",
                seed,
                root,
                perStep,
                what,
                batch,
                ignoredPerStep,
                restartEvery,
                rebootAt);
    }
}
