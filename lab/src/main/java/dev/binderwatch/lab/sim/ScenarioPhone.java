package dev.binderwatch.lab.sim;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Multiset;
import dev.binderwatch.lab.sim.PhoneState.Traced;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.apiguardian.api.API;

/**
 * Lets a scenario drive a {@link SimulatedDevice} object by object. As on Android, a proxy that is released stays, and pins its
 * Binder, until its holder collects garbage, which {@code dumpsys meminfo} forces. That meminfo still counts some of the
 * proxies that it freed.
 */
@API(status = API.Status.INTERNAL)
public final class ScenarioPhone {
    public static final String SYSTEM = "system_server";
    static final String INTENT_SENDER = "android.content.IIntentSender";
    private static final int GLOBALS_AT_START = 500;
    private static final int FIRST_APP_UID = 10_100;

    private final SimulatedDevice device;
    final Map<String, Integer> uids = new LinkedHashMap<>(Map.of(SYSTEM, 1_000));
    final Map<String, Proc> running = new LinkedHashMap<>();
    final Set<Proxy> proxies = new LinkedHashSet<>();
    final List<Binding> bindings = new ArrayList<>();
    final List<Binding> destroying = new ArrayList<>();
    private final TracingResponder tracing = new TracingResponder();
    private final SplittableRandom finalizer = new SplittableRandom(1);
    private int nextId = 1_000;

    /** One life of a process. */
    static final class Proc {
        final String name;
        final int pid;
        final int uid;

        int deathRecipients;

        /** The freed proxies that the meminfo under way still counts. */
        int stale;

        Traced traced = new Traced(0, 0);
        private int globals = GLOBALS_AT_START;
        final Multiset<Leak> registered = EnumMultiset.create(Leak.class);

        Proc(String name, int pid, int uid) {
            this.name = name;
            this.pid = pid;
            this.uid = uid;
        }

        /** Adds or deletes one JNI global reference. */
        void changeGlobals(int by) {
            globals += by;
            long changes = traced.changes() + 1;
            traced = new Traced(changes, changes % Traced.CHANGES_PER_COUNTER == 0 ? globals : traced.value());
        }
    }

    /** A proxy in one process to a Binder of another. */
    public static final class Proxy {
        final int node;
        final Proc holder;
        final Proc owner;
        final String descriptor;
        boolean garbage;
        boolean outlivesOwner;

        /** The proxies that its Binder holds, which are garbage once it is gone. */
        final List<Proxy> kept = new ArrayList<>();

        Proxy(int node, Proc holder, Proc owner, String descriptor) {
            this.node = node;
            this.holder = holder;
            this.owner = owner;
            this.descriptor = descriptor;
        }
    }

    /** A record in ActivityManager: a client's connection to a service, or a process's own service that is stuck. */
    record Binding(int hash, Proc process, String component) {}

    public ScenarioPhone(int sdk, Spec.Root root) {
        device = new SimulatedDevice(new Spec(sdk, root, Leak.NONE, 0, 0, 0), Phone.fastClock(1));
        device.phone().drive(this::state, this::collectGarbageOf);
        device.answer(tracing);
        start(SYSTEM);
    }

    private synchronized PhoneState state() {
        PhoneState state = ScenarioState.of(this, device.phone().now());
        running.values().forEach(process -> process.stale = 0);
        return state;
    }

    public TracingResponder tracing() {
        return tracing;
    }

    public SimulatedDevice device() {
        return device;
    }

    /** Starts a process unless it runs. Its uid stays the same in every life. */
    public synchronized void start(String name) {
        process(name);
    }

    private Proc process(String name) {
        int uid = uids.computeIfAbsent(name, unused -> FIRST_APP_UID + uids.size());
        return running.computeIfAbsent(name, unused -> new Proc(name, nextId++, uid));
    }

    public synchronized boolean runs(String name) {
        return running.containsKey(name);
    }

    /** Its proxies and connections go with it, and others drop their proxies of it unless they {@link #keep} them. */
    public synchronized void kill(String name) {
        Proc dead = running.remove(name);
        if (dead != null) {
            tracing.died(name);
            drop(proxy -> proxy.holder.equals(dead));
            proxies.forEach(proxy -> proxy.garbage |= proxy.owner.equals(dead) && !proxy.outlivesOwner);
            bindings.removeIf(binding -> binding.process.equals(dead));
        }
    }

    public synchronized void reboot() {
        List.copyOf(running.keySet()).forEach(this::kill);
        destroying.clear();
        device.phone().reboot();
        start(SYSTEM);
    }

    /** {@code owner} sends a new Binder to {@code holder}. Either is started if need be. */
    public synchronized Proxy send(String owner, String holder, String descriptor) {
        Proxy proxy = new Proxy(nextId++, process(holder), process(owner), descriptor);
        proxies.add(proxy);
        proxy.owner.changeGlobals(1);
        return proxy;
    }

    /** The holder will not drop this proxy when its owner dies. */
    public synchronized void keep(Proxy proxy) {
        proxy.outlivesOwner = true;
    }

    public synchronized void release(Proxy proxy) {
        proxy.garbage = true;
    }

    /** The Binder behind {@code outer} holds {@code inner}, so each hop of such a chain needs a collection of its own. */
    public synchronized void chain(Proxy outer, Proxy inner) {
        outer.kept.add(inner);
    }

    public synchronized void bind(String client, String component) {
        bindings.add(new Binding(nextId++, process(client), component));
    }

    /** Adds an entry to the registry that this leak fills, such as {@link Leak#ALARMS}. It goes with the process. */
    public synchronized void register(String process, Leak registry) {
        process(process).registered.add(registry);
    }

    /** ActivityManager lists the new PendingIntent until the app has released this proxy and collected its garbage. */
    public Proxy pendingIntent(String app) {
        return send(SYSTEM, app, INTENT_SENDER);
    }

    public synchronized void linkToDeath(String process) {
        process(process).deathRecipients++;
        newGlobalRef(process);
    }

    /** As native code does, which only the trace counters show. */
    public synchronized void newGlobalRef(String process) {
        process(process).changeGlobals(1);
    }

    /** Stops a service of the process, which never reports that it is done. */
    public synchronized void stickService(String process, String component) {
        destroying.add(new Binding(nextId++, process(process), component));
        newGlobalRef(SYSTEM);
    }

    /** A collection that the runtime makes by itself, or that meminfo forces. */
    public synchronized void collectGarbage(String process) {
        drop(proxy -> proxy.garbage && proxy.holder.name.equals(process));
    }

    /** Each Binder that loses its proxy gives up the global reference that pinned it. */
    private void drop(Predicate<Proxy> gone) {
        for (Proxy proxy : proxies.stream().filter(gone).toList()) {
            proxies.remove(proxy);
            proxy.owner.changeGlobals(-1);
            proxy.kept.forEach(this::release);
        }
    }

    /** On Android 13's ART, from a fifth to two thirds of the freed proxies were still counted. */
    private synchronized void collectGarbageOf(int pid) {
        running.values().stream().filter(process -> process.pid == pid).forEach(process -> {
            int before = proxies.size();
            collectGarbage(process.name);
            process.stale = (int) Math.ceil((before - proxies.size()) * finalizer.nextDouble(0.2, 0.7));
        });
    }
}
