package dev.binderwatch.leak;

import static dev.binderwatch.finding.Kind.BINDER_CYCLE;
import static dev.binderwatch.finding.Kind.CONNECTION_GROWTH;
import static dev.binderwatch.finding.Kind.DEAD_PROXIES;
import static dev.binderwatch.finding.Kind.DEATH_RECIPIENT_GROWTH;
import static dev.binderwatch.finding.Kind.LOCAL_BINDER_GROWTH;
import static dev.binderwatch.finding.Kind.PROXY_GROWTH;
import static dev.binderwatch.finding.Kind.REGISTRY_GROWTH;
import static dev.binderwatch.finding.Kind.STUCK_DESTROYING;
import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How the counters relate: which of them count the objects of which kind of leak. Causes, limits and excuses all read it. */
public final class CounterLinks {
    /** Where a counter stands, seen from a leak. */
    private enum Place {
        HOLDER,
        /** In the holder, unless it counts only another app's objects. */
        HOLDER_FOR_SENDER,
        SENDER,
        /** In the sender, unless it counts only the objects of a third process. */
        SENDER_FOR_HOLDER,
        /** In system_server, for a leak that an app's Activities keep. */
        SYSTEM_FOR_ACTIVITIES
    }

    /** Each object of these kinds of leak can add up to so many entries to these counters, in that place. */
    private record Link(Set<Kind> from, Set<Metric> to, Place place, int entriesPerObject) {}

    /**
     * A limited table that a leak's objects can be in.
     *
     * @param certain false if they are in it only where it is seen to rise with them
     */
    public record Table(String process, Resource resource, boolean certain) {}

    /** The leaks of what an app has registered, each of which is a proxy in the holder and a Binder in the app. */
    private static final Set<Kind> CALLBACKS =
            EnumSet.of(CONNECTION_GROWTH, REGISTRY_GROWTH, BINDER_CYCLE, DEAD_PROXIES, PROXY_GROWTH);
    /** Those for which the holder also hands an object of its own back: a token, a session, a service. */
    private static final Set<Kind> BOTH_WAYS = EnumSet.of(CONNECTION_GROWTH, REGISTRY_GROWTH, BINDER_CYCLE);

    private static final Set<Kind> RECORDS = EnumSet.of(REGISTRY_GROWTH, STUCK_DESTROYING, BINDER_CYCLE);
    private static final Set<Metric> PROXIES = EnumSet.of(
            Metric.EDGE_REFS,
            Metric.BINDER_DEAD_REFS,
            Metric.DEAD_EDGE_REFS,
            Metric.UID_PROXIES,
            Metric.INTERFACE_PROXIES,
            Metric.BINDER_REFS,
            Metric.PROXY_BINDERS,
            Metric.TRACED_PROXIES);
    private static final Set<Metric> OWN_BINDERS = EnumSet.of(Metric.LOCAL_BINDERS, Metric.BINDER_NODES);
    private static final Set<Metric> RECIPIENTS = EnumSet.of(Metric.DEATH_RECIPIENTS);
    private static final Set<Metric> GLOBALS = EnumSet.of(Metric.GLOBAL_REFS);
    private static final Set<Metric> WEAK_GLOBALS = EnumSet.of(Metric.WEAK_GLOBAL_REFS);

    private static final List<Link> LINKS = List.of(
            new Link(
                    EnumSet.of(CONNECTION_GROWTH),
                    EnumSet.of(Metric.CLIENT_TOTAL_CONNECTIONS),
                    Place.HOLDER_FOR_SENDER,
                    1),
            new Link(CALLBACKS, PROXIES, Place.HOLDER_FOR_SENDER, 1),
            new Link(CALLBACKS, RECIPIENTS, Place.HOLDER, 1),
            new Link(CALLBACKS, OWN_BINDERS, Place.SENDER, 1),
            new Link(BOTH_WAYS, PROXIES, Place.SENDER_FOR_HOLDER, 1),
            new Link(BOTH_WAYS, RECIPIENTS, Place.SENDER, 1),
            new Link(EnumSet.of(STUCK_DESTROYING), PROXIES, Place.SENDER_FOR_HOLDER, 1),
            new Link(RECORDS, OWN_BINDERS, Place.HOLDER, 1),
            new Link(EnumSet.of(LOCAL_BINDER_GROWTH), OWN_BINDERS, Place.HOLDER, 1),
            // The token of a leaked Activity is a Binder of system_server's.
            new Link(EnumSet.of(PROXY_GROWTH), OWN_BINDERS, Place.SYSTEM_FOR_ACTIVITIES, 1),
            new Link(EnumSet.of(PROXY_GROWTH), GLOBALS, Place.SYSTEM_FOR_ACTIVITIES, 1),
            // A Binder takes a global reference, and so do a death recipient and, up to Android 8.1, a proxy.
            new Link(BOTH_WAYS, GLOBALS, Place.HOLDER, 3),
            new Link(BOTH_WAYS, GLOBALS, Place.SENDER, 3),
            new Link(CALLBACKS, GLOBALS, Place.HOLDER, 2),
            new Link(CALLBACKS, GLOBALS, Place.SENDER, 1),
            new Link(
                    EnumSet.of(STUCK_DESTROYING, DEATH_RECIPIENT_GROWTH, LOCAL_BINDER_GROWTH),
                    GLOBALS,
                    Place.HOLDER,
                    1),
            // Only a death recipient takes a weak one: once it has fired, and from Android 15 in some processes always.
            new Link(CALLBACKS, WEAK_GLOBALS, Place.HOLDER, 1),
            new Link(BOTH_WAYS, WEAK_GLOBALS, Place.SENDER, 1),
            new Link(EnumSet.of(DEATH_RECIPIENT_GROWTH), WEAK_GLOBALS, Place.HOLDER, 1));

    /** The caps on entries that are each a proxy. An alarm or a job is none. */
    private static final Set<Resource> CAPS_ON_PROXIES = EnumSet.of(
            Resource.RECEIVERS, Resource.NETWORK_CALLBACKS, Resource.TELEPHONY_LISTENERS, Resource.SENSOR_LISTENERS);

    /** Nearest to the faulty code first. A leak can only follow from an earlier kind; any other kind comes first. */
    private static final List<Kind> ORDER = List.of(
            CONNECTION_GROWTH,
            REGISTRY_GROWTH,
            STUCK_DESTROYING,
            BINDER_CYCLE,
            DEAD_PROXIES,
            PROXY_GROWTH,
            DEATH_RECIPIENT_GROWTH,
            LOCAL_BINDER_GROWTH,
            Kind.GLOBAL_REF_GROWTH,
            Kind.NEAR_LIMIT,
            Kind.CRASH);

    /** Two findings are told as one story if their rates are within this factor. */
    private static final int RATES_OF_ONE_STORY = 4;

    private CounterLinks() {}

    /** Lower for a kind that is nearer to the faulty code. */
    public static int rank(Kind kind) {
        return ORDER.indexOf(kind);
    }

    /** Whether each Binder that a process has made is in this counter of it. */
    public static boolean countsOwnBinders(Metric metric) {
        return OWN_BINDERS.contains(metric) || GLOBALS.contains(metric);
    }

    /** How many entries each object of a leak can add to a series; 0 if that series does not count them. */
    public static int entriesPerObject(LeakIdentity leak, SeriesKey series, Apps apps) {
        if (leak.series().contains(series)) {
            return 1;
        }
        if (Counters.leak(series) == null) {
            return 0;
        }
        LeakIdentity counted = LeakIdentity.of(series);
        return links(leak, counted, apps)
                .filter(link -> link.to.contains(series.metric()))
                .mapToInt(Link::entriesPerObject)
                .max()
                .orElse(0);
    }

    /** Whether one leak's objects are among those of another, which is further from the faulty code. */
    public static boolean mayCause(LeakIdentity cause, LeakIdentity effect, Apps apps) {
        if (rank(cause.kind()) >= rank(effect.kind())) {
            return false;
        }
        SeriesKey series = effect.mainSeries();
        return links(cause, effect, apps).anyMatch(link -> link.to.stream()
                .anyMatch(metric -> series != null
                        ? metric == series.metric()
                        : Counters.kind(SeriesKey.of(metric, "")) == effect.kind()));
    }

    private static Stream<Link> links(LeakIdentity leak, LeakIdentity counted, Apps apps) {
        return LINKS.stream().filter(link -> link.from.contains(leak.kind()) && isAt(link.place, leak, counted, apps));
    }

    private static boolean isAt(Place place, LeakIdentity leak, LeakIdentity counted, Apps apps) {
        return switch (place) {
            case HOLDER -> leak.holder().equals(counted.holder());
            case HOLDER_FOR_SENDER -> leak.holder().equals(counted.holder()) && maySend(leak, counted, apps);
            case SENDER -> leak.sender().runs(counted.holder(), apps);
            case SENDER_FOR_HOLDER ->
                leak.sender().runs(counted.holder(), apps)
                        && (!counted.sender().isKnown()
                                || leak.holder().equals(counted.sender().name()));
            case SYSTEM_FOR_ACTIVITIES ->
                counted.holder().equals(SYSTEM_SERVER)
                        && leak.series().contains(SeriesKey.of(Metric.ACTIVITIES, leak.holder()));
        };
    }

    private static boolean maySend(LeakIdentity cause, LeakIdentity effect, Apps apps) {
        return !effect.sender().isKnown() || cause.sender().isSameApp(effect.sender(), apps);
    }

    /**
     * The tables that a leak can fill. One that is limited for each app is given under that app's name.
     *
     * @param proxiesHoldGlobals as up to Android 8.1
     */
    public static List<Table> tables(LeakIdentity leak, boolean proxiesHoldGlobals) {
        String sender = leak.sender().name();
        Resource own = ownTable(leak);
        List<Table> tables = new ArrayList<>();
        if (own != null) {
            tables.add(new Table(own.isPerSender() && sender != null ? sender : leak.holder(), own, true));
        }
        boolean areProxies = own == Resource.PROXY_MAP;
        if (CALLBACKS.contains(leak.kind())
                && leak.holder().equals(SYSTEM_SERVER)
                && leak.sender().isKnown()) {
            // Android kills an app for its proxies in system_server long before they fill the ProxyMap.
            tables.add(new Table(leak.holder(), Resource.UID_PROXIES, areProxies));
        }
        for (Link link : LINKS) {
            Resource table = Counters.table(SeriesKey.of(link.to.iterator().next(), ""));
            boolean inHolder = link.place == Place.HOLDER || link.place == Place.HOLDER_FOR_SENDER;
            // What fills in the sender has a finding of its own, but for the proxies of a registry's entries.
            String process = inHolder
                    ? leak.holder()
                    : link.place == Place.SENDER_FOR_HOLDER && leak.kind() == REGISTRY_GROWTH ? sender : null;
            if (link.from.contains(leak.kind()) && process != null && table != null && !table.isPerSender()) {
                tables.add(
                        new Table(process, table, areProxies && proxiesHoldGlobals && table == Resource.GLOBAL_REFS));
            }
        }
        return tables.stream().distinct().toList();
    }

    private static @Nullable Resource ownTable(LeakIdentity leak) {
        SeriesKey main = leak.mainSeries();
        if (main != null) {
            return Counters.table(main);
        }
        return switch (leak.kind()) {
            case PROXY_GROWTH, DEAD_PROXIES, BINDER_CYCLE -> Resource.PROXY_MAP;
            case CONNECTION_GROWTH -> Resource.CONNECTIONS;
            case DEATH_RECIPIENT_GROWTH, LOCAL_BINDER_GROWTH, STUCK_DESTROYING, GLOBAL_REF_GROWTH ->
                Resource.GLOBAL_REFS;
            default -> capOf(leak);
        };
    }

    private static @Nullable Resource capOf(LeakIdentity entries) {
        Registry registry = entries.kind() != REGISTRY_GROWTH || entries.subject() == null
                ? null
                : Registries.named(entries.subject());
        return registry == null ? null : registry.cap();
    }

    /** Whether a leak's objects count against the limit that is near, or was hit. */
    public static boolean fills(LeakIdentity cause, LeakIdentity limit, Apps apps) {
        boolean inHolder = cause.holder().equals(limit.holder());
        boolean sends = maySend(cause, limit, apps);
        Resource table = limit.resource();
        if (cause.kind() == Kind.NEAR_LIMIT) {
            return inHolder && cause.resource() == table && (!limit.isLimitPerSender() || sends);
        }
        if (table == null) {
            return rank(cause.kind()) >= 0
                    && (inHolder || links(cause, limit, apps).findAny().isPresent());
        }
        if (table == Resource.UID_PROXIES || table == Resource.PROXY_MAP) {
            return CALLBACKS.contains(cause.kind())
                    && (inHolder
                            ? sends || !cause.sender().isKnown()
                            : cause.kind() == REGISTRY_GROWTH && cause.sender().runs(limit.holder(), apps));
        }
        if (table.isPerSender()) {
            // A list that is read speaks for itself. Where only a log tells of a cap, the proxies are all that was
            // seen.
            boolean seenAsProxies =
                    cause.isAboutProxies() && limit.series().isEmpty() && CAPS_ON_PROXIES.contains(table);
            return sends && (ownTable(cause) == table || capOf(cause) == table || seenAsProxies);
        }
        return (inHolder && (ownTable(cause) == table || cause.resource() == table))
                || links(cause, limit, apps).anyMatch(link -> link.to.stream()
                        .anyMatch(metric -> Counters.table(SeriesKey.of(metric, "")) == table));
    }

    /** One record that is stuck for hours does not explain a table that gains thousands. */
    public static boolean isFastEnough(double causeRate, double effectRate) {
        return causeRate * RATES_OF_ONE_STORY >= effectRate;
    }

    /** If the cause's objects were in that count, it would grow about as fast. One that is far slower has another cause. */
    public static boolean isTooFast(double causeRate, double effectRate) {
        return causeRate > effectRate * RATES_OF_ONE_STORY;
    }
}
