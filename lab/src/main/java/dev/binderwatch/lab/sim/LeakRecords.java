package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import dev.binderwatch.lab.sim.PhoneState.Connection;
import dev.binderwatch.lab.sim.PhoneState.Node;
import dev.binderwatch.lab.sim.PhoneState.Service;
import dev.binderwatch.lab.sim.PhoneState.Stuck;
import dev.binderwatch.lab.sim.PhoneState.Table;
import dev.binderwatch.lab.sim.PhoneState.Traced;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes up the nodes, records and trace counters that the counts of a {@link Moment} stand for. Each keeps its id while it lives. */
final class LeakRecords {
    private static final int BUSY_APPS = 3;

    private LeakRecords() {}

    static List<Node> nodes(Moment now) {
        int leakBase = 100_000_000 + now.life() % 5_000 * 200_000;
        int cycleBase = leakBase + 100_000;
        List<Integer> system = List.of(now.systemPid());
        List<App> apps = now.apps();
        List<Node> nodes = new ArrayList<>();
        IntStream.range(0, now.deadLeaked()).forEach(i -> nodes.add(new Node(leakBase + i, 0, system)));
        for (App app : apps) {
            int own = app.served() - (app.pid() == now.culpritPid() ? now.liveLeaked() : 0);
            for (int i = 0; i < app.served(); i++) {
                nodes.add(new Node(
                        i < own ? app.pid() * 1_000 + i : leakBase + now.deadLeaked() + i - own, app.pid(), system));
            }
        }
        List<List<Integer>> holders = Stream.<List<Integer>>generate(ArrayList::new)
                .limit(Moment.SYSTEM_NODES)
                .toList();
        for (App app : apps) {
            int held = app.held() - (app.pid() == now.culpritPid() ? now.handedOut() : 0);
            holders.subList(0, held).forEach(pids -> pids.add(app.pid()));
        }
        IntStream.range(0, holders.size()).forEach(i -> nodes.add(new Node(i + 1, now.systemPid(), holders.get(i))));
        IntStream.range(0, now.handedOut())
                .forEach(i -> nodes.add(new Node(cycleBase + i, now.systemPid(), List.of(now.culpritPid()))));
        return nodes;
    }

    static List<Service> services(Moment now) {
        List<App> apps = now.apps();
        List<Service> services = new ArrayList<>();
        for (int i = 0; i < now.spec().apps(); i++) {
            // One service in ten is started anew every few minutes.
            long start = i % 10 == 9 ? now.tick() / 8 : 0;
            services.add(bound(
                    Moment.hash(i + start * 1_000),
                    apps.get(i).name() + "/.MainService",
                    apps.get(i),
                    apps.get((i + 1) % apps.size()),
                    i == 1 ? 1 + now.extraBindings() : 1));
        }
        if (now.spec().leak() == Leak.REBINDING) {
            services.add(bound(
                    Moment.hash(-1),
                    Leak.REBINDING.component(),
                    apps.get(2),
                    culprit(now),
                    1 + Math.min(now.leaked(), 2_998)));
        }
        return services;
    }

    private static Service bound(String hash, String component, App host, App client, int binds) {
        return new Service(
                hash,
                component,
                host,
                IntStream.range(0, binds)
                        .mapToObj(i -> new Connection(Moment.hash(hash.hashCode() * 10_000L + i), client))
                        .toList());
    }

    /** One in twenty has no process, as on real devices; the others wait for a completion. */
    static List<Stuck> stuck(Moment now) {
        App host = culprit(now);
        return IntStream.range(0, now.of(Leak.STUCK_RECORDS))
                .mapToObj(i -> new Stuck(
                        Moment.hash(1_000_000L + i),
                        Leak.STUCK_RECORDS.component(),
                        host,
                        i % 20 != 19,
                        Math.max(
                                0,
                                now.leakingSeconds()
                                        - (i + 1) * 3_600 / now.spec().perHour())))
                .toList();
    }

    private static App culprit(Moment now) {
        return now.process(now.culpritPid()).orElseThrow();
    }

    static Map<Table, Traced> tables(Moment now) {
        Map<Table, Traced> tables = new HashMap<>();
        long busy = (long) now.uptime();
        tables.put(new Table(now.systemPid(), Table.GLOBALS), new Traced(busy * 20, now.systemGlobals()));
        tables.put(new Table(now.systemPid(), Table.WEAK_GLOBALS), new Traced(busy / 4, now.systemWeakGlobals()));
        tables.put(new Table(now.systemPid(), Table.PROXIES), new Traced(busy * 20, now.systemProxies()));
        int index = 0;
        for (App app : now.apps()) {
            int globals = now.globals(app);
            tables.put(
                    new Table(app.pid(), Table.GLOBALS),
                    app.pid() == now.culpritPid()
                            ? idle(globals)
                            : new Traced(index++ < BUSY_APPS ? busy : busy / 200, globals));
            tables.put(new Table(app.pid(), Table.WEAK_GLOBALS), idle(now.weakGlobals(app)));
        }
        return tables;
    }

    /** A table that only ever gains. */
    private static Traced idle(int entries) {
        return new Traced(entries, entries - entries % Traced.CHANGES_PER_COUNTER);
    }
}
