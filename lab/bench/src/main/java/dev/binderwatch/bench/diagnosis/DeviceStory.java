package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The truth about one generated device over 72 hours: six apps and system_server, their load, and perhaps a leak. */
final class DeviceStory {
    static final String CULPRIT = "com.example.app0";
    static final int APPS = 6;
    private static final int ANDROID_13 = 33;

    final int sdk;
    final boolean root;
    final Fault fault;
    final int start;
    final int[] leaked;
    final boolean measuresGlobals;
    final int ownerLife;
    final int stuckFrom;
    final int[][] sent = new int[APPS][];
    final int[][] held = new int[APPS][];
    final int[][] lives = new int[APPS][];
    /** For each poll, how often system_server has restarted so far. */
    final int[] systemLives = new int[Shapes.POLLS];
    /** The polls that first find the leak gone, after it has reached its limit. */
    final List<Integer> crashes = new ArrayList<>();

    final int[] locals;
    final int[] recipients;
    final int[] dead;
    final int[] connections;
    /** Of the app that may leak. */
    final int[] nativeGlobals;

    final int[] weakGlobals;
    final int[] pendingIntents;
    /** Another app's sessions an hour, all of which it closes. */
    final double netstatsCalls;

    private final double perHour;
    private final boolean clumps;

    /** What a history is made for. */
    enum Plan {
        HEALTHY(0, 72),
        /** From 20 an hour to a limit that is reached in 20 minutes, and perhaps starting late. */
        ANY_LEAK(0, 72),
        TWENTY_AN_HOUR(20, 72),
        HUNDRED_AN_HOUR(100, 24),
        NIGHT(0, 8),
        /** A leak that reaches its limit in 1 to 20 hours, and starts again after each crash. */
        CRASHING(0, 72),
        /** The app has a new process for each test of 15 to 60 minutes, and every fourth test leaks 500 to 1,500 listeners. */
        LEAKING_TESTS(0, 8),
        HEALTHY_TESTS(0, 8);

        final int perHour;
        final int hours;

        Plan(int perHour, int hours) {
            this.perHour = perHour;
            this.hours = hours;
        }
    }

    DeviceStory(Generator generator, Plan plan, long seed) {
        this(generator::workload, plan, new Dice(seed), plan.perHour);
    }

    /** One night of a phone. Its fault is the same on all nights, and leaks at this rate, which may be 0. */
    static DeviceStory night(Function<Dice, Workload> generator, long seed, int night, int perHour) {
        return new DeviceStory(generator, Plan.NIGHT, new Dice(seed, night), perHour);
    }

    private DeviceStory(Function<Dice, Workload> generator, Plan plan, Dice dice, int setRate) {
        Workload load = generator.apply(dice);
        fault = switch (plan) {
            case HEALTHY -> Fault.NONE;
            case LEAKING_TESTS, HEALTHY_TESTS -> Fault.LISTENERS;
            case CRASHING ->
                dice.pick(Stream.of(Fault.values())
                        .filter(Fault::crashesAndReturns)
                        .toList());
            default -> dice.pick(List.of(Fault.values()).subList(1, Fault.values().length));
        };
        boolean tests = plan == Plan.LEAKING_TESTS || plan == Plan.HEALTHY_TESTS;
        sdk = dice.pick(fault.inApp() ? List.of(33, 34, 35) : List.of(26, 28, 29, 30, 33, 34, 35));
        boolean needsThreadDumps = fault == Fault.NATIVE_GLOBALS && !hasCounters();
        root = dice.chance(0.5) || needsThreadDumps;
        measuresGlobals = root && (dice.chance(0.5) || needsThreadDumps);
        for (int app = 0; app < APPS; app++) {
            sent[app] = load.counter((int) dice.scale(10, 300), 0.2, 1, 700);
            held[app] = load.counter((int) dice.scale(10, 100), 0.1, 0.3, 200);
            lives[app] = app < APPS / 2 ? Workload.oneLife() : load.lives();
        }
        locals = load.counter((int) dice.between(200, 2_000), 0.35, 1.5, 3_000);
        recipients = load.counter((int) dice.between(200, 1_500), 0.25, 1, 400);
        dead = load.counter((int) dice.scale(1, 400), 0.15, 0.3, 200);
        connections = load.counter((int) dice.scale(1, 35), 0.25, 0.08, 20);
        nativeGlobals = load.counter((int) dice.between(300, 900), 0.25, 1, 700);
        weakGlobals = load.counter((int) dice.between(50, 500), 0.25, 1, 700);
        pendingIntents = load.counter((int) dice.scale(1, 100), 0.25, 0.2, 50);
        netstatsCalls = dice.scale(1, 100);
        stuckFrom = dice.chance(0.2) ? (int) dice.luck.between(0, Shapes.POLLS) : Shapes.POLLS;
        start = plan != Plan.ANY_LEAK || dice.chance(0.4) ? 0 : (int) dice.between(0, 36 * Shapes.PER_HOUR);
        ownerLife = (int) (dice.scale(tests ? 0.25 : 1.0 / 60, 1) * Shapes.PER_HOUR);
        // Thread dumps come every 20 minutes, and the services dump every 4.
        double limitsAnHour = needsThreadDumps ? 0.1 : fault == Fault.REBINDING ? 1 : 3;
        perHour = switch (plan) {
            case CRASHING -> limit() / dice.scale(1, 20);
            case LEAKING_TESTS -> dice.between(500, 1_500) * Shapes.PER_HOUR / ownerLife;
            case HEALTHY_TESTS -> 0;
            default -> setRate > 0 || plan == Plan.NIGHT ? setRate : dice.scale(20, limit() * limitsAnHour);
        };
        Shapes.Rhythm rhythm = dice.pick(List.of(Shapes.Rhythm.values()));
        clumps = rhythm == Shapes.Rhythm.CLUMPS && plan != Plan.CRASHING && !tests;
        leaked = fault == Fault.NONE || perHour == 0
                ? new int[Shapes.POLLS]
                : Shapes.leak(dice, rhythm, start, perHour, limit() / 24.0);
        if (tests) {
            restartForEachTest((int) dice.between(0, 4));
        } else if (plan == Plan.CRASHING) {
            crashAtTheLimit();
        }
    }

    private void restartForEachTest(int leakingTest) {
        int[] unbroken = leaked.clone();
        for (int poll = 0; poll < Shapes.POLLS; poll++) {
            int test = poll / ownerLife;
            lives[0][poll] = 1 + test;
            leaked[poll] = test % 4 == leakingTest ? unbroken[poll] - unbroken[test * ownerLife] : 0;
        }
    }

    /** The app dies, or system_server does if the table is its own. Either frees all that has leaked. */
    private void crashAtTheLimit() {
        boolean ofApp = fault.inApp() || limit() == 6_000;
        int freed = 0;
        for (int poll = 0; poll < Shapes.POLLS; poll++) {
            leaked[poll] -= freed;
            if (used(poll) >= limit()) {
                freed += leaked[poll];
                leaked[poll] = 0;
                crashes.add(poll);
            }
            lives[0][poll] += crashes.size();
            systemLives[poll] = ofApp ? 0 : crashes.size();
        }
    }

    /** The entries of the table that the leak fills first. */
    private int used(int poll) {
        if (fault == Fault.APP_WEAK_GLOBALS) {
            return weakGlobals[poll] + leaked[poll];
        }
        return limit() == 6_000 ? sent(0, poll) : fault.inApp() ? appGlobals(0, poll) : globals(poll);
    }

    boolean hasCounters() {
        return sdk >= ANDROID_13;
    }

    /** The true rate. For a leak that comes at random, that is what did come up to the deadline, not what was expected. */
    double perHour() {
        int end = Math.min(deadline(), Shapes.POLLS - 1);
        return clumps ? (double) leaked[end] * Shapes.PER_HOUR / (end - start + 1) : perHour;
    }

    /** The first limit that the leak would reach. */
    int limit() {
        return fault.sendsProxies() && sdk >= 28 ? 6_000 : fault == Fault.REBINDING && sdk >= 34 ? 3_000 : 51_200;
    }

    /** The poll in which the leak has used a quarter of the headroom that there was at its start. */
    int deadline() {
        int used = limit() == 6_000
                ? sent[0][start]
                : limit() == 3_000 ? connections[start] : fault.inApp() ? appGlobals(0, start) : globals(start);
        return IntStream.range(0, Shapes.POLLS)
                .filter(poll -> leaked[poll] >= (limit() - used) / 4)
                .findFirst()
                .orElse(Shapes.POLLS);
    }

    boolean sourcesHoldCulprit() {
        return switch (fault) {
            case LISTENERS, DEAD_OWNERS, CYCLE -> root || sdk >= 28;
            case PENDING_INTENTS -> sdk >= 28;
            case STUCK_RECORDS, REBINDING, OBSERVERS, NETSTATS_SESSIONS, APP_NATIVE_GLOBALS, APP_WEAK_GLOBALS -> true;
            case NONE, RELINKING, LOCAL_BINDERS, NATIVE_GLOBALS -> false;
        };
    }

    int of(Fault kind, int poll) {
        return fault == kind ? leaked[poll] : 0;
    }

    int deadLeaked(int poll) {
        return of(Fault.DEAD_OWNERS, poll / ownerLife * ownerLife);
    }

    int liveLeaked(int poll) {
        return (fault.sendsProxies() ? leaked[poll] : 0) - deadLeaked(poll);
    }

    boolean runs(int app, int poll) {
        return lives[app][poll] > 0;
    }

    /** The app's living objects that system_server holds. */
    int sent(int app, int poll) {
        return runs(app, poll) ? sent[app][poll] + (app == 0 ? liveLeaked(poll) : 0) : 0;
    }

    int held(int app, int poll) {
        return held[app][poll] + (app == 0 ? of(Fault.CYCLE, poll) : 0);
    }

    int proxies(int poll) {
        return IntStream.range(0, APPS).map(app -> sent(app, poll)).sum() + dead[poll] + deadLeaked(poll);
    }

    int pendingIntents(int poll) {
        return pendingIntents[poll] + of(Fault.PENDING_INTENTS, poll);
    }

    int locals(int poll) {
        return locals[poll]
                + pendingIntents(poll)
                + of(Fault.STUCK_RECORDS, poll)
                + of(Fault.CYCLE, poll)
                + of(Fault.LOCAL_BINDERS, poll)
                + of(Fault.NETSTATS_SESSIONS, poll);
    }

    int recipients(int poll) {
        return recipients[poll] + of(Fault.RELINKING, poll) + of(Fault.LISTENERS, poll) + of(Fault.OBSERVERS, poll);
    }

    int globals(int poll) {
        return 900 + locals(poll) + recipients(poll) + (sdk < 28 ? proxies(poll) : 0) + of(Fault.NATIVE_GLOBALS, poll);
    }

    int appGlobals(int app, int poll) {
        return sent(app, poll)
                + (app == 0 ? nativeGlobals[poll] + of(Fault.APP_NATIVE_GLOBALS, poll) : settledGlobals(app, poll));
    }

    /** Each app takes 200 references a minute as it starts, the later ones for longer. */
    private int settledGlobals(int app, int poll) {
        int age = 0;
        while (age < 2 * app && (age >= poll || lives[app][poll - age - 1] == lives[app][poll])) {
            age++;
        }
        return 280 + 100 * age;
    }

    @Override
    public String toString() {
        return fault + " API " + sdk + (root ? " root" : " shell")
                + (fault == Fault.NONE
                        ? ""
                        : " " + Units.rate(perHour()) + " from poll " + start + " to " + deadline());
    }
}
