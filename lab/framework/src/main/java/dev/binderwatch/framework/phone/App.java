package dev.binderwatch.framework.phone;

import dev.binderwatch.framework.jvm.Android;
import dev.binderwatch.framework.jvm.Mirror;
import java.lang.reflect.Array;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One process, and what its code can ask of system_server. Each request runs the framework's own code for it. */
public final class App {
    /** What ActivityManager calls system_server. */
    static final String SYSTEM = "system";

    private static final int ANDROID_13 = 33;
    private static final int BIND_AUTO_CREATE = 1;
    private static final int RECEIVER_EXPORTED = 2;
    private static final int INTENT_SENDER_BROADCAST = 1;
    private static final int FLAG_IMMUTABLE = 1 << 26;
    private static final int SCHED_GROUP_DEFAULT = 2;

    final Mirror record;
    final Object thread;
    final MainThread mainThread;

    private final Phone phone;
    private final Android android;
    private final String name;
    private final int uid;
    private final int pid;
    private final Object binder;

    /** system_server holds a PendingIntent's record only weakly: the app's reference keeps it. */
    private final Set<Object> pendingIntents = new HashSet<>();

    private volatile boolean alive = true;

    /** A ServiceConnection. */
    public record Connection(Object remote) {}

    /** Something that the app has registered or created, and can give back. */
    public interface Held {
        void release();
    }

    App(Phone phone, Mirror record, int pid) {
        this.phone = phone;
        this.android = phone.android;
        this.record = record;
        this.name = record.get("processName").text();
        this.uid = record.get("uid").number();
        this.pid = pid;
        mainThread = new MainThread(phone, this);
        binder = newBinder("android.app.IApplicationThread");
        thread = android.implement("android.app.IApplicationThread", call -> {
            mainThread.post(call);
            return call.method().equals("asBinder") ? binder : null;
        });
        record.set("pid|mPid", pid);
        setThread(
                android.has(SystemServer.AM + "ApplicationThreadDeferred")
                        ? android.type(SystemServer.AM + "ApplicationThreadDeferred")
                                .make(thread)
                                .object()
                        : thread);
        // In the foreground, or its starts of services would be queued.
        (record.has("mState") ? record.get("mState") : record).set("setSchedGroup|mSetSchedGroup", SCHED_GROUP_DEFAULT);
    }

    public String name() {
        return name;
    }

    public String packageName() {
        return Packages.packageOf(name);
    }

    public int uid() {
        return uid;
    }

    public int pid() {
        return pid;
    }

    public boolean alive() {
        return alive;
    }

    /** Declares a service, such as {@code .PlayerService}, that runs in a process of this name in each user. */
    public Service offers(String className) {
        return declare(new Service(packageName() + "/" + className, name, false));
    }

    public Service offersIsolated(String className) {
        return declare(new Service(packageName() + "/" + className, packageName() + ":sandboxed", true));
    }

    private Service declare(Service service) {
        phone.packages.declare(service);
        return service;
    }

    public Connection newConnection() {
        return new Connection(newInterface("android.app.IServiceConnection"));
    }

    /** {@code bindService}; false if it is refused. */
    public boolean bind(Service service, Connection connection) {
        return bind(service, connection, Map.of());
    }

    /** {@code bindIsolatedService}, from Android 10. */
    public boolean bindInstance(Service service, String instance, Connection connection) {
        return bind(service, connection, Map.of("instanceName", instance));
    }

    private boolean bind(Service service, Connection connection, Map<String, ?> more) {
        Map<String, Object> arguments = serviceRequest(service);
        arguments.putAll(Map.of("connection", connection.remote(), "flags", BIND_AUTO_CREATE));
        arguments.putAll(more);
        return request(phone.server.services, "bindServiceLocked", arguments).number() > 0;
    }

    public void unbind(Connection connection) {
        giveBack(phone.server.services, "unbindServiceLocked", Map.of("connection", connection.remote()));
    }

    /** Binds with a connection of its own. */
    public Held bind(Service service) {
        Connection connection = newConnection();
        if (!bind(service, connection)) {
            throw new IllegalStateException(name + " was refused a bind to " + service.component());
        }
        return () -> unbind(connection);
    }

    /** {@code startService}, and on release {@code stopService}. */
    public Held start(Service service) {
        Map<String, Object> arguments = serviceRequest(service);
        if (android.has("android.app.BackgroundStartPrivileges")) {
            arguments.put(
                    "backgroundStartPrivileges",
                    android.type("android.app.BackgroundStartPrivileges").get("NONE"));
        }
        request(phone.server.services, "startServiceLocked", arguments);
        return () -> giveBack(phone.server.services, "stopServiceLocked", serviceRequest(service));
    }

    /** Passes a new listener to a system service that keeps it in a RemoteCallbackList. */
    public Held listen(String descriptor) {
        Object listener = newInterface("android.os.IInterface", descriptor);
        if (alive) { // That one may have been too many.
            phone.listeners.call("register", listener);
        }
        return () -> {
            phone.listeners.call("unregister", listener);
            phone.binder.released();
        };
    }

    /** This app's own LocationManager, whose calls Android can trace. */
    public Locations locations() {
        phone.locations.giveTo(this, phone.binder.receive(phone.system(), "android.location.ILocationManager"));
        return phone.locations;
    }

    /** Throws as {@code registerReceiver} does when the process has too many. */
    public Held registerReceiver(String action) {
        Object receiver = newInterface("android.content.IIntentReceiver");
        Map<String, Object> arguments = identity();
        arguments.putAll(Map.of(
                "receiver",
                receiver,
                "filter",
                android.type("android.content.IntentFilter").make(action),
                "flags",
                phone.api() < ANDROID_13 ? 0 : RECEIVER_EXPORTED));
        request(phone.server.broadcasts, "registerReceiver|registerReceiverWithFeature", arguments);
        return () -> giveBack(phone.server.broadcasts, "unregisterReceiver", Map.of("receiver", receiver));
    }

    /** {@code TelephonyManager.listen}, which throws at the cap. */
    public void listenToTelephony() {
        call();
        phone.capped.listenToTelephony(this, newInterface("com.android.internal.telephony.IPhoneStateListener"));
    }

    /** {@code AlarmManager.set} with a new listener, which throws at the cap. */
    public void setAlarm() {
        call();
        phone.capped.setAlarm(this, newInterface("android.app.IAlarmListener"));
    }

    /** {@code registerNetworkCallback}, which throws at the cap. */
    public void registerNetworkCallback() {
        call();
        phone.capped.registerNetworkCallback(newBinder(""));
    }

    /** {@code PendingIntent.getBroadcast}, and on release {@code cancel}. */
    public Held pendingIntent(int requestCode) {
        Mirror intent = android.type("android.content.Intent").make(packageName() + ".ALARM");
        Object intents = Array.newInstance(intent.type(), 1);
        Array.set(intents, 0, intent.object());
        Map<String, Object> arguments = identity();
        arguments.putAll(Map.of(
                "type",
                INTENT_SENDER_BROADCAST,
                "requestCode",
                requestCode,
                "intents",
                intents,
                "flags",
                FLAG_IMMUTABLE));
        Mirror manager = phone.server.pendingIntents;
        Object sender = request(manager, "getIntentSender|getIntentSenderLocked", arguments)
                .object();
        pendingIntents.add(sender);
        phone.binder.send(sender);
        return () -> {
            pendingIntents.remove(sender);
            giveBack(manager, "cancelIntentSender|cancelIntentSenderLocked", Map.of("rec", sender));
        };
    }

    /** From now on its main thread takes no message. No ANR follows, as the phone has no timers. */
    public void hang() {
        mainThread.hang(true);
    }

    public void wake() {
        mainThread.hang(false);
        phone.binder.released();
        phone.settle();
    }

    /** The process ends, and ActivityManager cleans up its services. */
    public void die() {
        alive = false;
        mainThread.forget();
        pendingIntents.clear();
        phone.remove(this);
        setThread(null);
        record.set("killed|mKilled", true);
        phone.binder.died(this);
        phone.server.services.call("killServicesLocked", record, true);
    }

    private void setThread(@Nullable Object value) {
        record.set("thread|mThread", value);
        if (record.has("mOnewayThread")) {
            record.set("mOnewayThread", value);
        }
    }

    /** Makes this process the caller. */
    void call() {
        phone.platform.callFrom(uid, pid);
    }

    private Mirror request(Mirror target, String method, Map<String, ?> arguments) {
        call();
        Mirror result = target.callNamed(method, arguments);
        phone.settle();
        return result;
    }

    private void giveBack(Mirror target, String method, Map<String, ?> arguments) {
        request(target, method, arguments);
        phone.binder.released();
    }

    private Map<String, Object> identity() {
        return new HashMap<>(Map.of(
                "caller",
                thread,
                "callingPackage|callerPackage|packageName",
                packageName(),
                "callingUid",
                uid,
                "callingPid",
                pid,
                "userId",
                uid / Packages.UIDS_PER_USER,
                "sdkSandboxClientAppUid",
                -1));
    }

    private Map<String, Object> serviceRequest(Service service) {
        Mirror component =
                android.type("android.content.ComponentName").call("unflattenFromString", service.component());
        Map<String, Object> arguments = identity();
        arguments.put("service", android.type("android.content.Intent").make().call("setComponent", component));
        return arguments;
    }

    private Object newInterface(String type) {
        return newInterface(type, type);
    }

    private Object newInterface(String type, String descriptor) {
        Object remote = newBinder(descriptor);
        return android.implement(type, call -> call.method().equals("asBinder") ? remote : null);
    }

    private Object newBinder(String descriptor) {
        return name.equals(SYSTEM)
                ? android.type("android.os.Binder").make().object()
                : phone.binder.receive(this, descriptor);
    }
}
