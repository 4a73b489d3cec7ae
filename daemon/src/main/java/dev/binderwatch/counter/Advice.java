package dev.binderwatch.counter;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.catalogue.Registration;
import dev.binderwatch.catalogue.Registrations;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What an Android engineer should look at next, for each kind of finding. */
public final class Advice {
    private Advice() {}

    /**
     * The finding with its advice completed: the SDK calls behind it, and the next steps that this phone allows. Each
     * finding goes through here once.
     */
    public static Finding forPhone(Finding finding, Abilities phone) {
        String given = finding.advice();
        List<Registration> entries = Registrations.behind(finding);
        boolean superseded = !entries.isEmpty()
                && finding.kind() == Kind.PROXY_GROWTH
                && given.equals(of(finding.kind(), finding.holder(), finding.culprit(), finding.resource()));
        List<String> sentences = new ArrayList<>(superseded ? List.of() : List.of(given));
        List<Registration> unnamed =
                entries.stream().filter(entry -> !namesBothCalls(given, entry)).toList();
        if (!unnamed.isEmpty()) {
            sentences.add("In " + requireNonNullElse(finding.culprit(), "the app") + ", undo "
                    + unnamed.stream()
                            .map(entry -> "each " + entry.registerTitle() + " with " + entry.undoTitle())
                            .collect(Collectors.joining(", and "))
                    + ".");
        }
        sentences.addAll(NextSteps.of(finding, phone));
        return finding.withWords(finding.summary(), String.join(" ", sentences));
    }

    private static boolean namesBothCalls(String advice, Registration entry) {
        return List.of(advice.split("\\W+", -1))
                .containsAll(List.of(Registration.nameOf(entry.register()), Registration.nameOf(entry.undo())));
    }

    /** What to look for, on any phone. */
    public static String of(Kind kind, String process, @Nullable String culprit, @Nullable Resource resource) {
        String holder = process.equals(ProcessInfo.UNKNOWN) ? "the process" : process;
        String sender = requireNonNullElse(culprit, "the sender");
        return switch (kind) {
            case PROXY_GROWTH ->
                "Look in " + sender
                        + " for a listener, callback or token that is registered again and again and never unregistered, and in "
                        + holder + " for the collection that keeps it."
                        + (culprit == null ? " With root, the kernel's binder state names the owners." : "");
            case DEAD_PROXIES ->
                holder
                        + " does not drop what dead clients registered. Link a DeathRecipient (or use RemoteCallbackList) and remove the entry in binderDied.";
            case LOCAL_BINDER_GROWTH ->
                "Each Binder that " + holder
                        + " has sent stays pinned until every receiver drops its proxy. Look for a new stub or token made for each call, and reuse one.";
            case DEATH_RECIPIENT_GROWTH ->
                "Look in " + holder
                        + " for linkToDeath without unlinkToDeath. Up to Android 10, RemoteCallbackList.register leaks one recipient each time the same callback is registered again: unregister first.";
            case GLOBAL_REF_GROWTH ->
                "If Local Binders and Death Recipients are flat, native code in " + holder
                        + " calls NewGlobalRef or NewWeakGlobalRef without the matching delete.";
            case CONNECTION_GROWTH ->
                "Every bindService adds a record, even with the same ServiceConnection. In "
                        + requireNonNullElse(culprit, "the client")
                        + ", pair each bind with unbindService (closeProfileProxy for Bluetooth profiles), and do not bind again in onServiceDisconnected: Android reconnects by itself.";
            case STUCK_DESTROYING ->
                "With executeNesting above zero, " + sender
                        + " never reported the stop as done: look for a blocked main thread, or a stop for a token that ActivityThread does not know. With app=null, the record is in mDestroyingServices with no process attached; the dump does not say why, and a process's death alone removes such records. Each record pins a JNI global reference in system_server.";
            case BINDER_CYCLE ->
                "Neither collector sees the other's half. Look for a Binder stub that is an inner class of its Service: make it static, or clear its reference in onDestroy.";
            case NEAR_LIMIT ->
                "Save what you need now: " + consequence(resource)
                        + (resource == Resource.DESCRIPTORS
                                ? " With root, `ls -l /proc/PID/fd` lists what is open."
                                : "");
            case CRASH -> "Attach the saved dump to the bug. " + crashHint(resource);
            case REGISTRY_GROWTH ->
                "Look in " + sender + " for what it registers with system_server and never takes back.";
            case DESCRIPTOR_GROWTH ->
                "Look in " + holder
                        + " for what is opened or received and never closed: a ParcelFileDescriptor, Cursor, stream, socket or Surface, or a HandlerThread that is never quit. With root, `ls -l /proc/PID/fd` lists them.";
            case UNFREED_BUFFERS ->
                "Look in " + holder
                        + " for a reply Parcel that is never recycled, or for code that keeps the Parcel of an incoming call. The driver does not say who sent them, and the caller whose call then fails is not the cause.";
            case ONEWAY_BACKLOG ->
                "Take the stacks of " + holder
                        + " (`debuggerd -j PID`), and see where the Binder thread that handles these calls is blocked. If the process is frozen, "
                        + sender
                        + " must stop sending it callbacks while it is cached. The caller whose call then fails is often not the cause.";
            case DEADLOCK ->
                "Take the stacks of each process in the chain (`debuggerd -j PID`), and find these threads by their sysTid. One that makes a call holds a lock that an incoming call needs: release the lock before the call, or make the call oneway.";
            case SERVICE_LOST ->
                "Look in logcat and /data/tombstones for the death of the process that served it, and for why init did not start it again. If the service is lazy, ignore it by subject in the config.";
        };
    }

    /** For Binder objects that pile up because the app keeps its destroyed Activities. */
    public static String ofActivities(String app) {
        return "Find what keeps the destroyed Activities of " + app
                + ": a static field, a running thread or timer, a Handler's message, or a listener that holds the Activity. LeakCanary in a debug build names it, and so does Android Studio's profiler, which lists the leaked Activities of a heap dump with the path to each. The Binder objects go when the Activities do.";
    }

    private static String consequence(@Nullable Resource resource) {
        return switch (requireNonNullElse(resource, Resource.GLOBAL_REFS)) {
            case UID_PROXIES -> "at the limit, system_server kills every process of the uid.";
            case CONNECTIONS -> "at the limit, further binds fail.";
            case DESCRIPTORS -> "at the limit, the process can open no file or socket, and soon crashes.";
            case TRANSACTION_BUFFER, ONEWAY_BUFFER -> "when it is full, calls to the process fail.";
            case RECEIVERS, PENDING_INTENTS, NETWORK_CALLBACKS, ALARMS, TELEPHONY_LISTENERS, SENSOR_LISTENERS, JOBS ->
                "at the limit, the app's next call throws.";
            case PROXY_MAP, GLOBAL_REFS, WEAK_GLOBAL_REFS ->
                "at the limit, the process crashes, and for system_server that restarts Android.";
        };
    }

    private static String crashHint(@Nullable Resource resource) {
        if (resource == Resource.UID_PROXIES || resource == Resource.PROXY_MAP) {
            return "The top uid sent the objects, and the top interface says which registration was never undone.";
        }
        return "The top class of its summary is what leaked; the thread that crashed only made the last reference. ServiceRecord points at stuck or cyclic services, and RemoteCallbackList$Callback or a DeathRecipient at repeated linkToDeath.";
    }
}
