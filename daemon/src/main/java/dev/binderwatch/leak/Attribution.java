package dev.binderwatch.leak;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import com.google.common.collect.Lists;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Uids;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Says which rises are one leak, and whose. Each total is followed down to its finest part that rose, and each of
 * Android's rules is then applied once. The leaks nearest to the faulty code come first.
 */
public final class Attribution {
    /** The kinds that name an owner. Any other counter is a leak of its holder's. */
    private static final Set<Kind> TRACED = EnumSet.of(
            Kind.STUCK_DESTROYING, Kind.CONNECTION_GROWTH, Kind.REGISTRY_GROWTH, Kind.PROXY_GROWTH, Kind.DEAD_PROXIES);

    private final Rises rises;
    private final List<Rise> trends;
    private final List<Leak> leaks = new ArrayList<>();

    private Attribution(Rises rises) {
        this.rises = rises;
        trends = trendsSurestFirst(rises);
    }

    public static List<Leak> of(Rises rises) {
        if (rises.all().isEmpty()) {
            return List.of();
        }
        Attribution all = new Attribution(rises);
        all.stuckRecords();
        all.connections();
        Registries.ALL.forEach(all::entries);
        all.leaks.addAll(ProxyAttribution.of(rises));
        all.holdersOwn();
        return all.leaks.stream().map(all::withActivities).toList();
    }

    private void stuckRecords() {
        rises.newOf(Metric.DESTROYING_RECORDS).forEach(records -> leaks.add(ofService(Leak.of(records), records)));
    }

    private Leak ofService(Leak leak, Rise records) {
        String component = records.series().subject();
        return leak.by(rises.hostOf(component), null).about(component);
    }

    /** A client that binds to another service each time shows only in its total. */
    private void connections() {
        rises.newOf(Metric.CLIENT_CONNECTIONS).map(Leak::of).forEach(leaks::add);
        rises.newOf(Metric.CLIENT_TOTAL_CONNECTIONS)
                .filter(total -> Counters.owner(total.series()) != null)
                .filter(total -> rises.standsAlone(total, parts(total)))
                .map(Leak::of)
                .forEach(leaks::add);
    }

    /** The series that split a total up, in the same holder and of the same owner. */
    private List<SeriesKey> parts(Rise total) {
        String owner = Counters.owner(total.series());
        return Counters.parts(total.series()).stream()
                .flatMap(metric -> rises.series(metric, total.holder()).stream())
                .filter(part -> owner == null || owner.equals(Counters.owner(part)))
                .toList();
    }

    private void entries(Registry registry) {
        List<SeriesKey> rows = rises.series(Metric.REGISTRY_ENTRIES, SYSTEM_SERVER).stream()
                .filter(row -> row.subject().equals(registry.name()))
                .toList();
        if (!rows.isEmpty()) {
            leaks.addAll(registry.countsCalls() ? calls(rows).stream().toList() : entries(rows));
        }
    }

    /** Most registries are read too rarely to be judged alone, but a few readings show which row rose with a counter. */
    private List<Leak> entries(List<SeriesKey> rows) {
        List<Rise> found = new ArrayList<>();
        for (Rise whole : trends) {
            // An entry is surely a Binder in its app and a proxy in system_server. The other links are too loose to
            // blame by.
            boolean countsEntries = CounterLinks.countsOwnBinders(whole.metric())
                    || (whole.holder().equals(SYSTEM_SERVER) && Counters.kind(whole.series()) != Kind.DEAD_PROXIES);
            List<SeriesKey> counted = rows.stream()
                    .filter(row -> countsEntries
                            && (rises.isNew(row) || rises.isNew(whole.series()))
                            && !row.equals(whole.series())
                            && CounterLinks.entriesPerObject(LeakIdentity.of(row), whole.series(), rises.apps()) > 0)
                    .toList();
            found.addAll(rises.along(whole, counted));
        }
        rows.stream().filter(rises::isNew).forEach(row -> rises.of(row).ifPresent(found::add));
        return rows.stream()
                .flatMap(
                        row -> found.stream()
                                .filter(rise -> rise.series().equals(row))
                                .max(Comparator.comparing(Rise::certain))
                                .stream())
                .map(rise -> ofRow(Leak.of(rise), rise.series()))
                .toList();
    }

    /** Calls since boot never fall, so the figures are those of the Binders that they leave in system_server. */
    private Optional<Leak> calls(List<SeriesKey> rows) {
        return trends.stream()
                .filter(own -> own.holder().equals(SYSTEM_SERVER) && CounterLinks.countsOwnBinders(own.metric()))
                .flatMap(own -> rises.caller(own, rows).map(Rise::series).stream()
                        .map(row -> ofRow(Leak.of(Kind.REGISTRY_GROWTH, own).shownIn(row), row)))
                .findFirst()
                .filter(leak -> leak.identity().series().stream().anyMatch(rises::isNew));
    }

    /** Of equally sure ones, the later comes first: a measured JNI table is read more often than meminfo's counts. */
    private static List<Rise> trendsSurestFirst(Rises rises) {
        return Lists.reverse(rises.all()).stream()
                .filter(rise -> rise.rate() != null && Counters.leak(rise.series()) != null)
                .sorted(Comparator.comparing(rise -> !rise.certain()))
                .toList();
    }

    private static Leak ofRow(Leak leak, SeriesKey row) {
        String owner = Counters.owner(row);
        return leak.by(owner == null || ProcessInfo.isUnnamed(owner) ? null : owner, Uids.ofUnnamed(row.process()))
                .about(row.subject());
    }

    /** What a process piles up of its own: Binders, death recipients, JNI references, descriptors. */
    private void holdersOwn() {
        for (Rise rise : rises.all()) {
            boolean own = rises.isNew(rise.series())
                    && Counters.leak(rise.series()) != null
                    && !TRACED.contains(Counters.kind(rise.series()));
            if (own && !isToldByMeminfo(rise) && rises.standsAlone(rise, List.of())) {
                leaks.add(withPart(Leak.of(rise)).within(kernelCount(rise)));
            }
        }
    }

    /** The kernel's nodes are the same objects as the Local Binders, but are counted without a collection. */
    private boolean isToldByMeminfo(Rise rise) {
        return rise.metric() == Metric.BINDER_NODES
                && rises.of(SeriesKey.of(Metric.LOCAL_BINDERS, rise.holder())).isPresent();
    }

    private List<SeriesKey> kernelCount(Rise rise) {
        return rise.metric() == Metric.LOCAL_BINDERS
                ? rises.of(SeriesKey.of(Metric.BINDER_NODES, rise.holder())).map(Rise::series).stream()
                        .toList()
                : List.of();
    }

    /** Names the kind of object that rose, where a counter tells. */
    private Leak withPart(Leak leak) {
        Rise whole = leak.rise();
        if (leak.kind() == Kind.LOCAL_BINDER_GROWTH) {
            // Each ServiceRecord is a Binder, and shows here before it is old enough to count as stuck.
            return first(rises.contributors(whole, rises.series(Metric.DESTROYING_RECORDS, leak.holder())))
                    .map(records -> ofService(leak, records))
                    .orElse(leak);
        }
        return first(rises.contributors(whole, parts(whole)))
                .map(part -> leak.about(part.series().subject()).shownIn(part.series()))
                .orElse(leak);
    }

    /**
     * Each leaked Activity keeps the proxy of its token, or a Binder of its own. The process that keeps the Activities is
     * then the culprit, whoever made those objects.
     */
    private Leak withActivities(Leak leak) {
        boolean ofBinders = leak.identity().isAboutProxies() || leak.kind() == Kind.LOCAL_BINDER_GROWTH;
        boolean inApp = !leak.holder().equals(SYSTEM_SERVER);
        String app = inApp ? leak.holder() : leak.culprit();
        if (app == null || (inApp && !ofBinders) || !rises.keepsActivities(leak.rise(), app)) {
            return leak;
        }
        Leak witnessed = leak.shownIn(SeriesKey.of(Metric.ACTIVITIES, app));
        return inApp ? witnessed.by(app, null) : witnessed;
    }

    /** The leak nearest to the faulty code that another follows from, among those that one test saw together. */
    public static Optional<Leak> causeOf(Leak effect, List<Leak> leaks, Apps apps) {
        return leaks.stream()
                .filter(cause -> CounterLinks.mayCause(cause.identity(), effect.identity(), apps)
                        && CounterLinks.isFastEnough(
                                cause.rise().objects(), effect.rise().objects())
                        && !CounterLinks.isTooFast(
                                cause.rise().objects(), effect.rise().objects()))
                .min(Comparator.comparingInt(cause -> CounterLinks.rank(cause.kind())))
                .map(cause -> causeOf(cause, leaks, apps).orElse(cause));
    }

    static Optional<Rise> first(List<Rise> rises) {
        return rises.stream().findFirst();
    }
}
