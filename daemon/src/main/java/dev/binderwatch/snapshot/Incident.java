package dev.binderwatch.snapshot;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A Binder-related failure that the device wrote to a log, a tombstone or dropbox.
 *
 * @param time the log's own timestamp, as printed
 * @param pid the process that wrote it
 * @param uid the sender, for {@link Type#TOO_MANY_BINDERS}
 * @param subject the app, component or class that the message itself names
 * @param count the entries, proxies or callbacks that it reports
 * @param classes its summary by class or interface, rows of one name added up, largest first
 * @param uids its proxies by uid, largest first
 * @param text its words, for evidence
 * @param beforeRun whether it happened before the run that read it, and so is only history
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
        String text,
        Details details,
        boolean beforeRun) {

    public Incident {
        classes = Frozen.largestFirst(classes);
        uids = Frozen.largestFirst(uids);
        details = requireNonNullElse(details, Details.NONE); // Stored incidents may lack them.
    }

    /** An incident of this run, without details. */
    public Incident(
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
        this(type, time, pid, process, uid, subject, count, limit, classes, uids, text, Details.NONE, false);
    }

    public Incident asBeforeRun() {
        return new Incident(type, time, pid, process, uid, subject, count, limit, classes, uids, text, details, true);
    }

    /**
     * What only some incidents tell.
     *
     * @param entry the id of the catalogue's message
     * @param apps every app that it names, such as the processes that were killed
     * @param service the service of a refused bind
     * @param instances the different objects behind each class of a summary
     * @param lastEntries a table's newest entries by class, largest first
     * @param afterGc the proxies that a collection left
     * @param call the Binder call in which the last proxy arrived
     * @param senderPid the process that the message blames by its pid
     * @param reason what the Watchdog found blocked
     * @param hinted whether its report has the words that the catalogue's message has a hint for
     */
    public record Details(
            @Nullable String entry,
            List<String> apps,
            @Nullable String service,
            Map<String, Integer> instances,
            Map<String, Integer> lastEntries,
            @Nullable Integer afterGc,
            @Nullable String call,
            @Nullable Integer senderPid,
            @Nullable String reason,
            boolean hinted) {
        public static final Details NONE = new Details(null, List.of(), null, Map.of(), Map.of(), null, null);

        public Details {
            apps = List.copyOf(apps);
            instances = Frozen.sorted(instances);
            lastEntries = Frozen.largestFirst(lastEntries);
        }

        /** Details without a sender, a reason or a hint. */
        public Details(
                @Nullable String entry,
                List<String> apps,
                @Nullable String service,
                Map<String, Integer> instances,
                Map<String, Integer> lastEntries,
                @Nullable Integer afterGc,
                @Nullable String call) {
            this(entry, apps, service, instances, lastEntries, afterGc, call, null, null, false);
        }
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
        LEAKED_DEATH_RECIPIENT,
        /** The ProxyMap's size, which only completes a failure beside it. */
        PROXY_MAP_GROWTH,
        /** Android says that an app has registered very much, while all still works. */
        EARLY_WARNING,
        /** Android refused a call past one app's cap. */
        CAP_REACHED,
        /** Words of a known message, in a text from which that message could not be read. */
        UNREADABLE,
        /** A process ran out of file descriptors, or of space in its transaction buffer. */
        RAN_OUT,
        /** Android killed a process for a reason other than its proxies: the Watchdog and the freezer do. */
        KILLED
    }
}
