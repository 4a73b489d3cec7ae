package dev.binderwatch.lab.sim;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import dev.binderwatch.lab.sim.Moment.App;
import dev.binderwatch.lab.sim.ScenarioPhone.Binding;
import dev.binderwatch.lab.sim.ScenarioPhone.Proc;
import dev.binderwatch.lab.sim.ScenarioPhone.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A copy of what a {@link ScenarioPhone} holds, which stays as it is while the scenario goes on. */
record ScenarioState(
        Spec spec,
        double uptime,
        App system,
        List<App> apps,
        Map<String, Integer> packages,
        Map<Integer, Registered> registered,
        Map<Table, Traced> tables,
        List<Proxy> proxies,
        List<Service> services,
        List<Stuck> stuck)
        implements PhoneState {

    /** What one process has linked and registered. */
    record Registered(int deathRecipients, Multiset<Leak> entries) {}

    static ScenarioState of(ScenarioPhone phone, Moment clock) {
        Multiset<Proc> served = HashMultiset.create();
        Multiset<Proc> held = HashMultiset.create();
        for (Proxy proxy : phone.proxies) {
            served.add(proxy.owner);
            held.add(proxy.holder);
        }
        Map<String, App> apps = new LinkedHashMap<>();
        Map<Integer, Registered> registered = new HashMap<>();
        Map<Table, Traced> tables = new HashMap<>();
        phone.running.forEach((name, process) -> {
            tables.put(new Table(process.pid, Table.GLOBALS), process.traced);
            apps.put(
                    name,
                    new App(
                            process.pid,
                            process.uid,
                            name.equals(ScenarioPhone.SYSTEM) ? "system" : name,
                            served.count(process),
                            held.count(process) + process.stale));
            registered.put(
                    process.pid, new Registered(process.deathRecipients, ImmutableMultiset.copyOf(process.registered)));
        });
        App system = requireNonNull(apps.get(ScenarioPhone.SYSTEM), "system_server was killed without a reboot");
        List<Service> services = services(phone.bindings, apps, system);
        apps.remove(ScenarioPhone.SYSTEM);
        Map<String, Integer> packages = new LinkedHashMap<>(phone.uids);
        packages.remove(ScenarioPhone.SYSTEM);
        return new ScenarioState(
                clock.spec(),
                clock.uptime(),
                system,
                List.copyOf(apps.values()),
                packages,
                registered,
                tables,
                List.copyOf(phone.proxies),
                services,
                phone.destroying.stream().map(ScenarioState::stuck).toList());
    }

    /** A service runs in the process of its package, or else in system_server, which always has one of its own. */
    private static List<Service> services(List<Binding> bindings, Map<String, App> running, App system) {
        Map<String, List<Connection>> byComponent = new LinkedHashMap<>(Map.of("android/.KeepAliveService", List.of()));
        for (Binding binding : bindings) {
            byComponent
                    .computeIfAbsent(binding.component(), unused -> new ArrayList<>())
                    .add(new Connection(
                            Integer.toHexString(binding.hash()), requireNonNull(running.get(binding.process().name))));
        }
        List<Service> services = new ArrayList<>();
        byComponent.forEach((component, connections) -> services.add(new Service(
                Moment.hash(component.hashCode()),
                component,
                running.getOrDefault(component.substring(0, component.indexOf('/')), system),
                connections)));
        return services;
    }

    private static Stuck stuck(Binding record) {
        Proc host = record.process();
        return new Stuck(
                Integer.toHexString(record.hash()),
                record.component(),
                new App(host.pid, host.uid, host.name, 0, 0),
                false,
                1);
    }

    @Override
    public int localBinders(App process) {
        return process.served() + (process.equals(system) ? stuck.size() : 0);
    }

    @Override
    public int deathRecipients(App process) {
        return requireNonNull(registered.get(process.pid())).deathRecipients();
    }

    @Override
    public Map<Integer, Integer> proxiesByUid() {
        return inSystemServer(proxy -> proxy.owner.uid);
    }

    @Override
    public Map<String, Integer> proxiesByInterface() {
        return inSystemServer(proxy -> proxy.descriptor);
    }

    private <K> Map<K, Integer> inSystemServer(Function<Proxy, K> key) {
        return proxies.stream()
                .filter(proxy -> proxy.holder.pid == system.pid())
                .collect(Collectors.toMap(key, proxy -> 1, Integer::sum, TreeMap::new));
    }

    @Override
    public List<Node> nodes() {
        return proxies.stream()
                .map(proxy -> new Node(
                        proxy.node,
                        registered.containsKey(proxy.owner.pid) ? proxy.owner.pid : 0,
                        List.of(proxy.holder.pid)))
                .toList();
    }

    @Override
    public int entries(Leak registry, App app, int usual) {
        return registry != Leak.PENDING_INTENTS
                ? requireNonNull(registered.get(app.pid())).entries().count(registry)
                : (int) proxies.stream()
                        .filter(proxy ->
                                proxy.holder.pid == app.pid() && proxy.descriptor.equals(ScenarioPhone.INTENT_SENDER))
                        .count();
    }
}
