package dev.binderwatch.repeat;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Leak;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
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
 * Sorts growing series into leaks. It goes from the series that name the most to those that name the least, and each
 * either joins a leak that is already known, follows from one, or is a leak of its own.
 */
final class Attribution {

    /** The leaks that show in several counters at once, which the rules below sort out. */
    private static final Set<Kind> BINDER_OBJECTS = EnumSet.of(
            Kind.STUCK_DESTROYING,
            Kind.CONNECTION_GROWTH,
            Kind.REGISTRY_GROWTH,
            Kind.PROXY_GROWTH,
            Kind.DEAD_PROXIES,
            Kind.LOCAL_BINDER_GROWTH,
            Kind.DEATH_RECIPIENT_GROWTH,
            Kind.GLOBAL_REF_GROWTH);

    private final RoundTable table;
    private final SeriesJudge judge;
    private final List<Growing> growing;
    private final List<Suspect> suspects = new ArrayList<>();

    private Attribution(RoundTable table, SeriesJudge judge, List<Growing> growing) {
        this.judge = judge;
        this.table = table;
        this.growing = growing;
    }

    /** Each cause comes before what follows from it. */
    static List<Suspect> of(RoundTable table, SeriesJudge judge, List<Growing> growing) {
        Attribution all = new Attribution(table, judge, growing);
        all.records();
        all.edges();
        all.leaks(Metric.UID_PROXIES).forEach(all::uid);
        all.leaks(Metric.INTERFACE_PROXIES).forEach(all::anInterface);
        all.leaks(Metric.PROXY_BINDERS, Metric.BINDER_REFS, Metric.TRACED_PROXIES)
                .forEach(all::proxyTotal);
        all.cycles();
        all.suspects.stream().filter(Suspect::holdsProxies).forEach(all::explainProxies);
        all.leaks(Metric.LOCAL_BINDERS, Metric.BINDER_NODES).forEach(all::localBinders);
        all.leaks(Metric.DEATH_RECIPIENTS).forEach(all::deathRecipients);
        all.leaks(Metric.GLOBAL_REFS, Metric.WEAK_GLOBAL_REFS).forEach(all::globals);
        all.others();
        return all.suspects;
    }

    /** A counter that needs no rule of its own is a leak of the kind that its entry names, in the part that grew with it. */
    private void others() {
        for (Growing total : leaks(Metric.values())) {
            Leak leak = Counters.leak(total.key());
            if (leak != null && !BINDER_OBJECTS.contains(leak.kind())) {
                Optional<SeriesKey> part = partner(
                                total,
                                each -> leak.parts().contains(each.metric())
                                        && each.holder().equals(total.holder()))
                        .map(Growing::key);
                String culprit = part.map(Counters::owner).orElse(null);
                Suspect suspect = add(
                        leak.kind(),
                        total,
                        culprit,
                        culprit == null ? part.map(SeriesKey::subject).orElse(null) : null);
                part.ifPresent(suspect.series::add);
            }
        }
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

    /** A record may be what holds the proxies, on either side. Only system_server's can have an interface. */
    private void explainProxies(Suspect proxies) {
        if (!proxies.holder().equals(SYSTEM_SERVER)) {
            proxies.cause = first(known -> !known.holdsProxies()
                            && SYSTEM_SERVER.equals(proxies.culprit)
                            && sameApp(known.culprit, proxies.holder()))
                    .orElse(null);
            return;
        }
        Optional<String> descriptor = partner(proxies.main, each -> each.metric() == Metric.INTERFACE_PROXIES)
                .map(row -> row.key().subject())
                .filter(name -> !name.isEmpty() && !name.startsWith("<"));
        long rivals = suspects.stream()
                .filter(other -> other.holdsProxies()
                        && other.holder().equals(SYSTEM_SERVER)
                        && other.main.keepsPaceWith(proxies.main))
                .count();
        if (descriptor.isPresent() && rivals == 1) {
            proxies.subject = descriptor.get();
            proxies.series.add(new SeriesKey(Metric.INTERFACE_PROXIES, SYSTEM_SERVER, descriptor.get()));
        }
        proxies.cause = first(known -> !known.holdsProxies() && sameApp(known.culprit, proxies.culprit))
                // Before Android 9 nothing names the proxies' owner without root, so only the pace can tie them.
                .or(() -> first(known ->
                        proxies.culprit == null && !known.holdsProxies() && known.main.keepsPaceWith(proxies.main)))
                .orElse(null);
    }

    private void localBinders(Growing own) {
        String process = own.holder();
        Optional<Suspect> same = first(known ->
                known.kind == Kind.LOCAL_BINDER_GROWTH && known.holder().equals(process));
        if (same.isPresent()) {
            same.get().series.add(own.key());
            return;
        }
        // A ServiceRecord, a PendingIntent and a provider connection are each a Binder of system_server.
        follow(
                Kind.LOCAL_BINDER_GROWTH,
                own,
                null,
                known -> sameApp(known.culprit, process)
                        || (known.holder().equals(process)
                                && List.of(Kind.STUCK_DESTROYING, Kind.REGISTRY_GROWTH, Kind.BINDER_CYCLE)
                                        .contains(known.kind)));
    }

    private void deathRecipients(Growing links) {
        follow(
                Kind.DEATH_RECIPIENT_GROWTH,
                links,
                null,
                known -> known.kind != Kind.DEATH_RECIPIENT_GROWTH
                        && known.kind != Kind.LOCAL_BINDER_GROWTH
                        && (known.holder().equals(links.holder())
                                || (known.kind == Kind.CONNECTION_GROWTH && sameApp(known.culprit, links.holder()))));
    }

    private void globals(Growing refs) {
        follow(
                Kind.GLOBAL_REF_GROWTH,
                refs,
                refs.metric() == Metric.WEAK_GLOBAL_REFS ? "weak global references" : null,
                known -> known.kind != Kind.GLOBAL_REF_GROWTH && known.holder().equals(refs.holder()));
    }

    private void follow(Kind kind, Growing main, @Nullable String subject, Predicate<Suspect> explains) {
        Suspect cause = first(explains).orElse(null);
        add(kind, main, null, subject).cause = cause;
    }

    private @Nullable String uidOf(@Nullable String process) {
        Integer uid = process == null ? null : table.uidOf(process);
        return uid == null ? null : uid.toString();
    }

    private static boolean sameApp(@Nullable String one, @Nullable String other) {
        return one != null && other != null && Identities.packageOf(one).equals(Identities.packageOf(other));
    }
}
