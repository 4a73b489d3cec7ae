package dev.binderwatch.snapshot;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What was read from one device at one moment. A part that was not read is null or empty, and never stands for zero.
 *
 * @param uptimeSeconds the device's clock, which trends run on
 * @param objects meminfo counters by pid
 * @param globals JNI reference tables by pid, from thread dumps
 * @param heap what a heap dump showed
 * @param counters trace counters by pid
 * @param registries the rows of each registry that was read, by its name
 * @param descriptors file descriptors by pid
 */
public record Snapshot(
        @Nullable Double uptimeSeconds,
        @Nullable String bootId,
        @Nullable Build build,
        @Nullable ProcessTable processes,
        @Nullable Packages packages,
        @Nullable ServiceList serviceList,
        @Nullable BinderStats stats,
        @Nullable BinderGraph graph,
        @Nullable ServiceRecords services,
        @Nullable ProxyCounts proxies,
        Map<Integer, ObjectCounts> objects,
        Map<Integer, GlobalRefs> globals,
        List<Incident> incidents,
        @Nullable HeapSummary heap,
        Map<Integer, TraceCounters> counters,
        Map<String, List<RegistryRow>> registries,
        @Nullable BinderTransactions transactions,
        Map<Integer, Descriptors> descriptors) {

    public static final Snapshot EMPTY = builder().build();

    public Snapshot {
        objects = Frozen.sorted(objects);
        globals = Frozen.sorted(globals);
        incidents = List.copyOf(incidents);
        // Stored snapshots may lack these.
        counters = Frozen.sorted(requireNonNullElse(counters, Map.of()));
        registries = Frozen.sortedLists(requireNonNullElse(registries, Map.of()));
        descriptors = Frozen.sorted(requireNonNullElse(descriptors, Map.of()));
    }

    /** A snapshot without transactions and descriptors. */
    public Snapshot(
            @Nullable Double uptimeSeconds,
            @Nullable String bootId,
            @Nullable Build build,
            @Nullable ProcessTable processes,
            @Nullable Packages packages,
            @Nullable ServiceList serviceList,
            @Nullable BinderStats stats,
            @Nullable BinderGraph graph,
            @Nullable ServiceRecords services,
            @Nullable ProxyCounts proxies,
            Map<Integer, ObjectCounts> objects,
            Map<Integer, GlobalRefs> globals,
            List<Incident> incidents,
            @Nullable HeapSummary heap,
            Map<Integer, TraceCounters> counters,
            Map<String, List<RegistryRow>> registries) {
        this(
                uptimeSeconds,
                bootId,
                build,
                processes,
                packages,
                serviceList,
                stats,
                graph,
                services,
                proxies,
                objects,
                globals,
                incidents,
                heap,
                counters,
                registries,
                null,
                Map.of());
    }

    /** A snapshot without trace counters and registries. */
    public Snapshot(
            @Nullable Double uptimeSeconds,
            @Nullable String bootId,
            @Nullable Build build,
            @Nullable ProcessTable processes,
            @Nullable Packages packages,
            @Nullable ServiceList serviceList,
            @Nullable BinderStats stats,
            @Nullable BinderGraph graph,
            @Nullable ServiceRecords services,
            @Nullable ProxyCounts proxies,
            Map<Integer, ObjectCounts> objects,
            Map<Integer, GlobalRefs> globals,
            List<Incident> incidents,
            @Nullable HeapSummary heap) {
        this(
                uptimeSeconds,
                bootId,
                build,
                processes,
                packages,
                serviceList,
                stats,
                graph,
                services,
                proxies,
                objects,
                globals,
                incidents,
                heap,
                Map.of(),
                Map.of());
    }

    public static Builder builder() {
        return new Builder();
    }

    public Builder toBuilder() {
        return new Builder().add(this);
    }

    /** This snapshot with the parts of {@code newer} laid over it. */
    public Snapshot with(Snapshot newer) {
        return toBuilder().add(newer).build();
    }

    /** The name that any part of this snapshot gives to {@code pid}. */
    public @Nullable String knownName(int pid) {
        ProcessInfo listed = processes == null ? null : processes.byPid().get(pid);
        String told = nameInDumps(pid);
        if (listed == null) {
            return told;
        }
        // A bugreport's ps shows the kernel's name for a process, which is only 15 characters of it.
        return told != null && told.contains(listed.name()) ? told : listed.name();
    }

    private @Nullable String nameInDumps(int pid) {
        ObjectCounts counted = objects.get(pid);
        if (counted != null) {
            return counted.process();
        }
        GlobalRefs traced = globals.get(pid);
        if (traced != null && traced.process() != null) {
            return traced.process();
        }
        TraceCounters written = counters.get(pid);
        if (written != null && written.process() != null) {
            return written.process();
        }
        String ofService = services == null ? null : services.processNames().get(pid);
        Descriptors open = descriptors.get(pid);
        return ofService != null || open == null ? ofService : open.process();
    }

    /** The name of {@code pid}, or {@code pid N} if none is known. */
    public String nameOf(int pid) {
        return requireNonNullElse(knownName(pid), ProcessInfo.unnamed(pid));
    }

    /** Gathers the parts of a snapshot. */
    public static final class Builder {
        private @Nullable Double uptimeSeconds;
        private @Nullable String bootId;
        private @Nullable Build build;
        private @Nullable ProcessTable processes;
        private @Nullable Packages packages;
        private @Nullable ServiceList serviceList;
        private @Nullable BinderStats stats;
        private @Nullable BinderGraph graph;
        private @Nullable ServiceRecords services;
        private @Nullable ProxyCounts proxies;
        private final Map<Integer, ObjectCounts> objects = new TreeMap<>();
        private final Map<Integer, GlobalRefs> globals = new TreeMap<>();
        private final List<Incident> incidents = new ArrayList<>();
        private @Nullable HeapSummary heap;
        private final Map<Integer, TraceCounters> counters = new TreeMap<>();
        private final Map<String, List<RegistryRow>> registries = new TreeMap<>();
        private @Nullable BinderTransactions transactions;
        private final Map<Integer, Descriptors> descriptors = new TreeMap<>();

        private Builder() {}

        /** Takes every part that {@code other} has. */
        public Builder add(Snapshot other) {
            uptimeSeconds = either(other.uptimeSeconds, uptimeSeconds);
            bootId = either(other.bootId, bootId);
            build = either(other.build, build);
            processes = either(other.processes, processes);
            packages = either(other.packages, packages);
            serviceList = either(other.serviceList, serviceList);
            stats = either(other.stats, stats);
            graph = graph == null || other.graph == null ? either(other.graph, graph) : graph.plus(other.graph);
            services = either(other.services, services);
            proxies = either(other.proxies, proxies);
            heap = either(other.heap, heap);
            objects.putAll(other.objects);
            globals.putAll(other.globals);
            incidents.addAll(other.incidents);
            other.counters.forEach(this::counters);
            registries.putAll(other.registries);
            transactions = transactions == null || other.transactions == null
                    ? either(other.transactions, transactions)
                    : transactions.plus(other.transactions);
            other.descriptors.forEach(this::descriptors);
            return this;
        }

        private static <T> @Nullable T either(@Nullable T preferred, @Nullable T fallback) {
            return preferred != null ? preferred : fallback;
        }

        public Builder uptimeSeconds(@Nullable Double value) {
            uptimeSeconds = value;
            return this;
        }

        public Builder bootId(@Nullable String value) {
            bootId = value;
            return this;
        }

        public Builder buildInfo(@Nullable Build value) {
            build = value;
            return this;
        }

        public Builder processes(@Nullable ProcessTable value) {
            processes = value;
            return this;
        }

        public Builder packages(@Nullable Packages value) {
            packages = value;
            return this;
        }

        public Builder serviceList(@Nullable ServiceList value) {
            serviceList = value;
            return this;
        }

        public Builder stats(@Nullable BinderStats value) {
            stats = value;
            return this;
        }

        public Builder graph(@Nullable BinderGraph value) {
            graph = value;
            return this;
        }

        public Builder services(@Nullable ServiceRecords value) {
            services = value;
            return this;
        }

        public Builder proxies(@Nullable ProxyCounts value) {
            proxies = value;
            return this;
        }

        public Builder heap(@Nullable HeapSummary value) {
            heap = value;
            return this;
        }

        public Builder objects(int pid, ObjectCounts value) {
            objects.put(pid, value);
            return this;
        }

        public Builder globals(int pid, GlobalRefs value) {
            globals.put(pid, value);
            return this;
        }

        /** Adds to the counters that the pid already has. */
        public Builder counters(int pid, TraceCounters value) {
            counters.merge(pid, value, TraceCounters::with);
            return this;
        }

        public Builder registry(String name, List<RegistryRow> rows) {
            registries.put(name, rows);
            return this;
        }

        public Builder transactions(@Nullable BinderTransactions value) {
            transactions = value;
            return this;
        }

        /** Adds to what is already known of the descriptors of that pid. */
        public Builder descriptors(int pid, Descriptors value) {
            descriptors.merge(pid, value, Descriptors::with);
            return this;
        }

        public Builder incident(Incident value) {
            incidents.add(value);
            return this;
        }

        public Snapshot build() {
            return new Snapshot(
                    uptimeSeconds,
                    bootId,
                    build,
                    processes,
                    packages,
                    serviceList,
                    stats,
                    graph,
                    services,
                    proxies,
                    objects,
                    globals,
                    incidents,
                    heap,
                    counters,
                    registries,
                    transactions,
                    descriptors);
        }
    }
}
