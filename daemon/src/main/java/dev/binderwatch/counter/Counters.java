package dev.binderwatch.counter;

import static dev.binderwatch.counter.Counter.InRounds.AFTER_ALL_COLLECT;
import static dev.binderwatch.counter.Counter.InRounds.AFTER_HOLDER_COLLECTS;
import static dev.binderwatch.counter.Counter.InRounds.EXACT;
import static dev.binderwatch.counter.Counter.InRounds.LEFT_OUT;
import static dev.binderwatch.counter.Counter.InRounds.ROUGHLY;
import static dev.binderwatch.counter.Counter.Names.DEVICE;
import static dev.binderwatch.counter.Counter.Names.HOLDER;
import static dev.binderwatch.counter.Counter.Names.HOLDER_AND_OWNER;
import static dev.binderwatch.counter.Counter.Names.OWNER_IN_SYSTEM_SERVER;
import static dev.binderwatch.counter.Counter.Names.SUBJECT_IN_SYSTEM_SERVER;
import static dev.binderwatch.counter.Counter.Tracking.LISTED;
import static dev.binderwatch.counter.Counter.Tracking.NONE;
import static dev.binderwatch.counter.Counter.Tracking.PER_PROCESS;
import static dev.binderwatch.counter.Counter.Tracking.PER_PROCESS_IF_LARGE;
import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.binderwatch.counter.Counter.Export;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.Load;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Describes each counter once. A {@link Metric} without an entry here does not compile. */
public final class Counters {
    /** Healthy phones have been seen with 35 connections to one service. */
    private static final Load CONNECTIONS_TO_ONE_SERVICE = Load.of(50, 500);
    /** system_server alone binds to a hundred services. */
    private static final Load CONNECTIONS_OF_ONE_CLIENT = Load.of(150, 1_000);
    /** Android itself starts to complain of an app's observers at 1,000. */
    private static final Load ENTRIES_OF_ONE_APP = Load.of(100, 1_000);
    /** Healthy phones hold hundreds. */
    private static final Load DEAD_PROXIES = Load.of(100, 2_000);
    /** About all that a healthy system_server has. */
    private static final Load RECIPIENTS = Load.of(300, 2_500);
    /** Half of what gets a uid killed. */
    private static final Load PROXIES_OF_ONE_OWNER = Load.of(100, 3_000);
    /** About all that a healthy system_server holds. */
    private static final Load PROXIES_OF_ALL_OWNERS = Load.of(300, 4_000);
    /** These stay until another process collects its garbage, and so swing the most. */
    private static final Load BINDERS_OR_JNI_REFERENCES = Load.of(600, 6_000);

    /** After a collection, nine apps in ten hold at most 60 proxies, and the largest 303. They have fewer recipients. */
    private static final Load COLLECTED_IN_AN_APP = Load.of(60, 300);
    /** Garbage lifts a healthy app's count by up to 414 until it is collected. A leak has to reach three times that. */
    private static final Load WITH_GARBAGE_IN_AN_APP = Load.of(600, 1_200);

    /** A camera or a video player opens hundreds at once, and a healthy system_server holds about a thousand. */
    private static final Load DESCRIPTORS = Load.of(100, 1_000);

    /** Healthy devices have been seen with 42 in one process. */
    private static final Load UNFREED_PARCELS = Load.of(50, 100);

    private static final LeakType ALL_PROXIES = proxies(Kind.PROXY_GROWTH, PROXIES_OF_ALL_OWNERS)
            .inApps(WITH_GARBAGE_IN_AN_APP)
            .splitBy(Metric.EDGE_REFS, Metric.UID_PROXIES);
    private static final LeakType OWN_BINDERS = LeakType.of(
                    Kind.LOCAL_BINDER_GROWTH,
                    "Binder object",
                    "Binder objects",
                    BINDERS_OR_JNI_REFERENCES,
                    Resource.GLOBAL_REFS)
            .inApps(WITH_GARBAGE_IN_AN_APP);

    private static final Map<Metric, Counter> ALL =
            Maps.immutableEnumMap(Maps.toMap(List.of(Metric.values()), Counters::describe));

    private Counters() {}

    private static Counter describe(Metric metric) {
        return switch (metric) {
            case BINDER_REFS ->
                new Counter(
                        "binder_stats",
                        HOLDER,
                        LISTED,
                        AFTER_HOLDER_COLLECTS,
                        inProcess("the Binder handles"),
                        byProcess(metric, "Handles that the process holds, from the kernel."),
                        ALL_PROXIES);
            case BINDER_NODES ->
                new Counter(
                        "binder_stats",
                        HOLDER,
                        LISTED,
                        AFTER_ALL_COLLECT,
                        inProcess("the Binder nodes"),
                        byProcess(metric, "Binder objects that the process serves, from the kernel."),
                        OWN_BINDERS.splitBy(Metric.EDGE_REFS));
            case BINDER_DEAD_REFS ->
                new Counter(
                        "binder_state",
                        HOLDER,
                        LISTED,
                        LEFT_OUT,
                        inProcess("the proxies of dead processes"),
                        byProcess(metric, "Handles that the process holds to objects whose owner has died."),
                        proxies(Kind.DEAD_PROXIES, DEAD_PROXIES));
            case EDGE_REFS ->
                new Counter(
                        "binder_state",
                        HOLDER_AND_OWNER,
                        LISTED,
                        AFTER_HOLDER_COLLECTS,
                        key -> key.subject() + "'s proxies in " + key.process(),
                        null,
                        proxies(Kind.PROXY_GROWTH, PROXIES_OF_ONE_OWNER).inApps(WITH_GARBAGE_IN_AN_APP));
            case DEAD_EDGE_REFS ->
                new Counter(
                        "binder_state",
                        HOLDER_AND_OWNER,
                        LISTED,
                        AFTER_HOLDER_COLLECTS,
                        key -> "the proxies of dead " + or(key.subject(), "processes of unknown name") + " in "
                                + key.process(),
                        null,
                        proxies(Kind.DEAD_PROXIES, null));
            case PROXY_BINDERS ->
                new Counter(
                        "meminfo",
                        HOLDER,
                        PER_PROCESS,
                        AFTER_HOLDER_COLLECTS,
                        inProcess("the Proxy Binders"),
                        byProcess(metric, "Proxy Binders in the process's meminfo."),
                        ALL_PROXIES.inApps(COLLECTED_IN_AN_APP));
            case LOCAL_BINDERS ->
                new Counter(
                        "meminfo",
                        HOLDER,
                        PER_PROCESS,
                        AFTER_ALL_COLLECT,
                        inProcess("the Local Binders"),
                        byProcess(metric, "Local Binders in the process's meminfo."),
                        OWN_BINDERS);
            case DEATH_RECIPIENTS ->
                new Counter(
                        "meminfo",
                        HOLDER,
                        PER_PROCESS,
                        AFTER_HOLDER_COLLECTS,
                        inProcess("the death recipients"),
                        byProcess(metric, "Death Recipients in the process's meminfo."),
                        LeakType.of(
                                        Kind.DEATH_RECIPIENT_GROWTH,
                                        "death recipient",
                                        "death recipients",
                                        RECIPIENTS,
                                        Resource.GLOBAL_REFS)
                                .inApps(COLLECTED_IN_AN_APP));
            case ACTIVITIES ->
                new Counter(
                        "meminfo", HOLDER, PER_PROCESS, AFTER_HOLDER_COLLECTS, inProcess("the Activities"), null, null);
            case GLOBAL_REFS ->
                new Counter(
                        "global_refs",
                        HOLDER,
                        PER_PROCESS,
                        ROUGHLY,
                        inProcess("the JNI global references"),
                        jniTable("global", "measured"),
                        jniReferences("JNI global reference", Resource.GLOBAL_REFS));
            case WEAK_GLOBAL_REFS ->
                new Counter(
                        "global_refs",
                        HOLDER,
                        PER_PROCESS,
                        ROUGHLY,
                        inProcess("the JNI weak global references"),
                        jniTable("weak", "measured"),
                        jniReferences("JNI weak global reference", Resource.WEAK_GLOBAL_REFS));
            case ESTIMATED_GLOBAL_REFS ->
                new Counter(
                        "meminfo",
                        HOLDER,
                        PER_PROCESS,
                        LEFT_OUT,
                        inProcess("the estimated JNI global references"),
                        jniTable("global", "estimated"),
                        null);
            case TRACED_PROXIES ->
                new Counter(
                        "jni_counters",
                        HOLDER,
                        PER_PROCESS_IF_LARGE,
                        ROUGHLY,
                        inProcess("the native proxies"),
                        byProcess(metric, "Native Binder proxies that the process holds, from its trace counter."),
                        ALL_PROXIES);
            case UID_PROXIES ->
                new Counter(
                        "binder_proxies",
                        OWNER_IN_SYSTEM_SERVER,
                        LISTED,
                        AFTER_HOLDER_COLLECTS,
                        key -> appOfUid(key) + "'s proxies in system_server",
                        export(
                                metric,
                                "Proxies that system_server holds, by the uid that sent them.",
                                key -> List.of("uid", key.subject(), "package", key.process())),
                        proxies(Kind.PROXY_GROWTH, PROXIES_OF_ONE_OWNER));
            case INTERFACE_PROXIES ->
                new Counter(
                        "binder_proxies",
                        SUBJECT_IN_SYSTEM_SERVER,
                        LISTED,
                        AFTER_HOLDER_COLLECTS,
                        key -> "the proxies of " + or(key.subject(), "plain tokens") + " in system_server",
                        export(
                                metric,
                                "Proxies that system_server holds, by interface.",
                                key -> List.of("interface", or(key.subject(), "<token>"))),
                        proxies(Kind.PROXY_GROWTH, null).splitBy(Metric.EDGE_REFS, Metric.UID_PROXIES));
            case SERVICE_RECORDS ->
                new Counter(
                        "services",
                        DEVICE,
                        NONE,
                        LEFT_OUT,
                        key -> "the " + key.subject() + " ServiceRecords",
                        export(metric, "ServiceRecords by state.", key -> List.of("state", key.subject())),
                        null);
            case SERVICE_CONNECTIONS ->
                new Counter(
                        "services",
                        SUBJECT_IN_SYSTEM_SERVER,
                        NONE,
                        LEFT_OUT,
                        key -> "the connections to " + key.subject(),
                        byComponent(metric, "Bindings to the service."),
                        null);
            case CLIENT_CONNECTIONS ->
                new Counter(
                        "services",
                        OWNER_IN_SYSTEM_SERVER,
                        LISTED,
                        EXACT,
                        key -> or(key.process(), "an unknown client") + "'s connections to " + key.subject(),
                        null,
                        connections(CONNECTIONS_TO_ONE_SERVICE));
            case CLIENT_TOTAL_CONNECTIONS ->
                new Counter(
                        "services",
                        HOLDER_AND_OWNER,
                        LISTED,
                        EXACT,
                        key -> or(key.subject(), "an unknown client") + "'s connections to all services",
                        null,
                        connections(CONNECTIONS_OF_ONE_CLIENT).splitBy(Metric.CLIENT_CONNECTIONS));
            case DESTROYING_RECORDS ->
                new Counter(
                        "services",
                        SUBJECT_IN_SYSTEM_SERVER,
                        PER_PROCESS,
                        EXACT,
                        key -> "the destroying ServiceRecords of " + key.subject(),
                        byComponent(metric, "ServiceRecords of the component in the destroying list."),
                        LeakType.of(
                                Kind.STUCK_DESTROYING, "ServiceRecord", "ServiceRecords", null, Resource.GLOBAL_REFS));
            case DESTROYING_OLDEST_SECONDS ->
                new Counter(
                        "services",
                        SUBJECT_IN_SYSTEM_SERVER,
                        NONE,
                        LEFT_OUT,
                        key -> "the seconds that " + key.subject() + " has been destroying",
                        byComponent(metric, "How long the component's oldest record has been destroying."),
                        null);
            case REGISTERED_SERVICES ->
                new Counter(
                        "service_list",
                        DEVICE,
                        NONE,
                        LEFT_OUT,
                        key -> "the registered services",
                        export(metric, "Services that the service manager lists.", key -> List.of()),
                        null);
            case REGISTRY_ENTRIES ->
                new Counter(
                        "registries",
                        OWNER_IN_SYSTEM_SERVER,
                        LISTED,
                        AFTER_HOLDER_COLLECTS,
                        key -> or(key.process(), "an unknown app") + "'s "
                                + key.subject().replace('_', ' ') + " in system_server",
                        export(
                                metric,
                                "An app's entries in a registry of system_server. For netstats_calls, its calls since boot.",
                                key -> List.of("registry", key.subject(), "process", key.process())),
                        LeakType.of(Kind.REGISTRY_GROWTH, "entry", "entries", ENTRIES_OF_ONE_APP, null));
            case DESCRIPTORS ->
                new Counter(
                        "descriptors",
                        HOLDER,
                        PER_PROCESS,
                        AFTER_HOLDER_COLLECTS,
                        inProcess("the open file descriptors"),
                        byProcess(metric, "File descriptors that the process has open, where they can be counted."),
                        LeakType.of(
                                        Kind.DESCRIPTOR_GROWTH,
                                        "file descriptor",
                                        "file descriptors",
                                        DESCRIPTORS,
                                        Resource.DESCRIPTORS)
                                .limitedBy(Metric.DESCRIPTOR_LIMIT)
                                .splitBy(Metric.DESCRIPTOR_KINDS));
            case DESCRIPTOR_KINDS ->
                new Counter(
                        "descriptors",
                        HOLDER,
                        PER_PROCESS,
                        AFTER_HOLDER_COLLECTS,
                        inProcess("the open file descriptors"),
                        null,
                        null);
            case DESCRIPTOR_LIMIT -> limit("descriptors", "the file descriptors allowed");
            case UNFREED_PARCELS ->
                new Counter(
                        "binder_stats",
                        HOLDER,
                        LISTED,
                        AFTER_HOLDER_COLLECTS,
                        inProcess("the unfreed Parcels"),
                        byContext(metric, "Parcels that the process has received and not freed."),
                        LeakType.of(Kind.UNFREED_BUFFERS, "unfreed Parcel", "unfreed Parcels", UNFREED_PARCELS, null));
            case UNFREED_BYTES ->
                new Counter(
                        "binder_transactions",
                        HOLDER,
                        LISTED,
                        LEFT_OUT,
                        inProcess("the bytes of unfreed Parcels"),
                        byContext(
                                metric,
                                "What those Parcels take of the process's transaction buffer, from one page on."),
                        LeakType.of(Kind.UNFREED_BUFFERS, "byte", "bytes", null, Resource.TRANSACTION_BUFFER)
                                .limitedBy(Metric.BUFFER_CAPACITY));
            case BUFFER_CAPACITY -> limit("binder_transactions", "the bytes of transaction buffer");
            case QUEUED_ONEWAY_BYTES ->
                new Counter(
                        "binder_stats",
                        HOLDER,
                        LISTED,
                        LEFT_OUT,
                        inProcess("the bytes of waiting oneway calls"),
                        byContext(metric, "The size of the oneway calls that wait for the process, from one page on."),
                        LeakType.of(Kind.ONEWAY_BACKLOG, "byte", "bytes", null, Resource.ONEWAY_BUFFER)
                                .limitedBy(Metric.ONEWAY_CAPACITY));
            case ONEWAY_CAPACITY -> limit("binder_stats", "the bytes allowed for oneway calls");
        };
    }

    public static Counter of(Metric metric) {
        return requireNonNull(ALL.get(metric));
    }

    public static Counter of(SeriesKey key) {
        return of(key.metric());
    }

    /** Such as "com.demo's proxies in system_server". It is a plural, and fits into the middle of a sentence. */
    public static String title(SeriesKey key) {
        return of(key).title().apply(key);
    }

    /** The process in which the objects pile up. */
    public static String holder(SeriesKey key) {
        return switch (of(key).names()) {
            case HOLDER, HOLDER_AND_OWNER, DEVICE -> key.process();
            case OWNER_IN_SYSTEM_SERVER, SUBJECT_IN_SYSTEM_SERVER -> SYSTEM_SERVER;
        };
    }

    /** The process or package whose objects they are; null if the series does not say. */
    public static @Nullable String owner(SeriesKey key) {
        String owner =
                switch (of(key).names()) {
                    case HOLDER_AND_OWNER -> key.subject();
                    case OWNER_IN_SYSTEM_SERVER -> key.process();
                    case HOLDER, SUBJECT_IN_SYSTEM_SERVER, DEVICE -> "";
                };
        return owner.isEmpty() || Uids.ofUnnamed(owner) != null ? null : owner;
    }

    /** What the growth of a series means; null if it only explains others, as a count of calls since boot does. */
    public static @Nullable LeakType leak(SeriesKey key) {
        return registry(key).filter(Registry::countsCalls).isPresent() ? null : of(key).leak();
    }

    /**
     * What a healthy device adds to a series, going by the size of the process that holds its objects; null if the test by
     * time does not judge it.
     *
     * @param level its first reading
     */
    public static @Nullable Load load(SeriesKey key, int level) {
        LeakType leak = leak(key);
        if (leak == null || leak.load() == null) {
            return null;
        }
        return leak.appLoad() == null || holder(key).equals(SYSTEM_SERVER)
                ? leak.load()
                : leak.appLoad().scaledTo(level, leak.load());
    }

    /** The kind of leak that a series shows. Call it only for a counter that can leak. */
    public static Kind kind(SeriesKey key) {
        return requireNonNull(of(key).leak()).kind();
    }

    /** The counters that split a series up, by owner or by the kind of object. */
    public static List<Metric> parts(SeriesKey key) {
        return Optional.ofNullable(leak(key)).map(leak -> leak.parts()).orElse(List.of());
    }

    /** The process that sends the objects. A uid's series names a package, which each user runs in its own process. */
    public static @Nullable String ownerProcess(SeriesKey key) {
        String owner = owner(key);
        return owner != null && key.metric() == Metric.UID_PROXIES
                ? ProcessInfo.inUserOf(owner, Uids.parse(key.subject()))
                : owner;
    }

    /** The limited table that a series counts against; null if there is none. */
    public static @Nullable Resource table(SeriesKey key) {
        return registry(key)
                .filter(registry -> !registry.spares(key.process()))
                .map(Registry::cap)
                .or(() -> Optional.ofNullable(leak(key)).map(LeakType::table))
                .orElse(null);
    }

    /** When {@code repeat} can compare the readings of a series. */
    public static Counter.InRounds inRounds(SeriesKey key) {
        return registry(key).filter(Registry::keptByGarbage).isPresent() ? AFTER_ALL_COLLECT : of(key).inRounds();
    }

    public static Optional<Registry> registry(SeriesKey key) {
        return key.metric() == Metric.REGISTRY_ENTRIES
                ? Optional.ofNullable(Registries.named(key.subject()))
                : Optional.empty();
    }

    /** The limit of another counter, where the device states it. */
    private static Counter limit(String source, String what) {
        return new Counter(source, HOLDER, PER_PROCESS, LEFT_OUT, inProcess(what), null, null);
    }

    private static LeakType proxies(Kind kind, @Nullable Load load) {
        return LeakType.of(kind, "proxy", "proxies", load, Resource.PROXY_MAP);
    }

    private static LeakType connections(Load load) {
        return LeakType.of(Kind.CONNECTION_GROWTH, "connection", "connections", load, Resource.CONNECTIONS);
    }

    private static LeakType jniReferences(String one, Resource table) {
        return LeakType.of(Kind.GLOBAL_REF_GROWTH, one, one + "s", BINDERS_OR_JNI_REFERENCES, table);
    }

    private static Function<SeriesKey, String> inProcess(String what) {
        return key -> what + " in " + key.process() + (key.subject().isEmpty() ? "" : " (" + key.subject() + ")");
    }

    /** A package has a uid in each Android user, and only the first user goes without saying. */
    private static String appOfUid(SeriesKey key) {
        return Objects.requireNonNullElse(ownerProcess(key), "uid " + key.subject());
    }

    private static String or(String name, String ifEmpty) {
        return name.isEmpty() ? ifEmpty : name;
    }

    private static Export export(Metric metric, String help, Function<SeriesKey, List<String>> labels) {
        return new Export(metric.name().toLowerCase(Locale.ROOT), help, labels);
    }

    private static Export byProcess(Metric metric, String help) {
        return export(metric, help, key -> List.of("process", key.process()));
    }

    private static Export byContext(Metric metric, String help) {
        return export(metric, help, key -> List.of("process", key.process(), "context", key.subject()));
    }

    private static Export byComponent(Metric metric, String help) {
        return export(metric, help, key -> List.of("component", key.subject()));
    }

    private static Export jniTable(String table, String method) {
        return export(
                Metric.GLOBAL_REFS,
                "JNI global references. An estimate counts only those of Binder objects, and so is too low.",
                key -> List.of("process", key.process(), "table", table, "method", method));
    }
}
