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

    /** Call once for each poll, in order. */
    Snapshot read(int poll, Set<Cadence> due, List<String> suspects) {
        Snapshot.Builder snapshot = Snapshot.builder()
                .uptimeSeconds(600.0 + poll * Shapes.POLL_SECONDS)
                .buildInfo(poll == 0 ? new Build(story.sdk, null, null, null, null, story.root, true) : null);
        List<ProcessInfo> processes =
                new ArrayList<>(List.of(new ProcessInfo(systemPid(poll), null, 1_000, SYSTEM_SERVER)));
        Map<Integer, BinderStats.Counts> stats =
                new HashMap<>(Map.of(systemPid(poll), new BinderStats.Counts(story.locals(poll), story.proxies(poll))));
        running(poll).forEach(app -> {
            String name = NAMES.get(app);
            processes.add(new ProcessInfo(pid(app, poll), null, 10_000 + app, name));
            stats.put(pid(app, poll), new BinderStats.Counts(story.sent(app, poll), story.held(app, poll)));
            if (due.contains(Cadence.MEMINFO) && suspects.contains(name)) {
                snapshot.objects(
                        pid(app, poll), new ObjectCounts(name, story.sent(app, poll), story.held(app, poll), 2));
            }
        });
        if (due.contains(Cadence.MEMINFO)) {
            snapshot.objects(
                    systemPid(poll),
                    new ObjectCounts(SYSTEM_SERVER, story.locals(poll), story.proxies(poll), story.recipients(poll)));
        }
        if (story.measuresGlobals && due.contains(Cadence.GLOBAL_REFS)) {
            snapshot.globals(systemPid(poll), new GlobalRefs(SYSTEM_SERVER, story.globals(poll), 70));
        }
        if (story.hasCounters()) {
            counters(poll, snapshot);
        }
        registries(poll, due, snapshot);
        boolean listed = story.root
                || story.hasCounters()
                || due.contains(Cadence.MEMINFO)
                || due.contains(Cadence.BINDER_PROXIES);
        return snapshot.processes(listed ? ProcessTable.of(processes) : null)
                .stats(story.root ? new BinderStats(stats, Map.of()) : null)
                .graph(story.root && due.contains(Cadence.BINDER_STATE) ? graph(poll) : null)
                .proxies(story.sdk >= 28 && due.contains(Cadence.BINDER_PROXIES) ? proxies(poll) : null)
                .services(due.contains(Cadence.SERVICES) ? services(poll) : null)
                .build();
    }

    private IntStream running(int poll) {
        return IntStream.range(0, APPS).filter(app -> story.runs(app, poll));
    }

    private int systemPid(int poll) {
        return FIRST_SYSTEM_PID + story.systemLives[poll];
    }

    private int pid(int app, int poll) {
        int life = app == 0 && story.fault == Fault.DEAD_OWNERS ? poll / story.ownerLife : story.lives[app][poll];
        return 1_000 + 10 * life + app;
    }

    private void counters(int poll, Snapshot.Builder snapshot) {
        snapshot.counters(
                systemPid(poll),
                new TraceCounters(null, story.globals(poll), null, story.sdk >= 35 ? story.proxies(poll) : null));
        running(poll).forEach(app -> {
            Integer globals = counter(app, story.appGlobals(app, poll));
            Integer weak =
                    app == 0 ? counter(APPS, story.weakGlobals[poll] + story.of(Fault.APP_WEAK_GLOBALS, poll)) : null;
            if (globals != null || weak != null) {
                snapshot.counters(pid(app, poll), new TraceCounters(null, globals, weak, null));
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

    private void registries(int poll, Set<Cadence> due, Snapshot.Builder snapshot) {
        if (story.sdk >= 28 && due.contains(story.sdk >= 31 ? Cadence.PENDING_INTENTS : Cadence.REGISTRIES)) {
            snapshot.registry(
                    "pending_intents", List.of(RegistryRow.ofPackage(story.pendingIntents(poll), CULPRIT, 10_000)));
        }
        if (due.contains(Cadence.REGISTRIES)) {
            // A fifth of what a healthy app sends are observers.
            snapshot.registry(
                    "content_observers",
                    running(poll)
                            .mapToObj(app -> RegistryRow.ofProcess(
                                    story.sent[app][poll] / 5 + (app == 0 ? story.of(Fault.OBSERVERS, poll) : 0),
                                    null,
                                    null,
                                    pid(app, poll)))
                            .toList());
            snapshot.registry(
                    "netstats_calls",
                    List.of(
                            RegistryRow.ofPackage(1 + story.of(Fault.NETSTATS_SESSIONS, poll), CULPRIT, 10_000),
                            RegistryRow.ofPackage(
                                    (int) (story.netstatsCalls * poll / Shapes.PER_HOUR), NAMES.get(1), 10_001)));
        }
    }

    private BinderGraph graph(int poll) {
        Map<Integer, BinderGraph.Proc> procs = new HashMap<>();
        Map<Integer, Integer> owners = new HashMap<>();
        running(poll).forEach(app -> {
            int first = LEAK_NODES + story.deadLeaked(poll);
            NodeIds nodes = NodeIds.of(IntStream.concat(
                            IntStream.range((app + 1) * 100_000, (app + 1) * 100_000 + story.sent[app][poll]),
                            IntStream.range(first, first + (app == 0 ? story.liveLeaked(poll) : 0)))
                    .toArray());
            int held = story.held(app, poll);
            procs.put(
                    pid(app, poll),
                    new BinderGraph.Proc(nodes, held, Map.of(systemPid(poll), held), NodeIds.NONE, NodeIds.NONE));
            owners.put(pid(app, poll), story.sent(app, poll));
        });
        NodeIds deadRefs = NodeIds.of(IntStream.concat(
                        IntStream.range(2_000_000, 2_000_000 + story.dead[poll]),
                        IntStream.range(LEAK_NODES, LEAK_NODES + story.deadLeaked(poll)))
                .toArray());
        NodeIds served = NodeIds.of(IntStream.range(0, story.locals(poll)).toArray());
        procs.put(systemPid(poll), new BinderGraph.Proc(served, story.proxies(poll), owners, deadRefs, NodeIds.NONE));
        return new BinderGraph(true, deadRefs.size(), procs);
    }

    private ProxyCounts proxies(int poll) {
        Map<Integer, ProxyCounts.Uid> uids = new HashMap<>(
                Map.of(1_000, new ProxyCounts.Uid(story.dead[poll], List.of("android", "com.android.settings"))));
        Map<String, Integer> interfaces = new HashMap<>();
        running(poll).forEach(app -> {
            int count = story.sent(app, poll) + (app == 0 ? story.deadLeaked(poll) : 0);
            uids.put(10_000 + app, new ProxyCounts.Uid(count, List.of(NAMES.get(app))));
            interfaces.put("com.example.IListener" + app, count);
        });
        return new ProxyCounts(uids, story.sdk >= 29 ? interfaces : Map.of(), null);
    }

    private ServiceRecords services(int poll) {
        List<ServiceRecord> records = new ArrayList<>();
        for (int then = Math.max(1, story.start); story.fault == Fault.STUCK_RECORDS && then <= poll; then++) {
            records.addAll(
                    Collections.nCopies(story.leaked[then] - story.leaked[then - 1], destroying(CULPRIT, poll - then)));
        }
        if (poll >= story.stuckFrom) {
            records.add(destroying("com.example.app2", poll - story.stuckFrom));
        }
        return new ServiceRecords(
                records,
                Collections.nCopies(
                        story.connections[poll] + story.of(Fault.REBINDING, poll),
                        new ConnectionRecord("1", SERVICE, CULPRIT, "2", false)),
                Map.of());
    }

    private static ServiceRecord destroying(String app, int polls) {
        return new ServiceRecord(
                ServiceRecord.State.DESTROYING,
                "1",
                app + "/.Work",
                0,
                app,
                1,
                1,
                1_000L * polls * Shapes.POLL_SECONDS);
    }
}
