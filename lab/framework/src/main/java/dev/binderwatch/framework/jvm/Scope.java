package dev.binderwatch.framework.jvm;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/**
 * Which of Android's code runs as it is. Outside system_server that is all but the classes which talk to a device;
 * inside, it is only what keeps and prints the lists that binderwatch reads. Names are in the JVM's internal form.
 */
final class Scope {
    private static final String AM = "com/android/server/am/";

    private static final String ALARMS = "com/android/server/(alarm/)?AlarmManagerService";

    private static final Pattern REAL_IN_SERVER = classes(
            AM + "(ActiveServices|ServiceRecord|ConnectionRecord|AppBindRecord|IntentBindRecord|HostingRecord)",
            AM + "(Process(Service|State|Receiver)?Record|PackageList|ApplicationThread(Deferred|Filter))",
            AM + "psc/(Process(Service|Receiver)?|Service|Connection)RecordInternal",
            AM + "PendingIntent(Record|Controller)",
            AM + "(ReceiverList|BroadcastFilter|BroadcastController\\$(\\d+|BroadcastIntentResolver))",
            AM + "(ActivityManager(Constants|DebugConfig)|Flags|FeatureFlagsImpl)",
            AM + "ActivityManagerService\\$(\\d+|\\d+ProcessToDump|ItemMatcher|PidMap|MyBinderProxyCountEventListener)",
            "com/android/server/IntentResolver",
            "com/android/server/TelephonyRegistry\\$(Record|TelephonyRegistryDeathRecipient)",
            "com/android/server/ConnectivityService\\$NetworkRequestInfo",
            ALARMS + "\\$(Constants|Alarm)",
            "com/android/server/alarm/Alarm");

    private static final Pattern HOLLOW = classes(
            "com/android/server/.*",
            "com/android/internal/app/procstats/.*",
            "com/android/internal/(os/BatteryStatsImpl|os/BackgroundThread|util/FrameworkStatsLog)",
            "android/os/(Handler|HandlerThread|Looper|MessageQueue|ServiceManager|StrictMode|Trace)",
            "android/app/(AppOpsManager|PropertyInvalidatedCache|compat/CompatChanges)",
            "android/content/(ContentResolver|Context|pm/PackageManager|res/Resources)",
            "android/telephony/TelephonyManager",
            "android/provider/(DeviceConfig|Settings)",
            "(android|com/android/internal)/util/(EventLog|LocalLog|(jobs/)?StatLogger|StatsLog\\w*|TimingsTraceLog)",
            "android/(ddm/.*|webkit/WebViewZygote)",
            "android/(app/ActivityManager|app/usage/UsageStatsManager|content/pm/PackageManager|os/UserManager)Internal",
            "libcore/util/NativeAllocationRegistry");

    private static final Pattern REAL_METHODS = Pattern.compile(String.join(
            "|",
            AM + "ActivityManagerService\\.(dump|doDump|dumpBinderProx\\w+|dumpPendingIntentsLocked)",
            AM + "(ActivityManagerService|ContentProviderHelper)\\.dumpProvidersLocked",
            AM + "ActivityManagerService\\.(systemReady|reportUidInfoMessageLocked|(get|cancel)IntentSenderLocked)",
            AM + "(ActivityManagerService|BroadcastController)\\.((un)?registerReceiver\\w*|removeReceiverLocked)",
            AM + "(ActivityManagerService|BroadcastController)\\.dumpBroadcastsLocked",
            AM + "BroadcastController\\.buildTooManyReceiversExceptionMessage",
            AM + "(psc/)?ProcessStateController\\.(?!commitStagedEvents)[a-z]\\w*",
            AM + "ActivityManagerService\\.((start|stop)BinderTracking\\w*|processSanityChecks\\w+)",
            AM + "ActivityManagerShellCommand\\.(<init>|onCommand|runTraceIpc\\w*)",
            AM + "ProcessList\\.(makeProcStateString|forEachLruProcessesLOSP|getLruProcessesLOSP)",
            "com/android/server/TelephonyRegistry(\\.(listen|add|doesLimitApply\\w*|dump|pii)|\\$ConfigurationProvider\\.getRegistrationLimit)",
            "com/android/server/ConnectivityService\\.(handleRegisterNetworkRequest|dump|doDump|dumpNetworkRequests|requestsSortedById|argsContain)",
            ALARMS + "\\.(setImpl|setImplLocked|incrementAlarmCount|increment|dumpImpl)"));

    private static final Map<String, Boolean> DECIDED = new ConcurrentHashMap<>();

    private Scope() {}

    /** With their nested classes. */
    private static Pattern classes(String... names) {
        return Pattern.compile("(" + String.join("|", names) + ")(\\$.*)?");
    }

    static boolean isHollow(String type) {
        return DECIDED.computeIfAbsent(
                type,
                unused -> HOLLOW.matcher(type).matches()
                        && !REAL_IN_SERVER.matcher(type).matches());
    }

    /** Whether a method of a hollow class keeps its code all the same. */
    static boolean keeps(String type, String method) {
        return REAL_METHODS.matcher(type + "." + method).matches();
    }
}
