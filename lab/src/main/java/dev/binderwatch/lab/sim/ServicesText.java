package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import java.time.Duration;
import java.util.List;

/** A simulated phone's {@code dumpsys activity services}. */
public final class ServicesText {
    private final Moment now;
    private final StringBuilder text =
            new StringBuilder("ACTIVITY MANAGER SERVICES (dumpsys activity services)\n  User 0 active services:\n");
    private final StringBuilder bindings = new StringBuilder();

    private ServicesText(Moment now) {
        this.now = now;
    }

    /** The dump of a phone with this many stuck records. */
    public static String withStuckRecords(int count) {
        return of(new Moment(
                Spec.of(27, Spec.Root.NONE, Leak.STUCK_RECORDS, 2_500),
                100_000,
                900,
                7_000,
                Leak.STUCK_RECORDS.app,
                count,
                count * 3_600.0 / 2_500,
                0,
                0));
    }

    static String of(Moment now) {
        ServicesText dump = new ServicesText(now);
        List<App> apps = now.apps();
        App culprit = apps.get(apps.size() - 1);
        for (int i = 0; i < now.spec().apps(); i++) {
            // One service in ten is started anew every few minutes.
            long start = i % 10 == 9 ? now.tick() / 8 : 0;
            dump.active(
                    apps.get(i),
                    apps.get(i).name() + "/.MainService",
                    hash(i + start * 1_000),
                    apps.get((i + 1) % apps.size()),
                    i == 1 ? 1 + now.extraBindings() : 1);
        }
        if (now.spec().leak() == Leak.REBINDING) {
            dump.active(apps.get(2), Leak.REBINDING.component(), hash(-1), culprit, 1 + Math.min(now.leaked(), 2_998));
        }
        dump.text.append(now.of(Leak.STUCK_RECORDS) > 0 ? "\n  Destroying services:\n" : "");
        for (int i = 0; i < now.of(Leak.STUCK_RECORDS); i++) {
            dump.destroying(culprit, i);
        }
        return dump.text
                .append("\n  Connection bindings to services:\n")
                .append(dump.bindings)
                .toString();
    }

    private static String hash(long seed) {
        return Integer.toHexString(Moment.noise(seed, 3, 1 << 28));
    }

    private static String process(App app) {
        return "ProcessRecord{" + hash(app.pid()) + " " + app.pid() + ":" + app.name() + "/"
                + (app.uid() < 10_000 ? "" + app.uid() : "u0a" + (app.uid() - 10_000)) + "}";
    }

    private void head(String prefix, String hash, String component, App host, boolean running, String age) {
        String pkg = component.substring(0, component.indexOf('/'));
        text.append("  * " + prefix + "ServiceRecord{" + hash + " u0 " + component + "}\n    intent={cmp=" + component
                + "}\n    packageName=" + pkg + "\n    processName=" + host.name() + "\n    baseDir=/data/app/" + pkg
                + "-1/base.apk\n    dataDir=/data/user/0/" + pkg + "\n    app=" + (running ? process(host) : "null")
                + "\n    createTime=" + age + " startingBgTimeout=--\n    lastActivity=" + age + " restartTime=" + age
                + " createdFromFg=true\n");
    }

    private void active(App host, String component, String hash, App client, int binds) {
        head("", hash, component, host, true, age(now.uptime()));
        String connection = hash(client.pid() + 7L);
        StringBuilder rows = new StringBuilder();
        for (int i = 0; i < binds; i++) {
            String record = "ConnectionRecord{" + hash(hash.hashCode() * 10_000L + i) + " u0 CR " + component + ":@"
                    + connection + (now.spec().sdk() >= 34 ? " flags=0x1}" : "}");
            rows.append("          ").append(record).append('\n');
            bindings.append("  * " + record + "\n    binding=AppBindRecord{" + hash + " " + component + ":"
                    + client.name() + "}\n    conn=android.os.BinderProxy@" + connection + " flags=0x1\n");
        }
        text.append("    Bindings:\n    * IntentBindRecord{" + hash + " CREATE}:\n      intent={cmp=" + component
                + "}\n      requested=true received=true hasBound=true doRebind=false\n      * Client AppBindRecord{"
                + hash + " " + process(client) + "}\n        Per-process Connections:\n" + rows
                + "    All Connections:\n" + rows + "\n");
    }

    /** One in twenty has lost its process; the others wait for a completion. */
    private void destroying(App host, int index) {
        String age = age(Math.max(
                0, now.leakingSeconds() - (index + 1) * 3_600 / now.spec().perHour()));
        boolean running = index % 20 != 19;
        head("Destroy ", hash(1_000_000L + index), Leak.STUCK_RECORDS.component(), host, running, age);
        text.append(running ? "    executeNesting=4 executeFg=true executingStart=" + age + "\n" : "")
                .append("    destroying=true destroyTime=" + age + "\n");
    }

    private static String age(double seconds) {
        Duration age = Duration.ofMillis((long) (seconds * 1_000));
        return "-" + (age.toDays() > 0 ? age.toDays() + "d" : "") + (age.toHours() > 0 ? age.toHoursPart() + "h" : "")
                + (age.toMinutes() > 0 ? age.toMinutesPart() + "m" : "") + age.toSecondsPart() + "s"
                + age.toMillisPart() + "ms";
    }
}
