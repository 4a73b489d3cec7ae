package dev.binderwatch.bench.diagnosis;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.GlobalRefs;
import dev.binderwatch.snapshot.NodeIds;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.ServiceRecord;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** One generated device over 72 hours: six apps and system_server, each counter disturbed in its own way, and perhaps a leak. */
final class DeviceStory {
    static final String CULPRIT = "com.example.app0";

    private static final int APPS = 6;
    private static final int SYSTEM_PID = 900;
    private static final int LEAK_NODES = 10_000_000;
    private static final String SERVICE = "com.example.app1/.Service";

    /** The leaks of the design, and one of global references that no Binder counter shows. */
    enum Fault {
        NONE,
        LISTENERS,
        DEAD_OWNERS,
        STUCK_RECORDS,
        REBINDING,
        RELINKING,
        CYCLE,
        LOCAL_BINDERS,
        NATIVE_GLOBALS
    }

    final int sdk;
    final boolean root;
    final Fault fault;
    final int start;
    final int[] leaked;
    private final double perHour;
    private final boolean clumps;
    private final boolean measuresGlobals;
    private final int ownerLife;
    private final int[][] sent = new int[APPS][];
    private final int[][] held = new int[APPS][];
    private final int[] locals;
    private final int[] recipients;
    private final int[] dead;
    private final int[] connections;
    private final int stuckFrom;

    DeviceStory(long seed, boolean leaks) {
        Dice dice = new Dice(seed);
        fault = leaks ? dice.pick(List.of(Fault.values()).subList(1, Fault.values().length)) : Fault.NONE;
        sdk = dice.pick(List.of(26, 28, 29, 30, 33, 34, 35));
        root = dice.chance(0.5) || fault == Fault.NATIVE_GLOBALS;
        measuresGlobals = root && (dice.chance(0.5) || fault == Fault.NATIVE_GLOBALS);
        for (int app = 0; app < APPS; app++) {
            sent[app] = Shapes.healthy(dice, (int) dice.scale(10, 300), 0.2, 1, 700);
            held[app] = Shapes.healthy(dice, (int) dice.scale(10, 100), 0.1, 0.3, 200);
        }
        locals = Shapes.healthy(dice, (int) dice.between(200, 2_000), 0.35, 1.5, 3_000);
        recipients = Shapes.healthy(dice, (int) dice.between(200, 1_500), 0.25, 1, 400);
        dead = Shapes.healthy(dice, (int) dice.scale(1, 400), 0.15, 0.3, 200);
        connections = Shapes.healthy(dice, (int) dice.scale(1, 35), 0.25, 0.08, 20);
        stuckFrom = dice.chance(0.2) ? (int) dice.between(0, Shapes.ROUNDS) : Shapes.ROUNDS;
        start = dice.chance(0.4) ? 0 : (int) dice.between(0, 36 * Shapes.PER_HOUR);
        ownerLife = (int) (dice.scale(1.0 / 60, 1) * Shapes.PER_HOUR);
        // From 20 an hour to a limit that is reached in 20 minutes; global references are measured every 20 minutes.
        perHour = dice.scale(20, limit() * (fault == Fault.NATIVE_GLOBALS ? 0.1 : fault == Fault.REBINDING ? 1 : 3));
        Shapes.Rhythm rhythm = dice.pick(List.of(Shapes.Rhythm.values()));
        clumps = rhythm == Shapes.Rhythm.CLUMPS;
        leaked = leaks ? Shapes.leak(dice, rhythm, start, perHour, limit() / 24.0) : new int[Shapes.ROUNDS];
    }

    /** The true rate. For a leak that comes at random, that is what did come up to the deadline, not what was expected. */
    double perHour() {
        int end = Math.min(deadline(), Shapes.ROUNDS - 1);
        return clumps ? (double) leaked[end] * Shapes.PER_HOUR / (end - start + 1) : perHour;
    }

    /** The first limit that the leak would reach. */
    int limit() {
        return switch (fault) {
            case LISTENERS, DEAD_OWNERS, CYCLE -> sdk >= 28 ? 6_000 : 51_200;
            case REBINDING -> sdk >= 34 ? 3_000 : 51_200;
            default -> 51_200;
        };
    }

    /** The round in which the leak has used a quarter of the headroom that there was at its start. */
    int deadline() {
        int used = limit() == 6_000 ? sent[0][start] : limit() == 3_000 ? connections[start] : globals(start);
        return IntStream.range(0, Shapes.ROUNDS)
                .filter(round -> leaked[round] >= (limit() - used) / 4)
                .findFirst()
                .orElse(Shapes.ROUNDS);
    }

    boolean sourcesHoldCulprit() {
        return switch (fault) {
            case LISTENERS, DEAD_OWNERS, CYCLE -> root || sdk >= 28;
            case STUCK_RECORDS, REBINDING -> true;
            default -> false;
        };
    }

    private int of(Fault kind, int round) {
        return fault == kind ? leaked[round] : 0;
    }

    private int deadLeaked(int round) {
        return of(Fault.DEAD_OWNERS, round / ownerLife * ownerLife);
    }

    private int liveLeaked(int round) {
        return of(Fault.LISTENERS, round) + of(Fault.CYCLE, round) + of(Fault.DEAD_OWNERS, round) - deadLeaked(round);
    }

    private int pid(int app, int round) {
        return app == 0 && fault == Fault.DEAD_OWNERS ? 5_000 + round / ownerLife : 1_000 + app;
    }

    private int sent(int app, int round) {
        return sent[app][round] + (app == 0 ? liveLeaked(round) : 0);
    }

    private int held(int app, int round) {
        return held[app][round] + (app == 0 ? of(Fault.CYCLE, round) : 0);
    }

    private ObjectCounts system(int round) {
        int proxies = IntStream.range(0, APPS).map(app -> sent(app, round)).sum() + dead[round] + deadLeaked(round);
        return new ObjectCounts(
                SYSTEM_SERVER,
                locals[round]
                        + of(Fault.STUCK_RECORDS, round)
                        + of(Fault.CYCLE, round)
                        + of(Fault.LOCAL_BINDERS, round),
                proxies,
                recipients[round] + of(Fault.RELINKING, round) + of(Fault.LISTENERS, round));
    }

    private int globals(int round) {
        ObjectCounts counts = system(round);
        return 900
                + counts.localBinders()
                + counts.deathRecipients()
                + (sdk < 28 ? counts.proxyBinders() : 0)
                + of(Fault.NATIVE_GLOBALS, round);
    }

    /** What the sources that are due, and that this device offers, would give. */
    Snapshot read(int round, Set<Cadence> due, List<String> suspects) {
        Snapshot.Builder snapshot = Snapshot.builder()
                .uptimeSeconds(600.0 + round * Shapes.ROUND_SECONDS)
                .buildInfo(round == 0 ? new Build(sdk, null, null, null, null, root, true) : null);
        List<ProcessInfo> processes = new ArrayList<>(List.of(new ProcessInfo(SYSTEM_PID, null, 1_000, SYSTEM_SERVER)));
        Map<Integer, BinderStats.Counts> stats = new HashMap<>(Map.of(
                SYSTEM_PID,
                new BinderStats.Counts(
                        system(round).localBinders(), system(round).proxyBinders())));
        for (int app = 0; app < APPS; app++) {
            String name = "com.example.app" + app;
            processes.add(new ProcessInfo(pid(app, round), null, 10_000 + app, name));
            stats.put(pid(app, round), new BinderStats.Counts(sent(app, round), held(app, round)));
            if (due.contains(Cadence.MEMINFO) && suspects.contains(name)) {
                snapshot.objects(pid(app, round), new ObjectCounts(name, sent(app, round), held(app, round), 2));
            }
        }
        if (due.contains(Cadence.MEMINFO)) {
            snapshot.objects(SYSTEM_PID, system(round));
        }
        if (measuresGlobals && due.contains(Cadence.GLOBAL_REFS)) {
            snapshot.globals(SYSTEM_PID, new GlobalRefs(SYSTEM_SERVER, globals(round), 70));
        }
        return snapshot.processes(
                        root || due.contains(Cadence.MEMINFO) || due.contains(Cadence.BINDER_PROXIES)
                                ? ProcessTable.of(processes)
                                : null)
                .stats(root ? new BinderStats(stats, Map.of()) : null)
                .graph(root && due.contains(Cadence.BINDER_STATE) ? graph(round) : null)
                .proxies(sdk >= 28 && due.contains(Cadence.BINDER_PROXIES) ? proxies(round) : null)
                .services(due.contains(Cadence.SERVICES) ? services(round) : null)
                .build();
    }

    private BinderGraph graph(int round) {
        Map<Integer, BinderGraph.Proc> procs = new HashMap<>();
        Map<Integer, Integer> owners = new HashMap<>();
        for (int app = 0; app < APPS; app++) {
            IntStream leakedNodes =
                    IntStream.range(0, app == 0 ? liveLeaked(round) : 0).map(i -> LEAK_NODES + deadLeaked(round) + i);
            NodeIds nodes = NodeIds.of(IntStream.concat(
                            IntStream.range((app + 1) * 100_000, (app + 1) * 100_000 + sent[app][round]), leakedNodes)
                    .toArray());
            procs.put(
                    pid(app, round),
                    new BinderGraph.Proc(
                            nodes, held(app, round), Map.of(SYSTEM_PID, held(app, round)), NodeIds.NONE, NodeIds.NONE));
            owners.put(pid(app, round), sent(app, round));
        }
        NodeIds deadRefs = NodeIds.of(IntStream.concat(
                        IntStream.range(2_000_000, 2_000_000 + dead[round]),
                        IntStream.range(LEAK_NODES, LEAK_NODES + deadLeaked(round)))
                .toArray());
        procs.put(
                SYSTEM_PID,
                new BinderGraph.Proc(
                        NodeIds.of(
                                IntStream.range(0, system(round).localBinders()).toArray()),
                        system(round).proxyBinders(),
                        owners,
                        deadRefs,
                        NodeIds.NONE));
        return new BinderGraph(true, deadRefs.size(), procs);
    }

    private ProxyCounts proxies(int round) {
        Map<Integer, ProxyCounts.Uid> uids = new HashMap<>(
                Map.of(1_000, new ProxyCounts.Uid(dead[round], List.of("android", "com.android.settings"))));
        Map<String, Integer> interfaces = new HashMap<>();
        for (int app = 0; app < APPS; app++) {
            int count = sent(app, round) + (app == 0 ? deadLeaked(round) : 0);
            uids.put(10_000 + app, new ProxyCounts.Uid(count, List.of("com.example.app" + app)));
            interfaces.put("com.example.IListener" + app, count);
        }
        return new ProxyCounts(uids, sdk >= 29 ? interfaces : Map.of(), null);
    }

    private ServiceRecords services(int round) {
        List<ServiceRecord> records = new ArrayList<>();
        for (int then = Math.max(1, start); fault == Fault.STUCK_RECORDS && then <= round; then++) {
            records.addAll(Collections.nCopies(leaked[then] - leaked[then - 1], destroying(CULPRIT, round - then)));
        }
        if (round >= stuckFrom) {
            records.add(destroying("com.example.app2", round - stuckFrom));
        }
        return new ServiceRecords(
                records,
                Collections.nCopies(
                        connections[round] + of(Fault.REBINDING, round),
                        new ConnectionRecord("1", SERVICE, CULPRIT, "2", false)),
                Map.of());
    }

    private static ServiceRecord destroying(String app, int rounds) {
        return new ServiceRecord(
                ServiceRecord.State.DESTROYING,
                "1",
                app + "/.Work",
                0,
                app,
                1,
                1,
                1_000L * rounds * Shapes.ROUND_SECONDS);
    }

    @Override
    public String toString() {
        return fault + " API " + sdk + (root ? " root" : " shell")
                + (fault == Fault.NONE
                        ? ""
                        : " " + Units.rate(perHour()) + " from round " + start + " to " + deadline());
    }
}
