package dev.binderwatch.offline;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.util.StdConverter;
import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.GlobalRefs;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.ServiceRecord.State;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.TraceCounters;
import dev.binderwatch.snapshot.Uids;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The figures of one snapshot as {@code analyze --json} prints them. What the input does not tell is null. */
public record SnapshotFigures(
        String source,
        @Nullable Double uptimeSeconds,
        @Nullable Integer sdk,
        @Nullable Integer registeredServices,
        @Nullable Records serviceRecords,
        @Nullable Kernel binder,
        List<ProcessFigures> processes,
        @Nullable Map<Integer, Integer> proxiesByUid,
        @Nullable Map<String, Integer> proxiesByInterface,
        @Nullable Map<String, Integer> globalRefClasses,
        @Nullable List<Edge> edges,
        @Nullable HeapSummary heap,
        @Nullable List<RegistryFigures> registries,
        @Nullable List<ReferenceTable> referenceTables,
        @Nullable List<DescriptorFigures> descriptors) {

    /** Figures without reference tables and descriptors. */
    public SnapshotFigures(
            String source,
            @Nullable Double uptimeSeconds,
            @Nullable Integer sdk,
            @Nullable Integer registeredServices,
            @Nullable Records serviceRecords,
            @Nullable Kernel binder,
            List<ProcessFigures> processes,
            @Nullable Map<Integer, Integer> proxiesByUid,
            @Nullable Map<String, Integer> proxiesByInterface,
            @Nullable Map<String, Integer> globalRefClasses,
            @Nullable List<Edge> edges,
            @Nullable HeapSummary heap,
            @Nullable List<RegistryFigures> registries) {
        this(
                source,
                uptimeSeconds,
                sdk,
                registeredServices,
                serviceRecords,
                binder,
                processes,
                proxiesByUid,
                proxiesByInterface,
                globalRefClasses,
                edges,
                heap,
                registries,
                null,
                null);
    }

    /** Figures without registries. */
    public SnapshotFigures(
            String source,
            @Nullable Double uptimeSeconds,
            @Nullable Integer sdk,
            @Nullable Integer registeredServices,
            @Nullable Records serviceRecords,
            @Nullable Kernel binder,
            List<ProcessFigures> processes,
            @Nullable Map<Integer, Integer> proxiesByUid,
            @Nullable Map<String, Integer> proxiesByInterface,
            @Nullable Map<String, Integer> globalRefClasses,
            @Nullable List<Edge> edges,
            @Nullable HeapSummary heap) {
        this(
                source,
                uptimeSeconds,
                sdk,
                registeredServices,
                serviceRecords,
                binder,
                processes,
                proxiesByUid,
                proxiesByInterface,
                globalRefClasses,
                edges,
                heap,
                null);
    }

    /** A JNI reference table that a log or a tombstone lists by class. {@code globalRefClasses} has only the first. */
    public record ReferenceTable(
            @Nullable String process, @Nullable Integer pid, boolean weak, Map<String, Integer> classes) {}

    /** The open file descriptors of one process. {@code kinds} is empty where they were only counted. */
    public record DescriptorFigures(
            @Nullable String process, @Nullable Integer pid, int open, Map<String, Integer> kinds) {}

    /** One owner's entries in a registry of system_server. */
    public record RegistryFigures(
            String registry,
            int count,
            @JsonProperty("package") @Nullable String packageName,
            @Nullable String process,
            @Nullable Integer uid,
            @Nullable Integer pid) {}

    /** Entries by section of the services dump. */
    public record Records(
            int active,
            int destroying,
            int restarting,
            int pending,
            @Nullable Integer connections) {}

    /** All contexts added up; {@code nodes} leaves out dead ones. */
    public record Kernel(
            int nodes,
            int refs,
            @Nullable Integer deadNodes,
            @Nullable Integer deadRefs) {}

    /** One process. {@code globalRefs} is measured, never the estimate: by a trace counter, else by a thread dump. */
    public record ProcessFigures(
            @JsonSerialize(converter = PidIfKnown.class) int pid,
            @Nullable String name,
            @Nullable Integer uid,
            @Nullable Integer binderRefs,
            @Nullable Integer binderNodes,
            @Nullable Integer binderDeadRefs,
            @Nullable Integer localBinders,
            @Nullable Integer proxyBinders,
            @Nullable Integer deathRecipients,
            @Nullable Integer globalRefs,
            @Nullable Integer weakGlobalRefs,
            @Nullable Integer tracedProxies) {
        /** Figures without the trace counter of proxies. */
        public ProcessFigures(
                int pid,
                @Nullable String name,
                @Nullable Integer uid,
                @Nullable Integer binderRefs,
                @Nullable Integer binderNodes,
                @Nullable Integer binderDeadRefs,
                @Nullable Integer localBinders,
                @Nullable Integer proxyBinders,
                @Nullable Integer deathRecipients,
                @Nullable Integer globalRefs,
                @Nullable Integer weakGlobalRefs) {
            this(
                    pid,
                    name,
                    uid,
                    binderRefs,
                    binderNodes,
                    binderDeadRefs,
                    localBinders,
                    proxyBinders,
                    deathRecipients,
                    globalRefs,
                    weakGlobalRefs,
                    null);
        }
    }

    static final class PidIfKnown extends StdConverter<Integer, Integer> {
        @Override
        public @Nullable Integer convert(Integer pid) {
            return pid == ObjectCounts.NO_PID ? null : pid;
        }
    }

    /** The live refs of one pid to the objects of another. */
    public record Edge(int holder, int owner, int refs) {}

    private static final int MAX_EDGES = 50;
    private static final Set<Incident.Type> GLOBAL_TABLES =
            Set.of(Incident.Type.GLOBAL_OVERFLOW, Incident.Type.WEAK_GLOBAL_OVERFLOW, Incident.Type.TABLE_SUMMARY);

    static SnapshotFigures of(String source, Snapshot snapshot) {
        List<ReferenceTable> tables = snapshot.incidents().stream()
                .filter(incident -> !incident.classes().isEmpty() && GLOBAL_TABLES.contains(incident.type()))
                .map(table -> new ReferenceTable(
                        table.process(),
                        table.pid(),
                        table.type() == Incident.Type.WEAK_GLOBAL_OVERFLOW,
                        table.classes()))
                .toList();
        List<DescriptorFigures> descriptors = descriptors(snapshot);
        Incident histogram = snapshot.incidents().stream()
                .filter(SnapshotFigures::aboutProxies)
                .findFirst()
                .orElse(null);
        Map<Integer, Integer> byUid =
                new TreeMap<>(histogram == null || snapshot.proxies() != null ? Map.of() : histogram.uids());
        Map<String, Integer> byInterface = histogram == null ? Map.of() : histogram.classes();
        if (snapshot.proxies() != null) {
            snapshot.proxies().byUid().forEach((uid, row) -> byUid.put(uid, row.count()));
            byInterface = snapshot.proxies().byInterface();
        }
        return new SnapshotFigures(
                source,
                snapshot.uptimeSeconds(),
                snapshot.build() == null ? null : snapshot.build().sdk(),
                snapshot.serviceList() == null
                        ? null
                        : Integer.valueOf(snapshot.serviceList().descriptors().size()),
                snapshot.services() == null ? null : records(snapshot.services()),
                kernel(snapshot),
                pids(snapshot).stream().map(pid -> process(snapshot, pid)).toList(),
                byUid.isEmpty() ? null : byUid,
                byInterface.isEmpty() ? null : byInterface,
                snapshot.heap() != null
                        ? snapshot.heap().globalRootClasses()
                        : tables.isEmpty() ? null : tables.get(0).classes(),
                snapshot.graph() == null ? null : largestEdges(snapshot.graph()),
                snapshot.heap(),
                snapshot.registries().isEmpty() ? null : registries(snapshot),
                tables.isEmpty() ? null : tables,
                descriptors.isEmpty() ? null : descriptors);
    }

    private static List<DescriptorFigures> descriptors(Snapshot snapshot) {
        List<DescriptorFigures> figures = new ArrayList<>();
        snapshot.descriptors().forEach((pid, read) -> {
            if (read.open() != null) {
                figures.add(new DescriptorFigures(
                        snapshot.knownName(pid), pid == ObjectCounts.NO_PID ? null : pid, read.open(), read.byKind()));
            }
        });
        return figures;
    }

    private static List<RegistryFigures> registries(Snapshot snapshot) {
        List<RegistryFigures> figures = new ArrayList<>();
        snapshot.registries()
                .forEach((name, rows) -> rows.forEach(row -> figures.add(registryRow(snapshot, name, row))));
        return figures;
    }

    /** What the row leaves out may be in the process list or the package list. */
    private static RegistryFigures registryRow(Snapshot snapshot, String registry, RegistryRow row) {
        Optional<ProcessInfo> listed = Optional.ofNullable(row.pid())
                .flatMap(pid -> Optional.ofNullable(snapshot.processes())
                        .map(table -> table.byPid().get(pid)));
        String process = row.process() != null || row.pid() == null ? row.process() : snapshot.knownName(row.pid());
        Integer uid =
                row.uid() != null ? row.uid() : listed.map(ProcessInfo::uid).orElse(null);
        String packageName = row.packageName() != null ? row.packageName() : packageOf(snapshot, uid, process);
        return new RegistryFigures(registry, row.count(), packageName, process, uid, row.pid());
    }

    private static @Nullable String packageOf(Snapshot snapshot, @Nullable Integer uid, @Nullable String process) {
        List<String> ofUid = uid == null || snapshot.packages() == null
                ? List.of()
                : snapshot.packages().byUid().getOrDefault(uid % Uids.PER_USER, List.of());
        if (ofUid.size() == 1) {
            return ofUid.get(0);
        }
        if (process == null || !process.contains(".")) {
            return null;
        }
        // Only a name with a colon is sure to start with its package. An app may give any other to a process.
        String named = process.replaceFirst(":.*", "");
        Stream<String> ofOtherRows = snapshot.registries().values().stream()
                .flatMap(List::stream)
                .filter(row -> uid != null && uid.equals(row.uid()))
                .flatMap(row -> Stream.ofNullable(row.packageName()));
        return Stream.concat(ofUid.stream(), ofOtherRows)
                .filter(known -> (named + ".").startsWith(known + "."))
                .max(Comparator.comparingInt(String::length))
                .orElse(ofUid.isEmpty() && process.contains(":") ? named : null);
    }

    private static boolean aboutProxies(Incident incident) {
        return incident.type() == Incident.Type.PROXY_HISTOGRAM || incident.type() == Incident.Type.PROXY_MAP_FAILURE;
    }

    private static Records records(ServiceRecords services) {
        return new Records(
                services.in(State.ACTIVE).size(),
                services.in(State.DESTROYING).size(),
                services.in(State.RESTARTING).size(),
                services.in(State.PENDING).size(),
                services.connections() == null
                        ? null
                        : Integer.valueOf(services.connections().size()));
    }

    private static @Nullable Kernel kernel(Snapshot snapshot) {
        BinderGraph graph = snapshot.graph();
        BinderStats stats = snapshot.stats();
        if (graph != null && (graph.whole() || stats == null)) {
            return new Kernel(graph.nodeCount(), graph.refCount(), graph.deadNodes(), graph.deadRefCount());
        }
        return stats == null
                ? null
                : new Kernel(
                        stats.byPid().values().stream()
                                .mapToInt(BinderStats.Counts::nodes)
                                .sum(),
                        stats.byPid().values().stream()
                                .mapToInt(BinderStats.Counts::refs)
                                .sum(),
                        null,
                        null);
    }

    private static List<Edge> largestEdges(BinderGraph graph) {
        List<Edge> edges = new ArrayList<>();
        graph.byPid().forEach((holder, proc) -> proc.refsByOwner()
                .forEach((owner, refs) -> edges.add(new Edge(holder, owner, refs))));
        return edges.stream()
                .sorted(Comparator.comparingInt(edge -> -edge.refs()))
                .limit(MAX_EDGES)
                .toList();
    }

    /** Those with a figure; a process list by itself gives all of its own. */
    private static Set<Integer> pids(Snapshot snapshot) {
        Set<Integer> pids = new TreeSet<>(snapshot.objects().keySet());
        pids.addAll(snapshot.globals().keySet());
        pids.addAll(snapshot.counters().keySet());
        snapshot.descriptors().forEach((pid, read) -> {
            if (read.open() != null) {
                pids.add(pid);
            }
        });
        pids.addAll(
                snapshot.graph() == null ? Set.of() : snapshot.graph().byPid().keySet());
        pids.addAll(
                snapshot.stats() == null ? Set.of() : snapshot.stats().byPid().keySet());
        return pids.isEmpty() && snapshot.processes() != null
                ? snapshot.processes().byPid().keySet()
                : pids;
    }

    private static ProcessFigures process(Snapshot snapshot, int pid) {
        BinderGraph.Proc proc =
                snapshot.graph() == null ? null : snapshot.graph().byPid().get(pid);
        BinderStats.Counts counts = proc != null
                ? new BinderStats.Counts(proc.nodes().size(), proc.refs())
                : snapshot.stats() == null ? null : snapshot.stats().byPid().get(pid);
        ProcessInfo listed = snapshot.processes() == null
                ? null
                : snapshot.processes().byPid().get(pid);
        ObjectCounts objects = snapshot.objects().get(pid);
        GlobalRefs dumped = snapshot.globals().get(pid);
        TraceCounters tables = new TraceCounters(
                null,
                dumped == null ? null : Integer.valueOf(dumped.globals()),
                dumped == null ? null : dumped.weakGlobals(),
                null);
        tables = tables.with(snapshot.counters().getOrDefault(pid, tables));
        return new ProcessFigures(
                pid,
                snapshot.knownName(pid),
                listed == null ? null : listed.uid(),
                counts == null ? null : Integer.valueOf(counts.refs()),
                counts == null ? null : Integer.valueOf(counts.nodes()),
                proc == null ? null : Integer.valueOf(proc.deadRefs().size()),
                objects == null ? null : Integer.valueOf(objects.localBinders()),
                objects == null ? null : Integer.valueOf(objects.proxyBinders()),
                objects == null ? null : objects.deathRecipientsIfRead(),
                tables.globals(),
                tables.weakGlobals(),
                tables.proxies());
    }
}
