package dev.binderwatch.detect;

import dev.binderwatch.snapshot.RegistryRow;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A seeded history of one leak through kills, restarts, pauses and caps, with the truth about it at each poll. The leak
 * is even, and the count has a few objects of noise.
 */
final class LongHistory {
    private static final int START = 30;

    final Soak soak;
    /** Receivers stop at their cap, and the app lives on. Listeners get it killed. */
    final boolean capped;

    final int limit;
    double leaked;
    double perHour;
    /** For how many polls the leak has done what it does now. */
    int steadyPolls;

    int kills;

    private final SplittableRandom random;
    private final double usualRate;
    private int noise;

    LongHistory(long seed, Soak soak) {
        this.soak = soak;
        random = new SplittableRandom(seed);
        capped = seed % 3 == 2;
        limit = capped ? 1_000 : 6_000;
        usualRate = limit / random.nextDouble(3, 8);
        perHour = usualRate;
        soak.root = random.nextBoolean();
        soak.stepSeconds = 240;
        soak.fromApp = hours -> START + leaked + noise;
        soak.recipients = hours -> 300 + leaked + noise;
        if (capped) {
            soak.extra = snapshot -> snapshot.registry(
                    "receivers", List.of(RegistryRow.ofProcess(count(), Soak.APP, 10_001, soak.appPid)));
        }
    }

    /** What the finding's main counter holds. */
    int count() {
        return capped ? (int) leaked : (int) (START + leaked + noise);
    }

    boolean atCap() {
        return capped && leaked >= limit;
    }

    boolean grows() {
        return perHour > 0 && !atCap();
    }

    /** Moves the device on by one poll, and has the diagnosis read it. */
    void poll() {
        boolean wasAtCap = atCap();
        steadyPolls++;
        noise = random.nextInt(4);
        leaked = Math.min(capped ? limit : Double.MAX_VALUE, leaked + perHour * soak.stepSeconds / 3_600);
        if (!capped && count() >= limit) {
            kills++;
            restartApp();
        } else if (atCap() != wasAtCap) {
            steadyPolls = 0;
        } else if (soak.hours > 6 && steadyPolls > 15 && count() < 0.8 * limit + (atCap() ? limit : 0)) {
            happen(random.nextInt(150));
        }
        soak.run(soak.stepSeconds / 3_600);
    }

    private void happen(int chance) {
        if (chance < 3) {
            soak.systemPid += chance > 0 ? 1 : 0;
            if (chance == 2) {
                soak.reboot();
            }
            restartApp();
        } else if (chance == 3 || (perHour == 0 && chance < 10)) {
            perHour = perHour == 0 ? usualRate : 0;
            steadyPolls = 0;
        }
    }

    private void restartApp() {
        soak.appPid++;
        leaked = 0;
        steadyPolls = 0;
        perHour = usualRate * random.nextDouble(0.6, 1.5);
    }
}
