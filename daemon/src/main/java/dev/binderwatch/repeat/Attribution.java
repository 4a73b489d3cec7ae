package dev.binderwatch.repeat;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Leak;
import dev.binderwatch.detect.detectors.ProxyDetector;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.ServiceRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the series that grow with the rounds into leaks. It goes from the series that name the most to those that name
 * the least, and each either joins a leak that is already known or is a leak of its own.
 */
final class Attribution {

    /** The leaks that can be traced to an owner, each by a rule of its own below. */
    private static final Set<Kind> TRACED = EnumSet.of(
            Kind.STUCK_DESTROYING, Kind.CONNECTION_GROWTH, Kind.REGISTRY_GROWTH, Kind.PROXY_GROWTH, Kind.DEAD_PROXIES);

    private final RoundTable table;
    private final SeriesJudge judge;
    private final List<Growing> growing;
    private final List<Suspect> suspects = new ArrayList<>();

    private Attribution(RoundTable table, SeriesJudge judge, List<Growing> growing) {
        this.judge = judge;
        this.table = table;
        this.growing = growing;
    }

    /** The leaks nearest to the faulty code come first. */
    static List<Suspect> of(RoundTable table, SeriesJudge judge, List<Growing> growing) {
        Attribution all = new Attribution(table, judge, growing);
        all.records();
        all.edges();
        all.leaks(Metric.UID_PROXIES).forEach(all::uid);
        all.leaks(Metric.INTERFACE_PROXIES).forEach(all::anInterface);
        all.leaks(Metric.PROXY_BINDERS, Metric.BINDER_REFS, Metric.TRACED_PROXIES)
                .forEach(all::proxyTotal);
        all.cycles();
        all.suspects.stream().filter(Suspect::holdsProxies).forEach(all::nameInterface);
        all.others();
        return all.suspects;
    }

    /** Any other counter is a leak of the kind that its entry names. */
    private void others() {
        Stream.of(Metric.values())
                .flatMap(metric -> leaks(metric).stream())
                .filter(total -> Counters.leak(total.key()) != null)
                // meminfo's count leads, since the kernel's nodes tell the same without a collection.
                .sorted(Comparator.comparing(total -> total.metric() != Metric.LOCAL_BINDERS))
                .forEach(total -> other(total, requireNonNull(Counters.leak(total.key()))));
    }

    private void other(Growing total, Leak leak) {
        if (TRACED.contains(leak.kind())) {
            return;
        }
        Optional<Suspect> same = first(known -> known.kind == leak.kind()
                && known.holder().equals(total.holder())
                && Counters.table(known.main.key()) == leak.table()
                && known.main.key().subject().equals(total.key().subject()));
        if (same.isPresent()) {
            same.get().series.add(total.key());
            return;
        }
        Suspect suspect = add(
                leak.kind(), total, null, total.metric() == Metric.WEAK_GLOBAL_REFS ? "weak global references" : null);
        partner(
                        total,
                        each -> leak.parts().contains(each.metric())
                                && each.holder().equals(total.holder())
                                && Counters.leak(each.key()) == null)
                .map(Growing::key)
                .ifPresent(part -> {
                    suspect.culprit = Counters.owner(part);
                    suspect.subject = suspect.culprit == null ? part.subject() : null;
                    suspect.series.add(part);
                });
    }

    /** The leaking series of some metrics, in the order of the metrics, and within each the fastest first. */
    private List<Growing> leaks(Metric... metrics) {
        return Stream.of(metrics)
                .flatMap(metric -> growing.stream()
                        .filter(each -> each.leaks() && each.metric() == metric)
                        .sorted(Comparator.comparingDouble(each -> -each.perRound())))
                .toList();
    }

    private Suspect add(Kind kind, Growing main, @Nullable String culprit, @Nullable String subject) {
        Suspect suspect = new Suspect(kind, main, culprit, subject);
        suspects.add(suspect);
        return suspect;
    }

    private Optional<Suspect> first(Predicate<Suspect> test) {
        return suspects.stream().filter(test).findFirst();
    }

    private void records() {
        for (Growing stuck : leaks(Metric.DESTROYING_RECORDS)) {
            String component = stuck.key().subject();
            String host = table.readings().stream()
                    .flatMap(reading -> Stream.ofNullable(reading.destroying()).flatMap(List::stream))
                    .filter(record -> record.service().equals(component))
                    .map(ServiceRecord::host)
                    .findFirst()
                    .orElse(null);
            add(Kind.STUCK_DESTROYING, stuck, host, component);
        }
        for (Growing entries : leaks(Metric.CLIENT_CONNECTIONS, Metric.REGISTRY_ENTRIES)) {
            Kind kind = entries.metric() == Metric.CLIENT_CONNECTIONS ? Kind.CONNECTION_GROWTH : Kind.REGISTRY_GROWTH;
            if (!RoundTable.countsCalls(entries.key()) || eachCallLeavesABinder(entries)) {
                add(kind, entries, Counters.owner(entries.key()), entries.key().subject());
            }
        }
        // A client that binds to another service in each round shows only in its total.
        for (Growing total : leaks(Metric.CLIENT_TOTAL_CONNECTIONS)) {
            String client = Counters.owner(total.key());
            if (first(known -> known.kind == Kind.CONNECTION_GROWTH && Objects.equals(known.culprit, client))
                    .isEmpty()) {
                add(Kind.CONNECTION_GROWTH, total, client, null);
            }
        }
    }

    /** Calls since boot always grow, and are a leak only if system_server's own Binders do so with them. */
    private boolean eachCallLeavesABinder(Growing calls) {
        return leaks(Metric.LOCAL_BINDERS, Metric.BINDER_NODES).stream()
                .filter(own -> own.holder().equals(SYSTEM_SERVER))
                .anyMatch(own -> partner(own, each -> each.metric() == Metric.REGISTRY_ENTRIES)
                        .equals(Optional.of(calls)));
    }

    private void edges() {
        leaks(Metric.EDGE_REFS).forEach(this::edge);
        for (Growing dead : leaks(Metric.DEAD_EDGE_REFS)) {
            String owner = Counters.owner(dead.key());
            first(known -> known.holdsProxies()
                            && known.holder().equals(dead.holder())
                            && Objects.equals(known.culprit, owner))
                    .ifPresentOrElse(
                            known -> known.series.add(dead.key()), () -> add(Kind.DEAD_PROXIES, dead, owner, null));
        }
    }

    private void edge(Growing edge) {
        long dead = table.views(RoundTable.deadPart(edge.key())).get(0).gain();
        boolean mostlyDead = 2 * dead > edge.perRound() * edge.series().rounds();
        add(mostlyDead ? Kind.DEAD_PROXIES : Kind.PROXY_GROWTH, edge, edge.key().subject(), null);
    }

    /** One interface is often quieter than its owner's whole count, and shows a leak that the other only leans to. */
    private void anInterface(Growing row) {
        boolean known = first(each -> each.holdsProxies() && each.holder().equals(SYSTEM_SERVER))
                .isPresent();
        if (!known && !addOwnersPart(row)) {
            boolean dead = row.key().subject().equals(ProxyCounts.DEAD);
            add(dead ? Kind.DEAD_PROXIES : Kind.PROXY_GROWTH, row, sender(row), null);
        }
    }

    /** Makes a leak of the one owner's series that accounts for a wider count. Returns whether there is one. */
    private boolean addOwnersPart(Growing wider) {
        Optional<Growing> edge = partner(
                wider,
                each -> each.metric() == Metric.EDGE_REFS && each.holder().equals(wider.holder()));
        Optional<Growing> row = partner(
                wider,
                each -> each.metric() == Metric.UID_PROXIES && each.holder().equals(wider.holder()));
        edge.ifPresent(this::edge);
        row.ifPresent(this::uid);
        return edge.isPresent() || row.isPresent();
    }

    private Optional<Growing> partner(Growing leak, Predicate<Growing> candidate) {
        return leak.partnerAmong(growing.stream().filter(candidate));
    }

    private void uid(Growing row) {
        String app = Counters.owner(row.key());
        Predicate<Suspect> inSystem = known -> known.holdsProxies()
                && known.holder().equals(SYSTEM_SERVER)
                && known.main.metric() != Metric.UID_PROXIES;
        Optional<Suspect> same = first(inSystem.and(known ->
                        sameApp(known.culprit, app) || row.key().subject().equals(uidOf(known.culprit))))
                .or(() -> first(inSystem.and(known -> known.culprit == null && known.main.keepsPaceWith(row))));
        if (same.isPresent()) {
            // The kernel cannot name an owner that died within its round, but the uid is still on the proxy.
            same.get().culprit = same.get().culprit == null ? app : same.get().culprit;
            same.get().series.add(row.key());
        } else {
            add(ownersDie(row) ? Kind.DEAD_PROXIES : Kind.PROXY_GROWTH, row, app, null);
        }
    }

    /** Whether a uid's proxies pile up although its processes come and go. */
    private boolean ownersDie(Growing row) {
        long lives = table.readings().stream()
                .filter(reading -> !reading.processes().isEmpty())
                .map(reading -> reading.processes().values().stream()
                        .filter(process -> row.key().subject().equals(String.valueOf(process.uid())))
                        .mapToInt(ProcessInfo::pid)
                        .min())
                .distinct()
                .count();
        boolean deadNodes = leaks(Metric.INTERFACE_PROXIES).stream()
                .anyMatch(each -> each.key().subject().equals(ProxyCounts.DEAD) && each.keepsPaceWith(row));
        return deadNodes || (row.outlivesOwner() && 2 * lives > table.rounds());
    }

    private void proxyTotal(Growing total) {
        Optional<Suspect> part =
                first(known -> known.holdsProxies() && known.holder().equals(total.holder()));
        if (part.isPresent()) {
            part.get().series.add(total.key());
        } else if (!addOwnersPart(total)) {
            add(Kind.PROXY_GROWTH, total, sender(total), null);
        }
    }

    /** The one other process whose own Binders pile up at the same pace, and that no other leak accounts for. */
    private @Nullable String sender(Growing total) {
        Predicate<Growing> unexplained =
                own -> (own.metric() == Metric.LOCAL_BINDERS || own.metric() == Metric.BINDER_NODES)
                        && !own.holder().equals(total.holder())
                        && first(known -> known.holdsProxies() && sameApp(known.culprit, own.holder()))
                                .isEmpty();
        List<Growing> sent = total.holder().equals(SYSTEM_SERVER) ? List.of() : Growing.sentToApps(table, judge);
        return total.partnerAmong(sent.stream().filter(unexplained))
                .or(() -> partner(total, unexplained))
                .map(Growing::holder)
                .orElse(null);
    }

    /** Two processes that each pile up the other's objects are one leak, told from system_server's side if it is one. */
    private void cycles() {
        List<Suspect> halves = suspects.stream()
                .filter(each -> each.kind == Kind.PROXY_GROWTH)
                .sorted(Comparator.comparing(each -> !each.holder().equals(SYSTEM_SERVER)))
                .toList();
        for (Suspect half : halves) {
            first(other -> other.kind == Kind.PROXY_GROWTH
                            && !other.equals(half)
                            && other.holder().equals(half.culprit)
                            && half.holder().equals(other.culprit))
                    .ifPresent(other -> {
                        half.kind = Kind.BINDER_CYCLE;
                        half.series.addAll(other.series);
                        suspects.remove(other);
                    });
        }
    }

    /** Only system_server counts its proxies by interface. A row names a leak if no other leak has the same pace. */
    private void nameInterface(Suspect proxies) {
        long rivals = suspects.stream()
                .filter(other -> other.holdsProxies()
                        && other.holder().equals(SYSTEM_SERVER)
                        && other.main.keepsPaceWith(proxies.main))
                .count();
        if (proxies.holder().equals(SYSTEM_SERVER) && rivals == 1) {
            partner(proxies.main, each -> each.metric() == Metric.INTERFACE_PROXIES)
                    .map(Growing::key)
                    .filter(row -> ProxyDetector.isInterface(row.subject()))
                    .ifPresent(row -> {
                        proxies.subject = row.subject();
                        proxies.series.add(row);
                    });
        }
    }

    private @Nullable String uidOf(@Nullable String process) {
        Integer uid = process == null ? null : table.uidOf(process);
        return uid == null ? null : uid.toString();
    }

    private static boolean sameApp(@Nullable String one, @Nullable String other) {
        return one != null && other != null && ProcessInfo.packageOf(one).equals(ProcessInfo.packageOf(other));
    }
}
