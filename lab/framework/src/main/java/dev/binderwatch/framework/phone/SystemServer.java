package dev.binderwatch.framework.phone;

import dev.binderwatch.framework.jvm.Android;
import dev.binderwatch.framework.jvm.Mirror;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.objenesis.ObjenesisStd;

/** A hollow ActivityManagerService with its real parts put in, each where its release keeps it. */
final class SystemServer {
    static final String AM = "com.android.server.am.";

    private static final int MOST_ANONYMOUS_CLASSES = 60;

    final Mirror activityManager;
    final Mirror services;
    final Mirror pendingIntents;
    final Mirror broadcasts;

    private final Android android;
    private final List<Object> recentProcesses = new ArrayList<>();

    /** Must come before any class loads. */
    static void prepare(Android android) {
        android.on(call -> android.blank((Class<?>) call.argument(0)), "LocalServices.getService");
        android.on(
                call -> true,
                "DumpUtils.checkDumpPermission",
                "DumpUtils.checkDumpAndUsageStatsPermission",
                "IntentFirewall.checkService",
                "ActivityManagerService.validateAssociationAllowedLocked",
                "ProcessList.isInLruListLOSP");
        android.on(call -> new long[((Object[]) call.argument(0)).length], "VMDebug.countInstancesOfClasses");
        android.hollow("ActivityManager.getService", "ActivityManager.isLowRamDeviceStatic");
        android.hollow("ActivityThread.currentPackageName", "ActivityThread.currentProcessName");
    }

    SystemServer(Android android) {
        this.android = android;
        activityManager = android.blank(AM + "ActivityManagerService");
        Mirror constants = android.type(AM + "ActivityManagerConstants")
                .makeNamed(Map.of(
                        "context", android.blank("android.content.Context"),
                        "service", activityManager,
                        "handler", android.blank("android.os.Handler")));
        activityManager.set("mConstants", constants);
        if (activityManager.has("mCurOomAdjUid")) {
            activityManager.set("mCurOomAdjUid", -1);
        }
        services = android.type(AM + "ActiveServices").make(activityManager);
        activityManager.set("mServices", services);
        pendingIntents = pendingIntents(constants);
        broadcasts = broadcasts();
        (activityManager.has("mLruProcesses") ? activityManager : android.blank(AM + "ProcessList"))
                .set("mLruProcesses", recentProcesses);
    }

    private Mirror pendingIntents(Mirror constants) {
        if (!android.has(AM + "PendingIntentController")) {
            return activityManager;
        }
        Mirror controller = android.type(AM + "PendingIntentController")
                .makeNamed(Map.of("userController", android.blank(AM + "UserController"), "constants", constants));
        activityManager.set("mPendingIntentController", controller);
        return controller.call("onActivityManagerInternalAdded");
    }

    private Mirror broadcasts() {
        Mirror owner = android.has(AM + "BroadcastController")
                ? android.blank(AM + "BroadcastController").set("mService", activityManager)
                : activityManager;
        if (activityManager.has("mBroadcastQueues")) {
            activityManager.set(
                    "mBroadcastQueues",
                    android.blank(android.type(AM + "BroadcastQueue").type().arrayType()));
        }
        // The constructor would have made it, up to Android 16 of an anonymous class.
        Mirror resolver = Stream.concat(
                        IntStream.range(1, MOST_ANONYMOUS_CLASSES).boxed(), Stream.of("BroadcastIntentResolver"))
                .map(name -> owner.type().getName() + "$" + name)
                .filter(android::has)
                .map(android::type)
                .filter(type -> type.type().getSuperclass().getName().endsWith(".IntentResolver"))
                .findFirst()
                .orElseThrow();
        return owner.set("mReceiverResolver", resolver.makeNamed(Map.of(CappedServices.OUTER, owner)));
    }

    /** The end of the boot, in which ActivityManager sets the limit on proxies and listens for it. */
    void becomeReady() {
        String timings = "com.android.server.utils.TimingsTraceAndSlog";
        activityManager.call(
                "systemReady",
                (Runnable) () -> {},
                android.blank(android.has(timings) ? timings : "android.util.TimingsTraceLog"));
    }

    Mirror newProcessRecord(Mirror info, String name, int uid) {
        return android.type(AM + "ProcessRecord")
                .makeNamed(Map.of("_service", activityManager, "_info", info, "_processName", name, "_uid", uid));
    }

    void list(Mirror process) {
        recentProcesses.add(process.object());
    }

    void unlist(Mirror process) {
        recentProcesses.remove(process.object());
    }

    /** {@code dumpsys activity}, through ActivityManager's own reading of the arguments. */
    String dumpsys(List<String> arguments) {
        return printed(out -> activityManager.callNamed(
                activityManager.has("mPriorityDumper") ? "doDump" : "dump",
                Map.of("pw", out, "args", arguments.toArray(String[]::new))));
    }

    /** What a process writes for {@code dumpsys meminfo}. */
    String meminfo() {
        Object thread = new ObjenesisStd(false)
                .newInstance(android.type("android.app.ActivityThread").type());
        Mirror memory = android.type("android.os.Debug$MemoryInfo").make();
        return printed(out -> android.type("android.app.ActivityThread$ApplicationThread")
                .make(thread)
                .callNamed("dumpMemInfo", Map.of("pw", out, "memInfo", memory)));
    }

    static String printed(Consumer<PrintWriter> dump) {
        StringWriter text = new StringWriter();
        dump.accept(new PrintWriter(text));
        return text.toString();
    }
}
