package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A simulated phone's smaller dumps. */
final class SystemText {
    private static final List<String> SERVICES = List.of(
            "activity",
            "alarm",
            "audio",
            "bluetooth_manager",
            "connectivity",
            "dropbox",
            "location",
            "meminfo",
            "package",
            "power",
            "window");

    private SystemText() {}

    static String properties(Spec spec) {
        return "[ro.binderwatch.simulated]: [1]\n[ro.build.fingerprint]: [binderwatch/simulated:" + spec.release()
                + "/userdebug]\n[ro.build.type]: [userdebug]\n[ro.build.version.release]: [" + spec.release()
                + "]\n[ro.build.version.sdk]: [" + spec.sdk()
                + "]\n[ro.debuggable]: [1]\n[ro.product.model]: [Simulated phone]\n";
    }

    /** A real phone has about five processes for each one that uses Binder, most of them kernel threads. */
    static String processes(PhoneState now, boolean toolbox) {
        List<App> all = new ArrayList<>(List.of(
                new App(1, 0, "init", 0, 0),
                new App(Moment.ZYGOTE, 0, "zygote64", 0, 0),
                new App(now.system().pid(), 1_000, "system_server", 0, 0)));
        IntStream.range(0, now.spec().apps() * 5)
                .forEach(i -> all.add(new App(3 + i, 0, "[kworker/" + i % 8 + ":" + i / 8 + "]", 0, 0)));
        all.addAll(now.apps());
        StringBuilder text = new StringBuilder(
                toolbox
                        ? "USER     PID   PPID  VSIZE  RSS     WCHAN    PC         NAME\n"
                        : "  PID  PPID   UID NAME\n");
        for (App app : all) {
            int parent = app.pid() > Moment.ZYGOTE
                    ? Moment.ZYGOTE
                    : app.name().startsWith("[") ? 2 : Math.min(1, app.pid() - 1);
            String user = app.uid() >= 10_000 ? "u0_a" + (app.uid() - 10_000) : app.uid() == 0 ? "root" : "system";
            text.append(
                            toolbox
                                    ? user + "   " + app.pid() + "   " + parent + "   512000 30000 ffffffff 00000000 S "
                                    : pad(app.pid()) + " " + pad(parent) + " " + pad(app.uid()) + " ")
                    .append(app.name())
                    .append('\n');
        }
        return text.toString();
    }

    private static String pad(int number) {
        String digits = Integer.toString(number);
        return " ".repeat(Math.max(0, 5 - digits.length())) + digits;
    }

    static String packageOf(App app) {
        return app.name().replaceFirst(":task.*", "");
    }

    /** {@code version} gives the words between a package and its uid. */
    static String packages(PhoneState now, UnaryOperator<String> version) {
        return now.packages().entrySet().stream()
                .map(app -> "package:" + app.getKey() + version.apply(app.getKey()) + " uid:" + app.getValue() + "\n")
                .collect(Collectors.joining());
    }

    static String serviceList(PhoneState now) {
        List<String> names = new ArrayList<>(SERVICES);
        IntStream.range(0, now.spec().apps() * 2).forEach(i -> names.add("vendor.example.service" + i));
        if (now.tick() / 20 % 3 == 1) {
            names.add("apexservice"); // lazy
        }
        return "Found " + names.size() + " services:\n"
                + IntStream.range(0, names.size())
                        .mapToObj(i -> i + "\t" + names.get(i) + ": [android.os.IService" + i + "]\n")
                        .collect(Collectors.joining());
    }

    static String histogram(PhoneState now, String indent) {
        Map<String, Integer> rows = now.proxiesByInterface();
        List<String> names = rows.keySet().stream()
                .sorted(Comparator.comparing((String name) -> -rows.getOrDefault(name, 0)))
                .toList();
        return IntStream.range(0, names.size())
                .mapToObj(i -> indent + "#" + (i + 1) + ": " + names.get(i) + " x" + rows.get(names.get(i)) + "\n")
                .collect(Collectors.joining());
    }

    static String proxies(PhoneState now) {
        StringBuilder text = new StringBuilder(
                now.spec().sdk() < 29
                        ? ""
                        : "ACTIVITY MANAGER BINDER PROXY STATE (dumpsys activity binder-proxies)\nTop proxy interface names held by SYSTEM\n"
                                + histogram(now, "    ") + "  ");
        text.append("Counts of Binder Proxies held by SYSTEM\n");
        Map<Integer, String> packages = new HashMap<>();
        now.packages().forEach((name, uid) -> packages.put(uid, name));
        now.proxiesByUid()
                .forEach((uid, count) -> text.append("    UID " + uid + ", binder count = " + count + ", package(s)= "
                        + packages.get(uid) + "; \n"));
        return text + (now.spec().sdk() < 29 ? "\n" : "");
    }

    static String meminfo(PhoneState now, App app) {
        String table = Stream.of(
                        "Native Heap",
                        "Dalvik Heap",
                        "Dalvik Other",
                        "Stack",
                        "Ashmem",
                        "Other dev",
                        ".so mmap",
                        ".jar mmap",
                        ".apk mmap",
                        ".dex mmap",
                        ".oat mmap",
                        ".art mmap",
                        "Unknown",
                        "TOTAL")
                .map(row -> "  " + row + "    10240     9216      512        0    12288    16384    10240     6144\n")
                .collect(Collectors.joining());
        return "Applications Memory Usage (in Kilobytes):\n\n** MEMINFO in pid " + app.pid() + " [" + app.name()
                + "] **\n" + table
                + "\n Objects\n               Views:        0         ViewRootImpl:        0\n       Local Binders:     "
                + now.localBinders(app) + "        Proxy Binders:     " + app.held() + "\n    Death Recipients:     "
                + now.deathRecipients(app)
                + "             WebViews:        0\n";
    }

    static String traces(Moment now, App app) {
        boolean system = app.pid() == now.systemPid();
        return "\n----- pid " + app.pid() + " at 2026-01-01 00:00:00 -----\nCmd line: "
                + (system ? "system_server" : app.name()) + "\nJNI: CheckJNI is off; globals="
                + (system ? now.systemGlobals() : now.globals(app))
                + " (plus " + now.weakGlobals(app) + " weak)\n\n\"main\" prio=5 tid=1 Native\n\n----- end " + app.pid()
                + " -----\n";
    }
}
