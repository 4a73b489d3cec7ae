package dev.binderwatch.leak;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Ints;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.Uids;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads each limited table of a device from the best series there is for it, and says which one a leak fills first. */
public final class Tables {
    /** A uid this far past its limit is evidently exempt from the kill, or has been killed to no effect. */
    private static final double PAST = 1.1;
    /** Two measurements of one rise differ by less than this. */
    private static final double CLEARLY_FASTER = 1.3;

    private final Counts counts;

    /**
     * A table that a leak fills.
     *
     * @param rate of the whole table, which more than this one leak may fill; 0 if it is not known to rise
     */
    public record Filling(TableUse table, double rate) {
        /** In the unit of time of the rate; infinite without one. */
        public double untilFull() {
            return rate > 0 ? Math.max(0, table.limit() - table.used()) / rate : Double.POSITIVE_INFINITY;
        }
    }

    public Tables(Counts counts) {
        this.counts = counts;
    }

    /**
     * The limit that a leak reaches first; without a rate, the nearest. There is none in a native holder, or on a user
     * build that only ever runs out of memory.
     *
     * @param rate the leak's, or 0
     * @param risesWithIt whether a series was seen to rise along with the leak
     * @param rateOf a series' own rate, or 0
     */
    public Optional<Filling> firstToFill(
            LeakIdentity leak, double rate, Predicate<Count> risesWithIt, ToDoubleFunction<Count> rateOf) {
        return CounterLinks.tables(leak, counts.limits().proxiesHoldGlobals()).stream()
                .flatMap(table -> read(table, leak).filter(use -> table.certain() || risesWithIt.test(use.count())))
                .map(use -> {
                    double whole = rateOf.applyAsDouble(use.count());
                    return new Filling(use, rate > 0 && whole > CLEARLY_FASTER * rate ? whole : rate);
                })
                .min(Comparator.comparingDouble(Filling::untilFull)
                        .thenComparingInt(each -> each.table.limit() - each.table.used()));
    }

    /** The limit that a series would reach first if it went on rising; null if it has none. */
    public @Nullable Integer nearestLimit(SeriesKey series) {
        boolean ofOneApp = Counters.table(series) == Resource.PROXY_MAP
                && (Counters.owner(series) != null || series.metric() == Metric.UID_PROXIES);
        Count count = counts.count(series);
        TableUse kill = ofOneApp && count != null ? perUid(count, count.value()) : null;
        return kill != null ? Integer.valueOf(kill.limit()) : counts.limitOf(series);
    }

    private Stream<TableUse> read(CounterLinks.Table table, LeakIdentity leak) {
        SeriesKey series = leak.mainSeries();
        Count main = series == null ? null : counts.count(series);
        return switch (table.resource()) {
            case PROXY_MAP -> Stream.ofNullable(proxyMap(table.process()));
            case GLOBAL_REFS -> Stream.ofNullable(globals(table.process()));
            case WEAK_GLOBAL_REFS -> Stream.ofNullable(weakGlobals(table.process()));
            case CONNECTIONS ->
                Stream.ofNullable(connections(requireNonNullElse(leak.sender().name(), "")));
            case UID_PROXIES ->
                sentBy(leak, table.certain() ? main : null)
                        .flatMap(sent -> Stream.ofNullable(perUid(sent, sent.value())));
            default -> Stream.ofNullable(main == null ? null : own(main));
        };
    }

    /**
     * The series that count the proxies of a leak's app in its holder. The uid's own count is what the kill goes by, but
     * it is read less often than the kernel's.
     *
     * @param main the leak's own series, if that counts proxies
     */
    private Stream<Count> sentBy(LeakIdentity leak, @Nullable Count main) {
        Predicate<Count> ofTheApp =
                count -> leak.sender().isSameApp(LeakIdentity.of(count.key()).sender(), counts.apps());
        Optional<Count> uid = counts.counts(Metric.UID_PROXIES, leak.holder()).stream()
                .filter(ofTheApp)
                .findFirst();
        if (main == null) {
            return Stream.concat(
                    uid.stream(),
                    counts.counts(Metric.EDGE_REFS, leak.holder()).stream().filter(ofTheApp));
        }
        String app = leak.sender().name();
        Integer number = leak.sender().uid() != null || app == null
                ? leak.sender().uid()
                : counts.apps().uidOf(app);
        return Objects.equals(number, Limits.SYSTEM_UID)
                ? Stream.empty()
                : Stream.of(
                        uid.filter(counted -> counted.value() >= main.value() || counted.lastTime() >= main.lastTime())
                                .orElse(main));
    }

    public List<TableUse> all() {
        List<@Nullable TableUse> tables = new ArrayList<>();
        Set<String> processes = new TreeSet<>();
        List<Count> edges = new ArrayList<>();
        for (Count count : counts.counts()) {
            switch (count.key().metric()) {
                case BINDER_REFS,
                        PROXY_BINDERS,
                        TRACED_PROXIES,
                        GLOBAL_REFS,
                        WEAK_GLOBAL_REFS,
                        DESTROYING_RECORDS,
                        BINDER_NODES -> processes.add(Counters.holder(count.key()));
                case CLIENT_TOTAL_CONNECTIONS ->
                    tables.add(connections(count.key().subject()));
                case UID_PROXIES -> tables.add(perUid(count, count.value()));
                case EDGE_REFS -> edges.add(count);
                // These are parts of a table that another counter measures whole.
                case BINDER_DEAD_REFS,
                        DEAD_EDGE_REFS,
                        INTERFACE_PROXIES,
                        CLIENT_CONNECTIONS,
                        LOCAL_BINDERS,
                        DEATH_RECIPIENTS -> {}
                default -> tables.add(own(count));
            }
        }
        if (counts.wasRead(Metric.UID_PROXIES)) {
            processes.add(SYSTEM_SERVER);
        } else {
            tables.addAll(perUidOfEdges(edges));
        }
        processes.forEach(
                process -> tables.addAll(Arrays.asList(proxyMap(process), globals(process), weakGlobals(process))));
        return tables.stream().flatMap(Stream::ofNullable).toList();
    }

    /** For each table of each process, the fullest. */
    public List<TableUse> fullest() {
        Map<String, TableUse> fullest = new TreeMap<>();
        all().forEach(table -> fullest.merge(
                table.process() + table.resource(), table, (one, other) -> one.used() >= other.used() ? one : other));
        return List.copyOf(fullest.values());
    }

    /** The kernel counts by process, and the limit is for all processes of a uid. */
    private List<@Nullable TableUse> perUidOfEdges(List<Count> edges) {
        Map<String, List<Count>> byUid = new TreeMap<>();
        for (Count edge : edges) {
            if (edge.key().process().equals(SYSTEM_SERVER)) {
                Integer uid = counts.apps().uidOf(edge.key().subject());
                byUid.computeIfAbsent(
                                uid == null ? edge.key().subject() : Uids.unnamed(uid), unused -> new ArrayList<>())
                        .add(edge);
            }
        }
        List<@Nullable TableUse> tables = new ArrayList<>();
        byUid.values()
                .forEach(parts -> tables.add(perUid(
                        largest(parts),
                        Ints.saturatedCast(
                                parts.stream().mapToLong(Count::value).sum()))));
        return tables;
    }

    /** The kill limit for the uid behind a uid series, or behind an edge or the dead refs of system_server. */
    private @Nullable TableUse perUid(Count count, int used) {
        Integer uid = counts.apps().uidBehind(count.key());
        if (!Counters.holder(count.key()).equals(SYSTEM_SERVER) || Objects.equals(uid, Limits.SYSTEM_UID)) {
            return null;
        }
        TableUse table = use(SYSTEM_SERVER, Resource.UID_PROXIES, used, count);
        if (table == null || used > table.limit() * PAST) {
            return null;
        }
        // An edge adds up the owners of one name, but isolated processes have a uid each.
        boolean ofManyUids = table.near()
                && count.key().metric() == Metric.EDGE_REFS
                && counts.apps().isShared(count.key().subject());
        return ofManyUids ? null : table;
    }

    private @Nullable TableUse proxyMap(String process) {
        Count count = latest(
                count(Metric.PROXY_BINDERS, process),
                latest(count(Metric.BINDER_REFS, process), count(Metric.TRACED_PROXIES, process)));
        if (count != null) {
            return counts.apps().isNative(process) ? null : use(process, Resource.PROXY_MAP, count.value(), count);
        }
        return sum(process, Resource.PROXY_MAP, Metric.UID_PROXIES);
    }

    /** The measured count where there is one; the estimate and the objects that each hold one are lower bounds. */
    private @Nullable TableUse globals(String process) {
        if (counts.apps().isNative(process)) {
            return null;
        }
        Count measured = count(Metric.GLOBAL_REFS, process);
        if (measured != null && measured.lastTime() >= counts.now()) {
            return use(process, Resource.GLOBAL_REFS, measured.value(), measured);
        }
        TableUse records = sum(process, Resource.GLOBAL_REFS, Metric.DESTROYING_RECORDS);
        Count refs = counts.limits().proxiesHoldGlobals() ? count(Metric.BINDER_REFS, process) : null;
        // Where recipients may be in the weak table, only the measured count can say that they are in this one.
        Metric estimate = measured != null && counts.limits().recipientsMayBeWeak()
                ? Metric.LOCAL_BINDERS
                : Metric.ESTIMATED_GLOBAL_REFS;
        TableUse best = Stream.of(measured, count(estimate, process), count(Metric.BINDER_NODES, process), refs)
                .filter(Objects::nonNull)
                .max(Comparator.comparingInt(Count::value))
                .map(count -> use(process, Resource.GLOBAL_REFS, count.value(), count))
                .orElse(null);
        return best == null || (records != null && records.used() > best.used()) ? records : best;
    }

    private @Nullable TableUse weakGlobals(String process) {
        Count count = count(Metric.WEAK_GLOBAL_REFS, process);
        return count == null ? null : use(process, Resource.WEAK_GLOBAL_REFS, count.value(), count);
    }

    private @Nullable TableUse connections(String client) {
        Count total = counts.count(new SeriesKey(Metric.CLIENT_TOTAL_CONNECTIONS, SYSTEM_SERVER, client));
        return total == null ? null : use(client, Resource.CONNECTIONS, total.value(), total);
    }

    /** The table that one series measures whole, such as an app's entries in a registry with a cap. */
    private @Nullable TableUse own(Count count) {
        Resource resource = Counters.table(count.key());
        Integer limit = counts.limitOf(count.key());
        String process = count.key().process();
        if (resource == null || limit == null || process.isEmpty()) {
            return null;
        }
        TableUse table = new TableUse(process, resource, count.value(), limit, count);
        // The dump adds up the listeners of all an app's processes, but each process has the cap to itself.
        boolean ofManyProcesses = resource == Resource.TELEPHONY_LISTENERS
                && table.near()
                && counts.apps().pidsOfApp(process).size() > 1;
        return ofManyProcesses ? null : table;
    }

    private @Nullable TableUse sum(String process, Resource resource, Metric metric) {
        List<Count> parts = counts.counts(metric, process);
        return parts.isEmpty()
                ? null
                : use(process, resource, Ints.saturatedCast(counts.sum(metric, process)), largest(parts));
    }

    private @Nullable Count count(Metric metric, String process) {
        return counts.count(SeriesKey.of(metric, process));
    }

    private static Count largest(List<Count> parts) {
        return Collections.max(parts, Comparator.comparingInt(Count::value));
    }

    private static @Nullable Count latest(@Nullable Count preferred, @Nullable Count other) {
        return preferred == null || (other != null && other.lastTime() > preferred.lastTime()) ? other : preferred;
    }

    private @Nullable TableUse use(String process, Resource resource, int used, Count count) {
        Integer limit = counts.limits().of(resource);
        return limit == null ? null : new TableUse(process, resource, used, limit, count);
    }
}
