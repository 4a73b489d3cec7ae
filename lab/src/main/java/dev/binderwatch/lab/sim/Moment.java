package dev.binderwatch.lab.sim;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/**
 * A phone whose leak grows with the clock, at one instant.
 *
 * @param leaked objects leaked since system_server or the app last started
 * @param leakingSeconds for how long
 * @param life counts those starts, so that node ids are never reused
 */
record Moment(
        Spec spec,
        double uptime,
        int systemPid,
        int culpritPid,
        String culpritName,
        int leaked,
        double leakingSeconds,
        int life,
        int extraBindings)
        implements PhoneState {
    static final int SYSTEM_NODES = 260;
    static final int ZYGOTE = 600;
    static final int WEAK_GLOBALS = 70;
    static final double OWNER_LIFE_SECONDS = 600;

    private static final List<String> STOCK = List.of(
            "com.android.systemui",
            "com.android.launcher3",
            "com.android.phone",
            "com.android.settings",
            "com.android.providers.media",
            "com.android.inputmethod.latin",
            "com.android.nfc",
            "com.android.camera2");

    /** An app, with the objects of its own that system_server holds, and those of system_server that it holds. */
    record App(int pid, int uid, String name, int served, int held) {}

    /** Noise that depends only on its arguments. */
    static int noise(long one, long other, int bound) {
        return new SplittableRandom(one * 1_000_003 + other).nextInt(bound);
    }

    static String hash(long seed) {
        return Integer.toHexString(noise(seed, 3, 1 << 28));
    }

    @Override
    public App system() {
        return new App(systemPid, 1_000, "system", SYSTEM_NODES + handedOut(), systemProxies());
    }

    @Override
    public List<App> apps() {
        List<App> apps = new ArrayList<>();
        for (int i = 0; i < spec.apps(); i++) {
            String name = i < STOCK.size() ? STOCK.get(i) : "com.example.app" + i;
            // SystemUI's listeners stay pinned until system_server collects its garbage, every 20 minutes.
            int garbage = i == 0 ? (int) (uptime % 1_200 / 15) : 0;
            int base = i < 3 ? 130 - 35 * i : 3 + i % 7;
            apps.add(new App(
                    1_000 + i * 17,
                    10_000 + i + (i >= 90 ? 10 : 0),
                    name,
                    base + garbage + noise(i, (tick() + i) / 5, 4),
                    8 + base / 2 + noise(i, (tick() + 2L * i) / 9, 3)));
        }
        for (int i = 0; i < spec.churn(); i++) {
            long serial = tick() * spec.churn() + i;
            apps.add(new App(
                    10_000 + (int) (serial % 9_000),
                    10_500,
                    "com.example.job:task" + serial,
                    2 + noise(serial, 1, 30),
                    6));
        }
        apps.add(new App(culpritPid, spec.leak().uid, culpritName, 12 + liveLeaked(), 9 + handedOut()));
        return apps;
    }

    @Override
    public Map<String, Integer> packages() {
        Map<String, Integer> uids = new LinkedHashMap<>();
        apps().forEach(app -> uids.put(SystemText.packageOf(app), app.uid()));
        return uids;
    }

    @Override
    public int localBinders(App process) {
        return process.pid() == systemPid ? systemLocalBinders() : process.served();
    }

    @Override
    public int deathRecipients(App process) {
        return process.pid() == systemPid ? systemDeathRecipients() : 2;
    }

    @Override
    public Map<Integer, Integer> proxiesByUid() {
        Map<Integer, Integer> counts = new TreeMap<>();
        apps().forEach(app ->
                counts.merge(app.uid(), app.served() + (app.pid() == culpritPid ? deadLeaked() : 0), Integer::sum));
        return counts;
    }

    @Override
    public Map<String, Integer> proxiesByInterface() {
        int leakedProxies = liveLeaked() + deadLeaked();
        int rest = systemProxies() - leakedProxies;
        Map<String, Integer> counts = new TreeMap<>(Map.of(
                "",
                rest / 2,
                "android.database.IContentObserver",
                rest / 3,
                "android.app.IApplicationThread",
                rest - rest / 2 - rest / 3));
        if (leakedProxies > 0) {
            counts.merge(spec.leak().descriptor, leakedProxies, Integer::sum);
        }
        return counts;
    }

    @Override
    public Map<Table, Traced> tables() {
        return LeakRecords.tables(this);
    }

    @Override
    public List<Node> nodes() {
        return LeakRecords.nodes(this);
    }

    @Override
    public List<Service> services() {
        return LeakRecords.services(this);
    }

    @Override
    public List<Stuck> stuck() {
        return LeakRecords.stuck(this);
    }

    @Override
    public int entries(Leak registry, App app, int usual) {
        return app.pid() == culpritPid ? 1 + of(registry) : usual;
    }

    int of(Leak leak) {
        return spec.leak() == leak ? leaked : 0;
    }

    /** The leaked objects whose owner still runs. */
    int liveLeaked() {
        return callbacks() + of(Leak.CYCLE) + of(Leak.DEAD_OWNERS) - deadLeaked();
    }

    /** The leaked objects that the app has handed to system_server. */
    int callbacks() {
        return of(Leak.LISTENERS) + of(Leak.OBSERVERS) + of(Leak.RECEIVERS);
    }

    /** The leaked Binders of system_server that have left it, and so have a node in the kernel. */
    int handedOut() {
        return of(Leak.CYCLE) + of(Leak.PENDING_INTENTS) + of(Leak.NETSTATS);
    }

    int globals(App app) {
        return 500 + app.served() + (app.pid() == culpritPid ? of(Leak.NATIVE_GLOBALS) : 0);
    }

    int weakGlobals(App app) {
        return WEAK_GLOBALS + (app.pid() == culpritPid ? of(Leak.WEAK_GLOBALS) : 0);
    }

    int deadLeaked() {
        return Math.min(of(Leak.DEAD_OWNERS), (int)
                (Math.floor(leakingSeconds / OWNER_LIFE_SECONDS) * OWNER_LIFE_SECONDS * spec.perHour() / 3_600));
    }

    int systemProxies() {
        return apps().stream().mapToInt(App::served).sum() + deadLeaked();
    }

    int systemLocalBinders() {
        return SYSTEM_NODES + of(Leak.STUCK_RECORDS) + handedOut();
    }

    int systemDeathRecipients() {
        return 320 + noise(7, tick() / 4, 12) + of(Leak.RELINKING) + of(Leak.LISTENERS) + of(Leak.OBSERVERS);
    }

    int systemGlobals() {
        return 700
                + systemLocalBinders()
                + systemDeathRecipients()
                - weakRecipients()
                + (spec.sdk() < 28 ? systemProxies() : 0);
    }

    int systemWeakGlobals() {
        return WEAK_GLOBALS + weakRecipients();
    }

    private int weakRecipients() {
        return spec.sdk() >= 35 ? systemDeathRecipients() : 0;
    }
}
