package dev.binderwatch.bench.rounds;

import static dev.binderwatch.lab.sim.Leak.ALARMS;
import static dev.binderwatch.lab.sim.Leak.NETWORK_CALLBACKS;
import static dev.binderwatch.lab.sim.Leak.OBSERVERS;
import static dev.binderwatch.lab.sim.Leak.RECEIVERS;
import static dev.binderwatch.lab.sim.Leak.TELEPHONY_LISTENERS;
import static dev.binderwatch.lab.sim.ScenarioPhone.SYSTEM;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.lab.sim.BackgroundLoad;
import dev.binderwatch.lab.sim.ScenarioPhone;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.run.rounds.Scenario;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A phone under load, and a scenario on it with one harmless habit  and at most one leak. */
final class SeededScenario implements Scenario {
    private static final String APP = "com.demo";
    private static final String SERVER = "com.demo.server";
    private static final int ANDROID_14 = 34;
    private static final int OTHER_APPS = 20;
    private static final int MOST_IN_FLIGHT = 4;
    private static final int LATEST_FULL_CACHE = 12;
    private static final int MOST_KEYS = 6;
    private static final int BATCH = 30;

    /** A table writes its trace counter at every 17th change, so fewer would not show in each round. */
    private static final int REFERENCES_A_ROUND = 20;

    private static final List<dev.binderwatch.lab.sim.Leak> REGISTRIES =
            List.of(OBSERVERS, RECEIVERS, NETWORK_CALLBACKS, ALARMS, TELEPHONY_LISTENERS);

    /** What the scenario leaks, and the finding that has to say so. */
    enum Leak {
        LISTENER(Kind.PROXY_GROWTH, SYSTEM, APP),
        LISTENER_IN_APP(Kind.PROXY_GROWTH, SERVER, APP),
        DEAD_OWNER(Kind.DEAD_PROXIES, SYSTEM, APP),
        BINDING(Kind.CONNECTION_GROWTH, SYSTEM, APP),
        STUCK_SERVICE(Kind.STUCK_DESTROYING, SYSTEM, APP),
        RELINK(Kind.DEATH_RECIPIENT_GROWTH, SERVER, null),
        REGISTRY_ENTRY(Kind.REGISTRY_GROWTH, SYSTEM, APP),
        NATIVE_REFERENCES(Kind.GLOBAL_REF_GROWTH, APP, null),
        BATCHES(Kind.PROXY_GROWTH, SYSTEM, APP);

        private final Kind kind;
        private final String holder;
        private final @Nullable String culprit;

        Leak(Kind kind, String holder, @Nullable String culprit) {
            this.kind = kind;
            this.holder = holder;
            this.culprit = culprit;
        }

        boolean isNamedBy(Finding finding) {
            return finding.kind() == kind
                    && finding.holder().equals(holder)
                    && Objects.equals(finding.culprit(), culprit);
        }
    }

    /** What it does besides. */
    enum Habit {
        NONE,
        SINGLETON,
        CACHE,
        KEYED_CACHE,
        RESTART
    }

    final ScenarioPhone phone;
    final boolean rooted;
    final Habit habit;
    private final @Nullable Leak leak;
    private final SplittableRandom random;
    private final BackgroundLoad load;
    private final int size;
    private final int when;
    private final String descriptor;
    private final Set<Integer> keys = new HashSet<>();

    SeededScenario(long seed, @Nullable Leak leak) {
        this.leak = leak;
        random = new SplittableRandom(seed);
        rooted = random.nextBoolean();
        Habit drawn = Habit.values()[random.nextInt(Habit.values().length)];
        // A restart frees a live leak, and is what makes a dead one.
        habit = leak == Leak.DEAD_OWNER ? Habit.RESTART : leak != null && drawn == Habit.RESTART ? Habit.NONE : drawn;
        size = random.nextInt(1, habit == Habit.SINGLETON ? 20 : 4);
        when = random.nextInt(1, LATEST_FULL_CACHE + 1);
        // A plain token shares its row of the histogram with every app's load.
        descriptor = random.nextInt(3) == 0 ? "" : "com.demo.IListener";
        phone = new ScenarioPhone(ANDROID_14, rooted ? Spec.Root.ADBD : Spec.Root.NONE);
        load = new BackgroundLoad(phone, random.split());
        load.addApps(OTHER_APPS);
        load.addSteadyApp(APP, random.nextInt(MOST_IN_FLIGHT + 1));
        load.addSteadyApp(SERVER, random.nextInt(MOST_IN_FLIGHT + 1));
    }

    @Override
    public int play(String serial, int round) {
        if (habit == Habit.RESTART) {
            phone.kill(APP);
            phone.start(APP);
        }
        load.step();
        for (int i = kept(round); i > 0; i--) {
            phone.send(APP, SYSTEM, "com.demo.ICached");
        }
        ScenarioPhone.Proxy inSystem = phone.send(APP, SYSTEM, descriptor);
        ScenarioPhone.Proxy inApp = phone.send(APP, SERVER, "com.demo.ICallback");
        if (leak == Leak.DEAD_OWNER) {
            phone.keep(inSystem);
        } else if (leak != Leak.LISTENER) {
            phone.release(inSystem);
        }
        if (leak != Leak.LISTENER_IN_APP) {
            phone.release(inApp);
        }
        if (leak == Leak.BINDING) {
            phone.bind(APP, SERVER + "/.WorkService");
        } else if (leak == Leak.STUCK_SERVICE) {
            phone.stickService(APP, APP + "/.SyncService");
        } else if (leak == Leak.RELINK) {
            phone.linkToDeath(SERVER);
        } else if (leak == Leak.REGISTRY_ENTRY) {
            phone.register(APP, REGISTRIES.get(when % REGISTRIES.size()));
        } else if (leak == Leak.NATIVE_REFERENCES) {
            IntStream.range(0, REFERENCES_A_ROUND).forEach(i -> phone.newGlobalRef(APP));
        } else if (leak == Leak.BATCHES && round % batchEvery() == 0) {
            IntStream.range(0, BATCH).forEach(i -> phone.send(APP, SYSTEM, descriptor));
        }
        // As a healthy app does: a few entries, made in its first rounds.
        if (round <= 2) {
            REGISTRIES.forEach(registry -> phone.register(SERVER, registry));
        }
        return 0;
    }

    /** From 3 to 7 rounds. */
    private int batchEvery() {
        return 3 + when % 5;
    }

    /** How many objects it leaks in a round, on average. */
    double perRound() {
        return leak == Leak.BATCHES
                ? (double) BATCH / batchEvery()
                : leak == Leak.NATIVE_REFERENCES ? REFERENCES_A_ROUND : 1;
    }

    /** The objects that the habit adds for good in this round. */
    private int kept(int round) {
        return switch (habit) {
            case SINGLETON -> round == when ? size : 0;
            case CACHE -> round <= when ? size : 0;
            case KEYED_CACHE ->
                (int) random.ints(size, 0, MOST_KEYS * size).filter(keys::add).count();
            case NONE, RESTART -> 0;
        };
    }
}
