package dev.binderwatch.detect.readings;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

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
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads each limited table of a device from the best series there is for it. */
public final class Gauges {
    /** A uid this far past its limit is evidently exempt from the kill, or has been killed to no effect. */
    private static final double PAST = 1.1;

    private final Observation poll;

    public Gauges(Observation poll) {
        this.poll = poll;
    }

    public List<Gauge> all() {
        List<@Nullable Gauge> gauges = new ArrayList<>();
        Set<String> processes = new TreeSet<>();
        List<Track> edges = new ArrayList<>();
        for (Track track : poll.tracks().all()) {
            switch (track.key.metric()) {
                case BINDER_REFS,
                        PROXY_BINDERS,
                        TRACED_PROXIES,
                        GLOBAL_REFS,
                        WEAK_GLOBAL_REFS,
                        DESTROYING_RECORDS,
                        BINDER_NODES -> processes.add(track.holder());
                case CLIENT_TOTAL_CONNECTIONS -> gauges.add(connections(track.key.subject()));

                case UID_PROXIES -> gauges.add(perUid(track));
                case EDGE_REFS -> edges.add(track);
                // These are parts of a table that another counter measures whole.
                case BINDER_DEAD_REFS,
                        DEAD_EDGE_REFS,
                        INTERFACE_PROXIES,
                        CLIENT_CONNECTIONS,
                        LOCAL_BINDERS,
                        DEATH_RECIPIENTS -> {}
                default -> gauges.add(own(track));
            }
        }
        if (poll.tracks().everRead(Metric.UID_PROXIES)) {
            processes.add(SYSTEM_SERVER);
        } else {
            gauges.addAll(perUidOfEdges(edges));
        }
        processes.forEach(
                process -> gauges.addAll(Arrays.asList(proxyMap(process), globals(process), weakGlobals(process))));
        return gauges.stream()
                .filter(Objects::nonNull)
                .map(Objects::requireNonNull)
                .toList();
    }

    /** For each table of each process, the fullest. */
    public List<Gauge> fullest() {
        Map<String, Gauge> fullest = new TreeMap<>();
        all().forEach(gauge -> fullest.merge(
                gauge.process() + gauge.resource(), gauge, (one, other) -> one.used() >= other.used() ? one : other));
        return List.copyOf(fullest.values());
    }

    /** The kernel counts by process, and the limit is for all processes of a uid. */
    private List<@Nullable Gauge> perUidOfEdges(List<Track> edges) {
        Map<String, List<Track>> byUid = new TreeMap<>();
        for (Track edge : edges) {
            if (edge.holder().equals(SYSTEM_SERVER)) {
                Integer uid = poll.identities().uidOf(edge.key.subject());
                byUid.computeIfAbsent(uid == null ? edge.key.subject() : Uids.unnamed(uid), unused -> new ArrayList<>())
                        .add(edge);
            }
        }
        List<@Nullable Gauge> gauges = new ArrayList<>();
        byUid.values()
                .forEach(parts ->
                        gauges.add(perUid(largest(parts), total(parts.stream().map(Track::value)))));
        return gauges;
    }

    /** The kill limit for the uid behind a uid series, or behind an edge or the dead refs of system_server. */
    @Nullable
    public Gauge perUid(Track track) {
        return perUid(track, track.value());
    }

    private @Nullable Gauge perUid(Track track, int used) {
        Integer uid = poll.identities().uidBehind(track.key);
        if (!track.holder().equals(SYSTEM_SERVER) || Objects.equals(uid, Limits.SYSTEM_UID)) {
            return null;
        }
        Gauge gauge = gauge(SYSTEM_SERVER, Resource.UID_PROXIES, used, track);
        if (gauge == null || used > gauge.limit() * PAST) {
            return null;
        }
        // An edge adds up the owners of one name, but isolated processes have a uid each.
        boolean ofManyUids = gauge.near()
                && track.key.metric() == Metric.EDGE_REFS
                && poll.identities().isShared(track.key.subject());
        return ofManyUids ? null : gauge;
    }

    @Nullable
    public Gauge proxyMap(String process) {
        Track track = latest(
                poll.tracks().get(Metric.PROXY_BINDERS, process),
                latest(
                        poll.tracks().get(Metric.BINDER_REFS, process),
                        poll.tracks().get(Metric.TRACED_PROXIES, process)));
        if (track != null) {
            return poll.identities().isNative(process)
                    ? null
                    : gauge(process, Resource.PROXY_MAP, track.value(), track);
        }
        return sum(process, Resource.PROXY_MAP, Metric.UID_PROXIES);
    }

    /** The measured count where there is one; the estimate and the objects that each hold one are lower bounds. */
    @Nullable
    public Gauge globals(String process) {
        if (poll.identities().isNative(process)) {
            return null;
        }
        Track measured = poll.tracks().get(Metric.GLOBAL_REFS, process);
        if (measured != null && measured.lastTime() >= poll.now()) {
            return gauge(process, Resource.GLOBAL_REFS, measured.value(), measured);
        }
        Gauge records = sum(process, Resource.GLOBAL_REFS, Metric.DESTROYING_RECORDS);
        Track refs = poll.limits().proxiesHoldGlobals() ? poll.tracks().get(Metric.BINDER_REFS, process) : null;
        // Where recipients may be in the weak table, only the measured count can say that they are in this one.
        Metric estimate = measured != null && poll.limits().recipientsMayBeWeak()
                ? Metric.LOCAL_BINDERS
                : Metric.ESTIMATED_GLOBAL_REFS;
        Gauge best = Stream.of(
                        measured,
                        poll.tracks().get(estimate, process),
                        poll.tracks().get(Metric.BINDER_NODES, process),
                        refs)
                .filter(Objects::nonNull)
                .max(Comparator.comparingInt(Track::value))
                .map(track -> gauge(process, Resource.GLOBAL_REFS, track.value(), track))
                .orElse(null);
        return best == null || (records != null && records.used() > best.used()) ? records : best;
    }

    @Nullable
    public Gauge weakGlobals(String process) {
        Track track = poll.tracks().get(Metric.WEAK_GLOBAL_REFS, process);
        return track == null ? null : gauge(process, Resource.WEAK_GLOBAL_REFS, track.value(), track);
    }

    @Nullable
    public Gauge connections(String client) {
        Track total = poll.tracks().get(new SeriesKey(Metric.CLIENT_TOTAL_CONNECTIONS, SYSTEM_SERVER, client));
        return total == null ? null : gauge(client, Resource.CONNECTIONS, total.value(), total);
    }

    /** The table that one series measures whole, such as an app's entries in a registry with a cap. */
    public @Nullable Gauge own(Track track) {
        Resource table = Counters.table(track.key);
        Integer limit = poll.limitOf(track.key);
        String process = track.key.process();
        if (table == null || limit == null || process.isEmpty()) {
            return null;
        }
        Gauge gauge = new Gauge(process, table, track.value(), limit, track);
        // The dump adds up the listeners of all an app's processes, but each process has the cap to itself.
        boolean ofManyProcesses = table == Resource.TELEPHONY_LISTENERS
                && gauge.near()
                && poll.identities().pidsOfApp(process).size() > 1;
        return ofManyProcesses ? null : gauge;
    }

    private @Nullable Gauge sum(String process, Resource resource, Metric metric) {
        List<Track> parts = poll.tracks().of(metric, process);
        if (parts.isEmpty()) {
            return null;
        }
        // The small parts have no track, and count only in a poll that has read them.
        int used = poll.readings().complete().contains(metric)
                ? total(poll.readings().values().entrySet().stream()
                        .filter(reading -> reading.getKey().metric() == metric)
                        .map(Map.Entry::getValue))
                : total(parts.stream().map(Track::value));
        return gauge(process, resource, used, largest(parts));
    }

    private static int total(Stream<Integer> parts) {
        return (int)
                Math.min(Integer.MAX_VALUE, parts.mapToLong(Integer::longValue).sum());
    }

    private static Track largest(List<Track> parts) {
        return Collections.max(parts, Comparator.comparingInt(Track::value));
    }

    private static @Nullable Track latest(@Nullable Track preferred, @Nullable Track other) {
        return preferred == null || (other != null && other.lastTime() > preferred.lastTime()) ? other : preferred;
    }

    private @Nullable Gauge gauge(String process, Resource resource, int used, Track track) {
        Integer limit = poll.limits().of(resource);
        return limit == null ? null : new Gauge(process, resource, used, limit, track);
    }
}
