package dev.binderwatch.leak;

import static dev.binderwatch.leak.Attribution.first;
import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.Uids;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The part of {@link Attribution} that is about proxies. One leak shows in up to four series: the kernel's count for one
 * owner, system_server's count for one uid and for one interface, and the holder's total.
 */
final class ProxyAttribution {
    private final Rises rises;
    private final List<Leak> leaks = new ArrayList<>();

    private ProxyAttribution(Rises rises) {
        this.rises = rises;
    }

    static List<Leak> of(Rises rises) {
        ProxyAttribution all = new ProxyAttribution(rises);
        rises.newOf(Metric.EDGE_REFS, Metric.BINDER_DEAD_REFS).forEach(rise -> all.add(all.leakOf(rise)));
        rises.newOf(Metric.DEAD_EDGE_REFS).forEach(all::deadOwner);
        rises.newOf(Metric.UID_PROXIES).forEach(all::uid);
        rises.newOf(Metric.INTERFACE_PROXIES, Metric.BINDER_REFS, Metric.PROXY_BINDERS, Metric.TRACED_PROXIES)
                .forEach(all::total);
        List<Leak> cycles =
                all.leaks.stream().flatMap(half -> all.cycle(half).stream()).toList();
        all.leaks.replaceAll(all::withInterface);
        cycles.forEach(all::add);
        return all.leaks;
    }

    /** Two ways to the same series are one leak, with the figures of the surer. */
    private void add(Leak leak) {
        for (int i = 0; i < leaks.size(); i++) {
            Leak known = leaks.get(i);
            if (known.kind() == leak.kind()
                    && known.rise().series().equals(leak.rise().series())
                    && known.rise().byTrend() == leak.rise().byTrend()) {
                boolean surer = leak.rise().certain() && !known.rise().certain();
                leaks.set(i, surer ? leak.within(known.totals()) : known.within(leak.totals()));
                return;
            }
        }
        leaks.add(leak);
    }

    private void addPart(Rise part, Rise whole) {
        add(leakOf(part).within(List.of(whole.series())));
    }

    private Leak leakOf(Rise rise) {
        return switch (rise.metric()) {
            case BINDER_DEAD_REFS, DEAD_EDGE_REFS -> dead(rise);
            default -> isDead(rise) ? Leak.of(Kind.DEAD_PROXIES, rise) : Leak.of(rise);
        };
    }

    /** Without root, only a row of the histogram by interface says that a proxy is dead. */
    private boolean isDead(Rise proxies) {
        SeriesKey deadRow = new SeriesKey(Metric.INTERFACE_PROXIES, SYSTEM_SERVER, ProxyCounts.DEAD);
        return proxies.series().equals(deadRow)
                || rises.outlivesOwner(proxies)
                || (proxies.metric() == Metric.UID_PROXIES
                        && !rises.along(proxies, List.of(deadRow)).isEmpty());
    }

    /** An owner's death frees nothing, so its dead objects belong to the leak of its living ones, if there is one. */
    private void deadOwner(Rise dead) {
        SeriesKey living =
                new SeriesKey(Metric.EDGE_REFS, dead.holder(), dead.series().subject());
        (dead.byTrend() ? first(rises.contributors(dead, List.of(living))) : Optional.<Rise>empty())
                .ifPresentOrElse(edge -> addPart(edge, dead), () -> add(dead(dead)));
    }

    private void uid(Rise uid) {
        first(rises.contributors(uid, edgesOf(uid.series())))
                .or(() -> first(rises.along(uid, deadOfAnyone(SYSTEM_SERVER))))
                .ifPresentOrElse(part -> addPart(part, uid), () -> add(leakOf(uid)));
    }

    private void total(Rise total) {
        List<SeriesKey> byOwner = new ArrayList<>(rises.series(Metric.EDGE_REFS, total.holder()));
        byOwner.addAll(deadOfAnyone(total.holder()));
        List<SeriesKey> byUid = rises.series(Metric.UID_PROXIES, total.holder());
        List<Rise> parts = rises.contributors(total, byOwner);
        parts = parts.isEmpty() ? rises.contributors(total, byUid) : parts;
        parts.stream().filter(part -> rises.decides(total, part.series())).forEach(part -> addPart(part, total));
        if (parts.isEmpty() && rises.standsAlone(total, byOwner.isEmpty() ? byUid : byOwner)) {
            // Several counters give a holder's total, and the first one tells it.
            leaks.stream()
                    .filter(known -> known.holder().equals(total.holder())
                            && !Counters.parts(known.rise().series()).isEmpty()
                            && (known.rise().certain() || !total.certain()))
                    .findFirst()
                    .ifPresentOrElse(
                            known -> add(known.within(List.of(total.series()))),
                            () -> add(leakOf(total).by(sender(total).orElse(null), null)));
        }
    }

    /** The one other process whose own Binders pile up with the proxies, and that no other leak accounts for. */
    private Optional<String> sender(Rise total) {
        List<SeriesKey> ownBinders = Stream.of(Metric.LOCAL_BINDERS, Metric.BINDER_NODES)
                .flatMap(metric -> rises.processes().stream().map(process -> SeriesKey.of(metric, process)))
                .filter(own -> !own.process().equals(total.holder())
                        && leaks.stream()
                                .noneMatch(known -> known.identity().sender().runs(own.process(), rises.apps())))
                .toList();
        return rises.sender(total, ownBinders).map(Rise::holder);
    }

    /** The series of a holder's dead objects that names no owner. */
    private List<SeriesKey> deadOfAnyone(String holder) {
        List<SeriesKey> all = rises.series(Metric.BINDER_DEAD_REFS, holder);
        return !all.isEmpty() || rises.wasRead(Metric.BINDER_DEAD_REFS)
                ? all
                : rises.series(Metric.DEAD_EDGE_REFS, holder).stream()
                        .filter(dead -> Counters.owner(dead) == null)
                        .toList();
    }

    /** The kernel names a dead owner only if it was seen alive. Its uid is still on the proxy. */
    private Leak dead(Rise dead) {
        if (Counters.owner(dead.series()) != null) {
            return Leak.of(dead);
        }
        List<SeriesKey> uids = rises.series(Metric.UID_PROXIES, dead.holder());
        List<SeriesKey> owners = rises.series(Metric.DEAD_EDGE_REFS, dead.holder()).stream()
                .filter(owner -> Counters.owner(owner) != null)
                .toList();
        Optional<SeriesKey> owner = dead.metric() == Metric.BINDER_DEAD_REFS
                ? rises.counterpart(dead, owners).map(Rise::series)
                : Optional.empty();
        Optional<Sender> sender = owner.or(() -> rises.counterpart(dead, uids)
                        .filter(uid -> rises.along(uid, edgesOf(uid.series())).isEmpty())
                        .map(Rise::series))
                .map(series -> LeakIdentity.of(series).sender());
        String culprit = sender.map(Sender::name).orElse(null);
        // Objects die in heaps, with their owner. The uid's count takes them as they come, and so has the truer rate.
        Rise measured = uids.stream()
                .filter(uid -> dead.byTrend() && culprit != null && belongsTo(culprit, uid))
                .flatMap(uid -> rises.of(uid).stream())
                .findFirst()
                .map(sent -> dead.at(sent.rate()))
                .orElse(dead);
        Leak leak = Leak.of(measured).by(culprit, sender.map(Sender::uid).orElse(null));
        return owner.map(leak::shownIn).orElse(leak);
    }

    private List<SeriesKey> edgesOf(SeriesKey uid) {
        return rises.series(Metric.EDGE_REFS, SYSTEM_SERVER).stream()
                .filter(edge -> belongsTo(edge.subject(), uid))
                .toList();
    }

    private boolean belongsTo(String process, SeriesKey uid) {
        Integer number = Uids.parse(uid.subject());
        String app = Counters.ownerProcess(uid);
        return (number != null && Objects.equals(rises.apps().uidOf(process), number))
                || (app != null
                        && ProcessInfo.packageOf(process).equals(ProcessInfo.packageOf(app))
                        && ProcessInfo.userOf(process) == ProcessInfo.userOf(app));
    }

    /** Only system_server counts its proxies by interface. With two leaks, each takes the row that rose at its pace. */
    private Leak withInterface(Leak leak) {
        List<SeriesKey> rows = rises.series(Metric.INTERFACE_PROXIES, leak.holder()).stream()
                .filter(row -> ProxyCounts.isInterface(row.subject()))
                .toList();
        if (rows.contains(leak.rise().series())) {
            return leak.about(leak.rise().series().subject());
        }
        return leak.rise().byTrend()
                ? rises.counterpart(leak.rise(), rows)
                        .map(row -> leak.about(row.series().subject()).shownIn(row.series()))
                        .orElse(leak)
                : leak;
    }

    /**
     * Every app and system_server hold each other, so only a rise in both directions is a cycle. It is told from
     * system_server's side if that is one of the two.
     */
    private Optional<Leak> cycle(Leak half) {
        Rise forward = half.rise();
        String other =
                forward.metric() == Metric.UID_PROXIES ? Counters.ownerProcess(forward.series()) : half.culprit();
        if (half.kind() != Kind.PROXY_GROWTH || !forward.byTrend() || other == null || other.equals(half.holder())) {
            return Optional.empty();
        }
        boolean leads = half.holder().equals(SYSTEM_SERVER)
                || (!other.equals(SYSTEM_SERVER) && half.holder().compareTo(other) < 0);
        if (forward.metric() == Metric.EDGE_REFS) {
            return first(rises.along(forward, List.of(new SeriesKey(Metric.EDGE_REFS, other, half.holder()))))
                    .filter(back -> forward.certain() || rises.of(back.series()).isPresent())
                    .map(back -> leads ? cycle(Leak.of(forward), back) : cycle(Leak.of(back), forward));
        }
        // Without the kernel, the way back is that the holder serves more objects and the other holds more proxies.
        boolean served = leads
                && !rises.wasRead(Metric.EDGE_REFS)
                && !rises.along(forward, List.of(SeriesKey.of(Metric.LOCAL_BINDERS, half.holder())))
                        .isEmpty()
                && rises.along(forward, rises.series(Metric.DESTROYING_RECORDS, half.holder()))
                        .isEmpty();
        return served
                ? first(rises.along(forward, List.of(SeriesKey.of(Metric.PROXY_BINDERS, other))))
                        .map(back -> cycle(half, back))
                : Optional.empty();
    }

    private static Leak cycle(Leak forward, Rise back) {
        return forward.as(Kind.BINDER_CYCLE).shownIn(back.series());
    }
}
