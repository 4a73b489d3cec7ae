package dev.binderwatch.framework.phone;

import static dev.binderwatch.framework.phone.SystemServer.printed;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.framework.jvm.Android;
import dev.binderwatch.framework.jvm.Answer;
import dev.binderwatch.framework.jvm.Mirror;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The services that cap what one app may register. Each is hollow but for the code that counts, refuses and dumps. */
final class CappedServices {
    private static final String CONNECTIVITY = "com.android.server.ConnectivityService";

    /** The parameter of an inner class's constructor that takes the outer object. */
    static final String OUTER = "this$0|arg1";

    private static final int ANDROID_9 = 28;
    private static final int ANDROID_12 = 31;
    private static final int RTC = 1;
    private static final int TICK_HISTORY = 10;
    private static final int MESSAGE_WAITING_CHANGED = 3;
    private static final int LISTEN_MESSAGE_WAITING = 4;
    private static final long DAY_MILLIS = 86_400_000;

    private final Android android;
    private final int api;
    private final Mirror telephony;
    private final Mirror alarms;

    /** From Android 12 it is in a mainline module, which the jars lack. */
    private final @Nullable Mirror connectivity;

    private int lastRequestId;

    /** Must come before any class loads. */
    static void prepare(Android android) {
        android.on(
                call -> true,
                "TelephonyRegistry.checkListenerPermission",
                "TelephonyRegistry$ConfigurationProvider.isRegistrationLimitEnabledInPlatformCompat",
                "ConnectivityService.checkDumpPermission");
        android.on(Answer.Call::last, "DeviceConfig.getInt");
        android.on(call -> -1, "AlarmManagerService.attemptCoalesceLocked"); // No batch that it could join.
        android.on(call -> null, "ConnectivityService.getDefaultNetwork");
        android.hollow("AlarmManagerService$Constants.updateAllowWhileIdleWhitelistDurationLocked");
    }

    CappedServices(Android android, int api) {
        this.android = android;
        this.api = api;
        telephony = android.blank("com.android.server.TelephonyRegistry");
        String alarmService = "com.android.server." + (api < ANDROID_12 ? "" : "alarm.") + "AlarmManagerService";
        alarms = android.blank(alarmService);
        if (alarms.has("mTickHistory")) {
            alarms.set("mTickHistory", new long[TICK_HISTORY]);
        }
        alarms.set(
                "mConstants",
                android.type(alarmService + "$Constants")
                        .makeNamed(Map.of(OUTER, alarms, "handler", android.blank("android.os.Handler"))));
        connectivity = android.has(CONNECTIVITY) ? android.blank(CONNECTIVITY) : null;
    }

    boolean hasConnectivity() {
        return connectivity != null;
    }

    void listenToTelephony(App app, Object listener) {
        telephony.callNamed(
                "listen",
                Map.of(
                        "callingPackage|pkgForDebug",
                        app.packageName(),
                        "callback",
                        listener,
                        "events",
                        api < ANDROID_12 ? LISTEN_MESSAGE_WAITING : Set.of(MESSAGE_WAITING_CHANGED),
                        "subId",
                        0));
    }

    void setAlarm(App app, Object listener) {
        alarms.callNamed(
                "setImpl",
                Map.of(
                        "type",
                        RTC,
                        "triggerAtTime",
                        DAY_MILLIS,
                        "directReceiver",
                        listener,
                        "listenerTag",
                        "reminder",
                        "callingUid",
                        app.uid(),
                        "callingPackage",
                        app.packageName()));
    }

    /** The constructor of a request's record is what counts it, and throws at the cap. */
    void registerNetworkCallback(Object binder) {
        Mirror service = requireNonNull(connectivity);
        Mirror request = android.type("android.net.NetworkRequest")
                .make(
                        android.type("android.net.NetworkCapabilities").make(),
                        -1,
                        ++lastRequestId,
                        android.type("android.net.NetworkRequest$Type").get("LISTEN"));
        service.call(
                "handleRegisterNetworkRequest",
                android.type(CONNECTIVITY + "$NetworkRequestInfo")
                        .makeNamed(Map.of(OUTER, service, "r", request, "binder", binder)));
    }

    /** Null for any other service. */
    @Nullable
    String dumpsys(String service, List<String> arguments) {
        String[] words = arguments.toArray(String[]::new);
        return switch (service) {
            case "telephony.registry" ->
                printed(out -> telephony.callNamed("dump", Map.of("writer|pw", out, "args", words)));
            case "alarm" ->
                printed(out -> alarms.call(
                        "dumpImpl",
                        api < ANDROID_12
                                ? out
                                : android.type("android.util.IndentingPrintWriter")
                                        .make(out, "  ")));
            case "connectivity" ->
                connectivity == null
                        ? null
                        : printed(out -> requireNonNull(connectivity)
                                .callNamed(
                                        api < ANDROID_9 ? "dump" : "doDump", Map.of("writer|pw", out, "args", words)));
            default -> null;
        };
    }
}
