package dev.binderwatch.bench.diagnosis;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The generated meminfo of one process: a watched app, or system_server. It costs a small part of a {@link DeviceStory},
 * so that thousands can be run.
 */
final class ProcessStory {
    private static final String APP = "com.example.watched";
    private static final int SENDERS = 4;

    /** The chance of each kind of load in system_server. It is twice the usual, so that few runs show many mistakes. */
    private static final double BUSY = 0.5;

    /** How long a run lasts, and how often it reads meminfo. Both are in polls. */
    enum Length {
        TWENTY_MINUTES(40, 3),
        TWO_HOURS(240, 3),
        NIGHT(960, 8),
        THREE_DAYS(Shapes.POLLS, 30);

        final int polls;
        final int every;

        Length(int polls, int every) {
            this.polls = polls;
            this.every = every;
        }
    }

    /** Which count leaks. */
    enum Leak {
        NONE,
        PROXIES,
        LOCAL_BINDERS,
        DEATH_RECIPIENTS,
        /** Each with the proxy of its token. */
        ACTIVITIES,
        /** Each with a Local Binder. */
        ROTATED_ACTIVITIES
    }

    /** How a leak goes on through a run. */
    enum Course {
        STEADY,
        /** As the recorded leaks did, whose app slowed down while its heap filled. */
        SLOWING,
        STOPPING,
        FEW_BATCHES,
        /** The process is restarted several times, which frees what it has leaked. */
        RESTARTING
    }

    final Length length;
    final Leak leak;
    final Course course;

    private final boolean app;
    private final boolean sendersAreRead;
    private final int life;
    private final int[] leaked;
    /** Of an app in one row, and of system_server in one row for each uid that sends them. */
    private final int[][] proxies;

    private final int[] locals;
    private final int[] recipients;
    private final int[] backStack;

    ProcessStory(boolean app, boolean leaks, long seed) {
        Dice dice = new Dice(seed);
        Workload load = dice.pick(List.of(Generator.values())).workload(dice);
        this.app = app;
        length = dice.pick(List.of(Length.values()));
        sendersAreRead = !app && dice.chance(0.5);
        if (app) {
            // Nine apps in ten hold up to 60 proxies, and the largest 303. Its load goes by its size.
            int size = (int) (dice.chance(0.9) ? dice.scale(12, 60) : dice.scale(60, 303));
            proxies = new int[][] {withStartAndFeatures(dice, size, load.counter(size, 0.2, size / 600.0, 0))};
            recipients = load.counter(size / 10, 0.2, size / 3_000.0, 0);
            // system_server pins an app's Binders until it collects. The recorded teeth last 2 to 18 minutes, and reach
            // 290.
            locals = withTeeth(
                    withStartAndFeatures(dice, size, load.counter(size, 0.2, 0.15, 0)),
                    dice.scale(10, 450),
                    dice.scale(2, 60));
            backStack = backStack(dice);
        } else {
            proxies = IntStream.range(0, SENDERS)
                    .mapToObj(uid -> load.counter((int) dice.scale(10, 300), BUSY, 1, 700))
                    .toArray(int[][]::new);
            // The recorded system_server has next to no noise, which no generator gives.
            boolean quiet = dice.chance(0.3);
            recipients = quiet ? evenWarmUp(dice, 300) : load.counter((int) dice.between(200, 1_500), BUSY, 1, 400);
            locals = quiet
                    ? withTeeth(evenWarmUp(dice, 250), dice.scale(300, 3_000), dice.scale(10, 120))
                    : load.counter((int) dice.between(200, 2_000), BUSY, 1.5, 3_000);
            backStack = new int[Shapes.POLLS];
        }
        List<Leak> kinds = List.of(Leak.values());
        leak = leaks ? dice.pick(kinds.subList(1, app ? kinds.size() : kinds.indexOf(Leak.ACTIVITIES))) : Leak.NONE;
        course = dice.pick(List.of(Course.values()));
        life = course == Course.RESTARTING ? (int) (length.polls / dice.between(1.2, 5)) : Shapes.POLLS;
        leaked = leaked(dice, course, app ? dice.scale(100, 2_000) : dice.scale(600, 12_000));
    }

    /** An app may be first read as it starts, and gains up to half its size with each feature that the test first uses. */
    private int[] withStartAndFeatures(Dice dice, int size, int[] counts) {
        int starting = dice.chance(0.5) ? (int) dice.between(1, 6) : 0;
        for (int poll = 0; poll < starting; poll++) {
            counts[poll] = counts[poll] * (poll + 1) / (starting + 1);
        }
        for (int features = (int) dice.between(0, 6); features > 0; features--) {
            int from = (int) dice.between(0, length.polls);
            int step = (int) dice.scale(1, size / 2.0);
            Arrays.setAll(counts, poll -> counts[poll] + (poll >= from ? step : 0));
        }
        return counts;
    }

    private static int[] evenWarmUp(Dice dice, int base) {
        double height = dice.scale(30, 700);
        double polls = dice.scale(1.0 / 12, 3) * Shapes.PER_HOUR;
        return IntStream.range(0, Shapes.POLLS)
                .map(poll -> base + (int) (height * Math.min(1, poll / polls)))
                .toArray();
    }

    private static int[] withTeeth(int[] counts, double height, double minutes) {
        double period = minutes * Shapes.PER_HOUR / 60;
        Arrays.setAll(counts, poll -> counts[poll] + (int) (height * (poll % period) / period));
        return counts;
    }

    /** A test opens and closes screens at random, up to some depth. Each open Activity has a proxy and three Binders. */
    private static int[] backStack(Dice dice) {
        int deepest = (int) dice.scale(2, 16);
        int[] depth = {1};
        return IntStream.range(0, Shapes.POLLS)
                .map(poll -> depth[0] = Math.max(1, Math.min(deepest, depth[0] + (dice.chance(0.5) ? 1 : -1))))
                .toArray();
    }

    private int[] leaked(Dice dice, Course course, double inAll) {
        double perHour = inAll * Shapes.PER_HOUR / length.polls;
        int[] steady = Shapes.leak(dice, dice.pick(List.of(Shapes.Rhythm.values())), 0, perHour, inAll / 12);
        int turn = (int) (length.polls * dice.between(0.15, 0.4));
        return IntStream.range(0, length.polls)
                .map(poll -> switch (course) {
                    case STEADY, RESTARTING -> steady[poll % life];
                    case SLOWING -> steady[(int) (length.polls * Math.sqrt((double) poll / length.polls))];
                    case STOPPING -> steady[Math.min(poll, 2 * turn)];
                    case FEW_BATCHES -> (int) (inAll * (poll / turn * turn) / length.polls);
                })
                .toArray();
    }

    /** What the device gives in each poll that reads meminfo. */
    List<Snapshot> snapshots() {
        return IntStream.iterate(0, poll -> poll < length.polls, poll -> poll + length.every)
                .mapToObj(this::snapshot)
                .toList();
    }

    private Snapshot snapshot(int poll) {
        int pid = 900 + poll / life;
        String name = app ? APP : SYSTEM_SERVER;
        int activities = of(Leak.ACTIVITIES, poll) + of(Leak.ROTATED_ACTIVITIES, poll);
        Map<Integer, ProxyCounts.Uid> senders = new HashMap<>();
        int held = backStack[poll] + of(Leak.ACTIVITIES, poll);
        for (int uid = 0; uid < proxies.length; uid++) {
            int count = proxies[uid][poll] + (uid == 0 ? of(Leak.PROXIES, poll) : 0);
            senders.put(10_000 + uid, new ProxyCounts.Uid(count, List.of("com.example.app" + uid)));
            held += count;
        }
        return Snapshot.builder()
                .uptimeSeconds(600.0 + poll * Shapes.POLL_SECONDS)
                .buildInfo(poll == 0 ? new Build(30, null, null, null, null, false, true) : null)
                .processes(ProcessTable.of(List.of(new ProcessInfo(pid, null, app ? 10_100 : 1_000, name))))
                .objects(
                        pid,
                        new ObjectCounts(
                                name,
                                locals[poll]
                                        + 3 * backStack[poll]
                                        + of(Leak.LOCAL_BINDERS, poll)
                                        + of(Leak.ROTATED_ACTIVITIES, poll),
                                held,
                                recipients[poll] + of(Leak.DEATH_RECIPIENTS, poll),
                                backStack[poll] + activities))
                .proxies(sendersAreRead ? new ProxyCounts(senders, Map.of(), null) : null)
                .build();
    }

    private int of(Leak kind, int poll) {
        return leak == kind ? leaked[poll] : 0;
    }
}
