package dev.binderwatch.framework.phone;

import dev.binderwatch.framework.jvm.Mirror;
import java.lang.ref.Reference;
import java.util.List;
import java.util.stream.Stream;

/** Counts taken from the framework's own lists, never from its text. A hollow part can fail silently; these show it. */
public final class Truth {
    private final Phone phone;

    /** A record in the destroying list. */
    public record Destroying(String component, boolean hasProcess, int executeNesting) {}

    Truth(Phone phone) {
        this.phone = phone;
    }

    public long connections(App client) {
        return phone.server
                .services
                .get("mServiceConnections")
                .elements()
                .flatMap(Mirror::elements)
                .filter(connection -> connection.get("binding").get("client").equals(client.record))
                .count();
    }

    /** The names of a user's active services, each with its instance if it has one. */
    public List<String> activeServices(int user) {
        return phone.server
                .services
                .call("getServiceMapLocked", user)
                .get("mServicesByInstanceName|mServicesByName")
                .elements()
                .map(Truth::component)
                .toList();
    }

    public List<Destroying> destroying() {
        return phone.server
                .services
                .get("mDestroyingServices")
                .elements()
                .map(record -> new Destroying(
                        component(record),
                        record.value("app|mHostProcess") != null,
                        record.get("executeNesting").number()))
                .toList();
    }

    private static String component(Mirror service) {
        return service.get("shortInstanceName|shortName").text();
    }

    public long receivers(App app) {
        return phone.server
                .broadcasts
                .get("mRegisteredReceivers")
                .elements()
                .filter(list -> list.get("pid").number() == app.pid())
                .count();
    }

    public long pendingIntents(App app) {
        return phone.server
                .pendingIntents
                .get("mIntentSenderRecords")
                .elements()
                .flatMap(weak -> Stream.ofNullable(((Reference<?>) weak.object()).get()))
                .filter(record -> new Mirror(record).get("uid").number() == app.uid())
                .count();
    }

    /** Whether ActivityManager would have a process that starts now trace its Binder calls. */
    public boolean tracesCalls() {
        return (Boolean) phone.server
                .activityManager
                .get("mBinderTransactionTrackingEnabled")
                .object();
    }

    public int listeners() {
        return phone.listeners.call("getRegisteredCallbackCount").number();
    }

    /** What system_server holds of the app's uid after a collection. */
    public int proxies(App app) {
        phone.binder.collectGarbage();
        return phone.binder.proxiesOf(app.uid());
    }
}
