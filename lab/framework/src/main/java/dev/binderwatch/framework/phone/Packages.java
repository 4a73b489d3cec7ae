package dev.binderwatch.framework.phone;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.framework.jvm.Android;
import dev.binderwatch.framework.jvm.Answer;
import dev.binderwatch.framework.jvm.Mirror;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.stream.Collectors;

/** Stands in for the package and user managers: what is installed, under which uid, and with which services. */
final class Packages {
    static final int UIDS_PER_USER = 100_000;

    private static final int[] USERS = {0, 10};
    private static final int FIRST_APP_ID = 10_100;
    private static final int FLAG_ISOLATED_PROCESS = 2;
    private static final int FLAG_DEBUGGABLE = 2;

    private final Android android;
    private final int api;
    private final Map<String, Integer> appIds = new LinkedHashMap<>(Map.of("android", Platform.SYSTEM_UID));
    private final Map<String, Service> services = new ConcurrentHashMap<>();
    private final Set<String> debuggable = new CopyOnWriteArraySet<>();

    Packages(Android android, int api) {
        this.android = android;
        this.api = api;
        android.on(this::resolve, "PackageManagerInternal.resolveService", "IPackageManager.resolveService");
        android.on(call -> namesOf(call.number(0)), "PackageManager.getPackagesForUid");
        android.on(call -> info(call.text(0), 0).object(), "PackageManager.getApplicationInfoAsUser");
        android.on(call -> call.argument(0), "ActivityManagerService.getAppInfoForUser");
        android.on(call -> USERS.clone(), "UserController.getUsers");
        android.on(
                call -> call.argument(2),
                "UserController.handleIncomingUser",
                "ActivityManagerService.handleIncomingUser");
        android.on(
                call -> true,
                "UserController.exists",
                "UserController.hasStartedUserState",
                "UserController.isUserRunning",
                "UserController.isUserRunningLocked",
                "UserManagerInternal.exists",
                "PackageManagerInternal.isSameApp");
        android.hollow("AppGlobals.getPackageManager", "ActivityThread.getPackageManager");
    }

    static String packageOf(String process) {
        return process.equals(App.SYSTEM) ? "android" : process.replaceFirst(":.*", "");
    }

    /** Installs the package if it is new. */
    synchronized int uid(String name, int user) {
        return user * UIDS_PER_USER + appIds.computeIfAbsent(name, unused -> FIRST_APP_ID + appIds.size());
    }

    void makeDebuggable(String name) {
        debuggable.add(name);
    }

    boolean isDebuggable(String name) {
        return debuggable.contains(name);
    }

    void declare(Service service) {
        services.put(service.component(), service);
    }

    /** The name of an isolated process goes on with its service's class and instance. */
    boolean isIsolated(String process) {
        return services.values().stream()
                .anyMatch(service -> service.isolated() && process.startsWith(service.process()));
    }

    Mirror info(String name, int user) {
        String apk = "/data/app/" + name + "-1/base.apk";
        return android.type("android.content.pm.ApplicationInfo")
                .make()
                .set("packageName", name)
                .set("processName", name)
                .set("uid", uid(name, user))
                .set("flags", isDebuggable(name) ? FLAG_DEBUGGABLE : 0)
                .set("targetSdkVersion", api)
                .set("sourceDir", apk)
                .set("publicSourceDir", apk)
                .set("dataDir", "/data/user/" + user + "/" + name);
    }

    /** As {@code pm list packages -U} prints them. */
    synchronized String listing() {
        return appIds.entrySet().stream()
                .map(app -> "package:" + app.getKey() + " uid:" + app.getValue() + "\n")
                .collect(Collectors.joining());
    }

    private synchronized String[] namesOf(int uid) {
        return appIds.entrySet().stream()
                .filter(app -> app.getValue() == uid % UIDS_PER_USER)
                .map(Map.Entry::getKey)
                .toArray(String[]::new);
    }

    private Object resolve(Answer.Call call) {
        Mirror component = new Mirror(call.argument(0)).call("getComponent");
        Service service = requireNonNull(
                services.get(component.call("flattenToShortString").text()));
        String name = component.call("getPackageName").text();
        Mirror info = android.type("android.content.pm.ServiceInfo")
                .make()
                .set("packageName", name)
                .set("name", component.call("getClassName"))
                .set("processName", service.process())
                .set("flags", service.isolated() ? FLAG_ISOLATED_PROCESS : 0)
                .set("exported", true)
                .set("applicationInfo", info(name, call.number(3)));
        return android.type("android.content.pm.ResolveInfo")
                .make()
                .set("serviceInfo", info)
                .object();
    }
}
