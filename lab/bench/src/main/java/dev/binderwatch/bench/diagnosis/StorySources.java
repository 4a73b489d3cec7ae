package dev.binderwatch.bench.diagnosis;

import static dev.binderwatch.bench.diagnosis.DeviceStory.APPS;
import static dev.binderwatch.bench.diagnosis.DeviceStory.CULPRIT;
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
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.ServiceRecord;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.TraceCounters;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a generated device's sources give, as far as its release and access offer them. */
final class StorySources {
    private static final int FIRST_SYSTEM_PID = 900;
    private static final int LEAK_NODES = 10_000_000;
    private static final String SERVICE = "com.example.app1/.Service";
    private static final List<String> NAMES =
            IntStream.range(0, APPS).mapToObj(app -> "com.example.app" + app).toList();

    /** ART writes a counter at every 17th change of its table. */
    private static final int COUNTER_STEP = 17;

    private final DeviceStory story;
    /** For each app's global table, and last the first app's weak one. */
    private final int[] unreportedChanges = new int[APPS + 1];

    private final int[] lastValues = new int[APPS + 1];

    StorySources(DeviceStory story) {
        this.story = story;
    }

    /** Call once for each round, in order. */
    Snapshot read(int round, Set<Cadence> due, List<String> suspects) {
        Snapshot.Builder snapshot = Snapshot.builder()
                .uptimeSeconds(600.0 + round * Shapes.ROUND_SECONDS)
                .buildInfo(round == 0 ? new Build(story.sdk, null, null, null, null, story.root, true) : null);
        List<ProcessInfo> processes =
                new ArrayList<>(List.of(new ProcessInfo(systemPid(round), null, 1_000, SYSTEM_SERVER)));
        Map<Integer, BinderStats.Counts> stats = new HashMap<>(
                Map.of(systemPid(round), new BinderStats.Counts(story.locals(round), story.proxies(round))));
        running(round).forEach(app -> {
            String name = NAMES.get(app);
            processes.add(new ProcessInfo(pid(app, round), null, 10_000 + app, name));
            stats.put(pid(app, round), new BinderStats.Counts(story.sent(app, round), story.held(app, round)));
            if (due.contains(Cadence.MEMINFO) && suspects.contains(name)) {
                snapshot.objects(
                        pid(app, round), new ObjectCounts(name, story.sent(app, round), story.held(app, round), 2));
            }
        });
        if (due.contains(Cadence.MEMINFO)) {
            snapshot.objects(
                    systemPid(round),
                    new ObjectCounts(
                            SYSTEM_SERVER, story.locals(round), story.proxies(round), story.recipients(round)));
        }
        if (story.measuresGlobals && due.contains(Cadence.GLOBAL_REFS)) {
            snapshot.globals(systemPid(round), new GlobalRefs(SYSTEM_SERVER, story.globals(round), 70));
        }
        if (story.hasCounters()) {
            counters(round, snapshot);
        }
        registries(round, due, snapshot);
        boolean listed = story.root
                || story.hasCounters()
                || due.contains(Cadence.MEMINFO)
                || due.contains(Cadence.BINDER_PROXIES);
        return snapshot.processes(listed ? ProcessTable.of(processes) : null)
                .stats(story.root ? new BinderStats(stats, Map.of()) : null)
                .graph(story.root && due.contains(Cadence.BINDER_STATE) ? graph(round) : null)
                .proxies(story.sdk >= 28 && due.contains(Cadence.BINDER_PROXIES) ? proxies(round) : null)
                .services(due.contains(Cadence.SERVICES) ? services(round) : null)
                .build();
    }

    private IntStream running(int round) {
        return IntStream.range(0, APPS).filter(app -> story.runs(app, round));
    }

    private int systemPid(int round) {
        return FIRST_SYSTEM_PID + story.systemLives[round];
    }

    private int pid(int app, int round) {
        int life = app == 0 && story.fault == Fault.DEAD_OWNERS ? round / story.ownerLife : story.lives[app][round];
        return 1_000 + 10 * life + app;
    }

    private void counters(int round, Snapshot.Builder snapshot) {
        snapshot.counters(
                systemPid(round),
                new TraceCounters(null, story.globals(round), null, story.sdk >= 35 ? story.proxies(round) : null));
        running(round).forEach(app -> {
            Integer globals = counter(app, story.appGlobals(app, round));
            Integer weak =
                    app == 0 ? counter(APPS, story.weakGlobals[round] + story.of(Fault.APP_WEAK_GLOBALS, round)) : null;
            if (globals != null || weak != null) {
                snapshot.counters(pid(app, round), new TraceCounters(null, globals, weak, null));
            }
        });
    }

    /** Null while the table has been too quiet to write one. */
    private @Nullable Integer counter(int table, int value) {
        int changes = unreportedChanges[table] + Math.abs(value - lastValues[table]);
        lastValues[table] = value;
        unreportedChanges[table] = changes % COUNTER_STEP;
        return changes >= COUNTER_STEP ? Integer.valueOf(value) : null;
    }

    private void registries(int round, Set<Cadence> due, Snapshot.Builder snapshot) {
        if (story.sdk >= 28 && due.contains(story.sdk >= 31 ? Cadence.PENDING_INTENTS : Cadence.REGISTRIES)) {
            snapshot.registry(
                    "pending_intents", List.of(RegistryRow.ofPackage(story.pendingIntents(round), CULPRIT, 10_000)));
        }
        if (due.contains(Cadence.REGISTRIES)) {
            // A fifth of what a healthy app sends are observers.
            snapshot.registry(
                    "content_observers",
                    running(round)
                            .mapToObj(app -> RegistryRow.ofProcess(
                                    story.sent[app][round] / 5 + (app == 0 ? story.of(Fault.OBSERVERS, round) : 0),
                                    null,
                                    null,
                                    pid(app, round)))
                            .toList());
            snapshot.registry(
                    "netstats_calls",
                    List.of(
                            RegistryRow.ofPackage(1 + story.of(Fault.NETSTATS_SESSIONS, round), CULPRIT, 10_000),
                            RegistryRow.ofPackage(
                                    (int) (story.netstatsCalls * round / Shapes.PER_HOUR), NAMES.get(1), 10_001)));
        }
    }

    private BinderGraph graph(int round) {
        Map<Integer, BinderGraph.Proc> procs = new HashMap<>();
        Map<Integer, Integer> owners = new HashMap<>();
        running(round).forEach(app -> {
            int first = LEAK_NODES + story.deadLeaked(round);
            NodeIds nodes = NodeIds.of(IntStream.concat(
                            IntStream.range((app + 1) * 100_000, (app + 1) * 100_000 + story.sent[app][round]),
                            IntStream.range(first, first + (app == 0 ? story.liveLeaked(round) : 0)))
                    .toArray());
            int held = story.held(app, round);
            procs.put(
                    pid(app, round),
                    new BinderGraph.Proc(nodes, held, Map.of(systemPid(round), held), NodeIds.NONE, NodeIds.NONE));
            owners.put(pid(app, round), story.sent(app, round));
        });
        NodeIds deadRefs = NodeIds.of(IntStream.concat(
                        IntStream.range(2_000_000, 2_000_000 + story.dead[round]),
                        IntStream.range(LEAK_NODES, LEAK_NODES + story.deadLeaked(round)))
                .toArray());
        NodeIds served = NodeIds.of(IntStream.range(0, story.locals(round)).toArray());
        procs.put(systemPid(round), new BinderGraph.Proc(served, story.proxies(round), owners, deadRefs, NodeIds.NONE));
        return new BinderGraph(true, deadRefs.size(), procs);
    }

    private ProxyCounts proxies(int round) {
        Map<Integer, ProxyCounts.Uid> uids = new HashMap<>(
                Map.of(1_000, new ProxyCounts.Uid(story.dead[round], List.of("android", "com.android.settings"))));
        Map<String, Integer> interfaces = new HashMap<>();
        running(round).forEach(app -> {
            int count = story.sent(app, round) + (app == 0 ? story.deadLeaked(round) : 0);
            uids.put(10_000 + app, new ProxyCounts.Uid(count, List.of(NAMES.get(app))));
            interfaces.put("com.example.IListener" + app, count);
        });
        return new ProxyCounts(uids, story.sdk >= 29 ? interfaces : Map.of(), null);
    }

    private ServiceRecords services(int round) {
        List<ServiceRecord> records = new ArrayList<>();
        for (int then = Math.max(1, story.start); story.fault == Fault.STUCK_RECORDS && then <= round; then++) {
            records.addAll(Collections.nCopies(
                    story.leaked[then] - story.leaked[then - 1], destroying(CULPRIT, round - then)));
        }
        if (round >= story.stuckFrom) {
            records.add(destroying("com.example.app2", round - story.stuckFrom));
        }
        return new ServiceRecords(
                records,
                Collections.nCopies(
                        story.connections[round] + story.of(Fault.REBINDING, round),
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
}
