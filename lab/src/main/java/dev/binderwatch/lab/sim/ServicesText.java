package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import dev.binderwatch.lab.sim.PhoneState.Connection;
import dev.binderwatch.lab.sim.PhoneState.Service;
import dev.binderwatch.lab.sim.PhoneState.Stuck;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A simulated phone's {@code dumpsys activity services}. */
public final class ServicesText {
    private final PhoneState now;
    private final StringBuilder text =
            new StringBuilder("ACTIVITY MANAGER SERVICES (dumpsys activity services)\n  User 0 active services:\n");
    private final StringBuilder bindings = new StringBuilder();

    private ServicesText(PhoneState now) {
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

    static String of(PhoneState now) {
        ServicesText dump = new ServicesText(now);
        now.services().forEach(dump::active);
        List<Stuck> stuck = now.stuck();
        dump.text.append(stuck.isEmpty() ? "" : "\n  Destroying services:\n");
        stuck.forEach(dump::destroying);
        return dump.text
                .append("\n  Connection bindings to services:\n")
                .append(dump.bindings)
                .toString();
    }

    private static String process(App app) {
        return "ProcessRecord{" + Moment.hash(app.pid()) + " " + app.pid() + ":" + app.name() + "/"
                + (app.uid() < 10_000 ? "" + app.uid() : "u0a" + (app.uid() - 10_000)) + "}";
    }

    private void head(String prefix, String hash, String component, App host, boolean running, String age) {
        int sdk = now.spec().sdk();
        String pkg = component.substring(0, component.indexOf('/'));
        text.append("  * " + prefix + "ServiceRecord{" + hash + " u0 " + component + (sdk >= 35 ? " c:" + pkg : "")
                + "}\n    intent={cmp=" + component + "}\n    packageName=" + pkg + "\n    processName=" + host.name()
                + (sdk >= 35 ? "\n    targetSdkVersion=" + sdk : "") + "\n    baseDir=/data/app/" + pkg
                + "-1/base.apk\n    dataDir=/data/user/0/" + pkg + "\n    app=" + (running ? process(host) : "null")
                + "\n" + foregroundRules(sdk, pkg, host.uid()).indent(4) + "    createTime=" + age
                + " startingBgTimeout=--\n    lastActivity=" + age + " restartTime=" + (prefix.isEmpty() ? age : "--")
                + " createdFromFg=true\n");
    }

    /** Whether the service may run in the foreground: nothing that we read, but most of a record from Android 15. */
    private static String foregroundRules(int sdk, String caller, int uid) {
        String callingPackage = "recentCallingPackage=" + caller + "\n";
        String calling = callingPackage + "recentCallingUid=" + uid + "\n";
        String starts = "startForegroundCount=0\ninfoAllowStartForeground=null\n";
        String whileInUse = "allowWhileInUsePermissionInFgs=false\n";
        String jobs = "allowUiJobScheduling=false\n";
        if (sdk < 31) {
            return sdk < 30 ? "" : whileInUse + callingPackage;
        }
        if (sdk < 35) {
            return (sdk < 34 ? whileInUse : denied("mAllowWhileInUsePermissionInFgs", "Reason") + jobs) + calling
                    + "allowStartForeground=" + (sdk < 33 ? "-1\n" : "DENIED\n") + starts;
        }
        String[] routes = {"_noBinding", "_inBindService", "_byBindings"};
        return "useNewWiuLogic_forCapabilities()=false\nuseNewWiuLogic_forStart()=false\nuseNewBfslLogic()=false\n"
                + denied("mAllowWiu", routes)
                + denied("getFgsAllowWiu", "_legacy", "_new", "_forStart", "_forCapabilities") + jobs + calling
                + denied("mAllowStart", routes) + denied("getFgsAllowStart", "_legacy", "_new", "") + starts;
    }

    private static String denied(String field, String... suffixes) {
        return Stream.of(suffixes).map(suffix -> field + suffix + "=DENIED\n").collect(Collectors.joining());
    }

    private void active(Service service) {
        String hash = service.hash();
        head("", hash, service.component(), service.host(), true, age(now.uptime()));
        if (!service.connections().isEmpty()) {
            text.append("    Bindings:\n    * IntentBindRecord{" + hash + " CREATE}:\n      intent={cmp="
                    + service.component() + "}\n      binder=android.os.BinderProxy@" + hash
                    + "\n      requested=true received=true hasBound=true doRebind=false\n");
            Map<App, StringBuilder> byClient = new LinkedHashMap<>();
            service.connections()
                    .forEach(connection -> byClient.computeIfAbsent(connection.client(), unused -> new StringBuilder())
                            .append(connection(service, connection))
                            .append('\n'));
            byClient.forEach((client, rows) -> text.append("      * Client AppBindRecord{" + hash + " "
                    + process(client) + "}\n        Per-process Connections:\n"
                    + rows.toString().indent(10)));
            text.append("    All Connections:\n"
                    + String.join("", byClient.values()).indent(6));
        }
        text.append('\n');
    }

    /** Also adds it to the list of all bindings. Each client binds with one connection object. */
    private String connection(Service service, Connection connection) {
        String proxy = Moment.hash(connection.client().pid() + 7L);
        String record = "ConnectionRecord{" + connection.hash() + " u0 CR " + service.component() + ":@" + proxy
                + (now.spec().sdk() >= 34 ? " flags=0x1}" : "}");
        bindings.append("  * " + record + "\n    binding=AppBindRecord{" + service.hash() + " " + service.component()
                + ":" + connection.client().name() + "}\n    conn=android.os.BinderProxy@" + proxy + " flags=0x1\n");
        bindings.append(now.spec().sdk() >= 37 ? "    ongoingCalls=false\n" : "");
        return record;
    }

    private void destroying(Stuck record) {
        String age = age(record.seconds());
        head("Destroy ", record.hash(), record.component(), record.host(), record.hasProcess(), age);
        text.append(record.hasProcess() ? "    executeNesting=4 executeFg=true executingStart=" + age + "\n" : "")
                .append("    destroying=true destroyTime=" + age + "\n");
    }

    private static String age(double seconds) {
        Duration age = Duration.ofMillis((long) (seconds * 1_000));
        if (age.isZero()) {
            return "0";
        }
        return "-" + (age.toDays() > 0 ? age.toDays() + "d" : "") + (age.toHours() > 0 ? age.toHoursPart() + "h" : "")
                + (age.toMinutes() > 0 ? age.toMinutesPart() + "m" : "")
                + (age.toSeconds() > 0 ? age.toSecondsPart() + "s" : "")
                + age.toMillisPart() + "ms";
    }
}
