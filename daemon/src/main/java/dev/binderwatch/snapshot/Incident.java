package dev.binderwatch.snapshot;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A Binder-related failure that the device wrote to a log, a tombstone or dropbox.
 *
 * @param time the log's own timestamp, as printed
 * @param pid the process that wrote it
 * @param uid the sender, for {@link Type#TOO_MANY_BINDERS}
 * @param subject the component or class that the message itself names
 * @param count the entries, proxies or callbacks that it reports
 * @param classes its summary by class or interface, rows of one name added up, largest first
 * @param uids its proxies by uid, largest first
 * @param text its lines, for evidence
 */
public record Incident(
        Type type,
        @Nullable String time,
        @Nullable Integer pid,
        @Nullable String process,
        @Nullable Integer uid,
        @Nullable String subject,
        @Nullable Integer count,
        @Nullable Integer limit,
        Map<String, Integer> classes,
        Map<Integer, Integer> uids,
        String text) {

    public Incident {
        classes = Frozen.largestFirst(classes);
        uids = Frozen.largestFirst(uids);
    }

    /** What the device reported. */
    public enum Type {
        GLOBAL_OVERFLOW,
        WEAK_GLOBAL_OVERFLOW,
        /** A native method's bug, not a Binder leak. */
        LOCAL_OVERFLOW,
        /** A table's summary with nothing that says it overflowed. */
        TABLE_SUMMARY,
        PROXY_MAP_FAILURE,
        /** A descriptor histogram with no failure beside it. */
        PROXY_HISTOGRAM,
        TOO_MANY_BINDERS,
        /** libbinder's "Unexpectedly many live BinderProxies". */
        MANY_LIVE_PROXIES,
        EXCESSIVE_CALLBACKS,
        SERVICE_TIMEOUT,
        /** Android 14 refused a bind past the client's limit. */
        BIND_REFUSED,
        /** A proxy was freed with a death recipient still linked. */
        LEAKED_DEATH_RECIPIENT
    }
}
