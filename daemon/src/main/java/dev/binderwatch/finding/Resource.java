package dev.binderwatch.finding;

import dev.binderwatch.text.Units;
import java.util.Locale;
import org.apiguardian.api.API;

/** The tables that a Binder leak can fill. The lower-case names are public. */
public enum Resource {
    UID_PROXIES("the per-uid proxy limit", "Android kills the app at %2$s proxies"),
    PROXY_MAP("the ProxyMap limit", "%s crashes at %s proxies"),
    GLOBAL_REFS("the JNI global reference limit", "%s crashes at %s JNI global references"),
    WEAK_GLOBAL_REFS("the JNI weak global reference limit", "%s crashes at %s JNI weak global references"),
    CONNECTIONS("the limit on connections per client", "Android refuses further binds at %2$s connections"),
    RECEIVERS("the limit on receivers per process", "registerReceiver throws at %2$s receivers"),
    PENDING_INTENTS("the limit on PendingIntents per uid", "Creating another throws at %2$s PendingIntents"),
    NETWORK_CALLBACKS("the limit on network callbacks per uid", "Registering another throws at %2$s network callbacks"),
    ALARMS("the limit on alarms per uid", "Setting another throws at %2$s alarms"),
    TELEPHONY_LISTENERS(
            "the limit on telephony listeners per process", "Registering another throws at %2$s telephony listeners"),
    SENSOR_LISTENERS(
            "the limit on sensor listeners per process", "Registering another throws at %2$s sensor listeners"),
    JOBS("the limit on jobs per uid", "Scheduling another throws at %2$s jobs"),
    DESCRIPTORS("the limit on open file descriptors", "%s runs out of file descriptors at %s"),
    TRANSACTION_BUFFER("the size of the Binder transaction buffer", "Calls to %s fail at %s bytes"),
    ONEWAY_BUFFER("the buffer space for oneway calls", "Oneway calls to %s fail at %s bytes");

    private final String title;
    private final String atLimit;

    Resource(String title, String atLimit) {
        this.title = title;
        this.atLimit = atLimit;
    }

    public String title() {
        return title;
    }

    /** What happens when the table of this process is full, such as "Android kills the app at 6,000 proxies". */
    public String atLimit(String process, int limit) {
        return String.format(Locale.ROOT, atLimit, process, Units.number(limit));
    }

    /** Whether it is a transaction buffer, which is measured in bytes. */
    @API(status = API.Status.INTERNAL)
    public boolean isBuffer() {
        return this == TRANSACTION_BUFFER || this == ONEWAY_BUFFER;
    }

    /** Whether each app has a limit of its own in system_server, rather than each process one for all that it holds. */
    @API(status = API.Status.INTERNAL)
    public boolean isPerSender() {
        return switch (this) {
            case UID_PROXIES,
                    CONNECTIONS,
                    RECEIVERS,
                    PENDING_INTENTS,
                    NETWORK_CALLBACKS,
                    ALARMS,
                    TELEPHONY_LISTENERS,
                    SENSOR_LISTENERS,
                    JOBS -> true;
            case PROXY_MAP, GLOBAL_REFS, WEAK_GLOBAL_REFS, DESCRIPTORS, TRANSACTION_BUFFER, ONEWAY_BUFFER -> false;
        };
    }

    /** Whether Android refuses the app's next call. Some caps count that call too, so the table stops one short. */
    @API(status = API.Status.INTERNAL)
    public boolean refusesAt(int used, int limit) {
        return isPerSender() && this != UID_PROXIES && used >= limit - 1 && used <= limit;
    }
}
