package dev.binderwatch.detect.readings;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.Descriptors;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.ServiceRecord;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.Uids;
import dev.binderwatch.text.Names;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns one snapshot, which speaks of pids, into readings, which speak of names. */
public final class SnapshotReadings {
    /** Most processes have a few bytes in their transaction buffer. Less than this counts as none. */
    private static final int PAGE = 4_096;

    private final Identities identities;
    private final Set<Metric> complete = EnumSet.noneOf(Metric.class);
    private final Set<String> completeRegistries = new HashSet<>();
    private final Map<SeriesKey, Integer> values = new LinkedHashMap<>();

    private SnapshotReadings(Identities identities) {
        this.identities = identities;
    }

    /** The readings' {@code ended} are the series that must start again, because they are now measured another way. */
    public static Readings take(
            Snapshot snapshot, Identities identities, Owners owners, Limits limits, JniMethods methods, double now) {
        SnapshotReadings census = new SnapshotReadings(identities);
        if (snapshot.graph() != null) {
            census.countGraph(snapshot.graph(), owners.learn(snapshot.graph(), identities));
        }
        if (snapshot.stats() != null) {
            census.countStats(snapshot.stats());
        }
        if (snapshot.services() != null) {
            census.countServices(snapshot.services());
        }
        if (snapshot.proxies() != null) {
            census.countProxies(snapshot.proxies());
        }
        if (snapshot.serviceList() != null) {
            census.complete.add(Metric.REGISTERED_SERVICES);
            census.add(
                    Metric.REGISTERED_SERVICES,
                    "",
                    "",
                    snapshot.serviceList().descriptors().size());
        }
        snapshot.objects().forEach((pid, counts) -> {
            census.put(Metric.LOCAL_BINDERS, pid, counts.localBinders());
            census.put(Metric.PROXY_BINDERS, pid, counts.proxyBinders());
            census.put(Metric.ACTIVITIES, pid, "", counts.activities());
            if (counts.deathRecipientsIfRead() != null) {
                census.put(Metric.DEATH_RECIPIENTS, pid, counts.deathRecipients());
                census.put(Metric.ESTIMATED_GLOBAL_REFS, pid, limits.estimatedGlobals(counts));
            }
        });
        snapshot.descriptors().forEach((pid, read) -> census.countDescriptors(pid, read, limits));
        census.countBuffers(snapshot);
        Set<SeriesKey> restarted = census.countJniTables(snapshot, methods, now);
        snapshot.registries().forEach(census::countRegistry);
        return new Readings(census.complete, census.values, restarted, census.completeRegistries);
    }

    private Set<SeriesKey> countJniTables(Snapshot snapshot, JniMethods methods, double now) {
        Map<SeriesKey, Integer> live = new LinkedHashMap<>();
        Map<SeriesKey, Integer> topIndexes = new LinkedHashMap<>();
        snapshot.counters().forEach((pid, counters) -> {
            put(live, Metric.GLOBAL_REFS, pid, counters.globals());
            put(live, Metric.WEAK_GLOBAL_REFS, pid, counters.weakGlobals());
            put(values, Metric.TRACED_PROXIES, pid, counters.proxies());
        });
        snapshot.globals().forEach((pid, refs) -> {
            put(topIndexes, Metric.GLOBAL_REFS, pid, refs.globals());
            put(topIndexes, Metric.WEAK_GLOBAL_REFS, pid, refs.weakGlobals());
        });
        JniMethods.Choice choice = methods.choose(live, topIndexes, now);
        values.putAll(choice.values());
        return choice.restarted();
    }

    private void countRegistry(String name, List<RegistryRow> rows) {
        Registry registry = Registries.named(name);
        if (registry != null && !registry.countsCalls()) {
            completeRegistries.add(name);
        }
        for (RegistryRow row : rows) {
            boolean uncapped = registry != null
                    && row.uid() != null
                    && registry.uncappedUids().contains(row.uid());
            add(Metric.REGISTRY_ENTRIES, uncapped ? unnamedOwnerOf(row) : ownerOf(row), name, row.count());
        }
    }

    /** The process where the row has one, else the package, with its user; empty if the dump names nobody. */
    private String ownerOf(RegistryRow row) {
        String running = row.pid() == null ? null : identities.nameOfWriter(row.pid());
        return Stream.of(
                        running == null || ProcessInfo.isUnnamed(running) ? null : running,
                        row.process(),
                        row.packageName(),
                        row.uid() == null ? null : identities.nameOfUid(row.uid()))
                .flatMap(Stream::ofNullable)
                .map(name -> ProcessInfo.inUserOf(name, row.uid()))
                .findFirst()
                .orElseGet(() -> unnamedOwnerOf(row));
    }

    private static String unnamedOwnerOf(RegistryRow row) {
        if (row.uid() != null) {
            return Uids.unnamed(row.uid());
        }
        return row.pid() == null ? "" : ProcessInfo.unnamed(row.pid());
    }

    private void countDescriptors(int pid, Descriptors read, Limits limits) {
        put(Metric.DESCRIPTORS, pid, "", read.open());
        read.byKind().forEach((kind, count) -> put(Metric.DESCRIPTOR_KINDS, pid, kind, count));
        if (read.limit() != null) {
            put(Metric.DESCRIPTOR_LIMIT, pid, limits.descriptors(identities.nameOf(pid), read.limit()));
        }
    }

    private void countBuffers(Snapshot snapshot) {
        List<BufferUse> buffers = BufferUse.of(snapshot);
        if (buffers == null) {
            return;
        }
        boolean allRows =
                snapshot.transactions() != null && snapshot.transactions().whole();
        if (allRows) {
            complete.add(Metric.UNFREED_BYTES);
        }
        if (allRows || (snapshot.stats() != null && snapshot.stats().tellsBuffers())) {
            complete.addAll(List.of(Metric.UNFREED_PARCELS, Metric.QUEUED_ONEWAY_BYTES));
        }
        for (BufferUse use : buffers) {
            if (use.unfreed() > 0) {
                put(Metric.UNFREED_PARCELS, use.pid(), use.context(), use.unfreed());
            }
            if (use.unfreedBytes() != null && use.unfreedBytes() >= PAGE) {
                put(Metric.UNFREED_BYTES, use.pid(), use.context(), use.unfreedBytes());
                put(Metric.BUFFER_CAPACITY, use.pid(), use.context(), use.capacity());
            }
            if (use.queuedBytes() >= PAGE) {
                put(Metric.QUEUED_ONEWAY_BYTES, use.pid(), use.context(), use.queuedBytes());
                put(Metric.ONEWAY_CAPACITY, use.pid(), use.context(), use.onewayCapacity());
            }
        }
    }

    private void countStats(BinderStats stats) {
        complete.addAll(List.of(Metric.BINDER_REFS, Metric.BINDER_NODES));
        stats.byPid().forEach((pid, counts) -> {
            put(Metric.BINDER_REFS, pid, counts.refs());
            put(Metric.BINDER_NODES, pid, counts.nodes());
        });
    }

    private void countGraph(BinderGraph graph, Map<Integer, Map<String, Integer>> deadOwners) {
        if (graph.whole()) {
            complete.addAll(List.of(
                    Metric.BINDER_REFS,
                    Metric.BINDER_NODES,
                    Metric.BINDER_DEAD_REFS,
                    Metric.EDGE_REFS,
                    Metric.DEAD_EDGE_REFS));
        }
        graph.byPid().forEach((pid, proc) -> {
            if (!identities.represents(pid)) {
                return;
            }
            String holder = identities.nameOf(pid);
            put(Metric.BINDER_REFS, pid, proc.refs());
            put(Metric.BINDER_NODES, pid, proc.nodes().size());
            put(Metric.BINDER_DEAD_REFS, pid, proc.deadRefs().size());
            proc.refsByOwner().forEach((owner, refs) -> add(Metric.EDGE_REFS, holder, identities.nameOf(owner), refs));
            deadOwners
                    .getOrDefault(pid, Map.of())
                    .forEach((owner, refs) -> add(Metric.DEAD_EDGE_REFS, holder, owner, refs));
        });
    }

    private void countServices(ServiceRecords services) {
        complete.addAll(List.of(Metric.SERVICE_RECORDS, Metric.DESTROYING_RECORDS, Metric.DESTROYING_OLDEST_SECONDS));
        for (ServiceRecord.State state : ServiceRecord.State.values()) {
            add(Metric.SERVICE_RECORDS, "", Names.of(state), services.in(state).size());
        }
        for (ServiceRecord record : services.in(ServiceRecord.State.DESTROYING)) {
            add(Metric.DESTROYING_RECORDS, "", record.service(), 1);
            if (record.destroyingMillis() != null) {
                int seconds = (int) Math.min(Integer.MAX_VALUE, record.destroyingMillis() / 1000);
                values.merge(new SeriesKey(Metric.DESTROYING_OLDEST_SECONDS, "", record.service()), seconds, Math::max);
            }
        }
        if (services.connections() != null) {
            complete.addAll(
                    List.of(Metric.SERVICE_CONNECTIONS, Metric.CLIENT_CONNECTIONS, Metric.CLIENT_TOTAL_CONNECTIONS));
            for (ConnectionRecord connection : services.connections()) {
                add(Metric.SERVICE_CONNECTIONS, "", connection.service(), 1);
                add(Metric.CLIENT_CONNECTIONS, connection.clientProcess(), connection.service(), 1);
                add(Metric.CLIENT_TOTAL_CONNECTIONS, SYSTEM_SERVER, connection.clientProcess(), 1);
            }
        }
    }

    private void countProxies(ProxyCounts proxies) {
        if (!proxies.byUid().isEmpty()) {
            complete.add(Metric.UID_PROXIES);
        }
        proxies.byUid()
                .forEach((uid, row) -> add(
                        Metric.UID_PROXIES,
                        requireNonNullElse(identities.nameOfUid(uid), ""),
                        uid.toString(),
                        row.count()));
        if (!proxies.byInterface().isEmpty()) {
            complete.add(Metric.INTERFACE_PROXIES);
        }
        proxies.byInterface().forEach((name, count) -> {
            if (!name.equals(ProxyCounts.CLEARED)) {
                add(Metric.INTERFACE_PROXIES, SYSTEM_SERVER, name, count);
            }
        });
    }

    private void put(Metric metric, int pid, int value) {
        put(values, metric, pid, value);
    }

    private void put(Metric metric, int pid, String subject, @Nullable Integer value) {
        if (value != null && identities.represents(pid)) {
            values.put(new SeriesKey(metric, identities.nameOf(pid), subject), value);
        }
    }

    private void put(Map<SeriesKey, Integer> into, Metric metric, int pid, @Nullable Integer value) {
        if (value != null && identities.represents(pid)) {
            into.put(SeriesKey.of(metric, identities.nameOf(pid)), value);
        }
    }

    private void add(Metric metric, String process, String subject, int value) {
        values.merge(new SeriesKey(metric, process, subject), value, (one, other) ->
                (int) Math.min(Integer.MAX_VALUE, (long) one + other));
    }
}
