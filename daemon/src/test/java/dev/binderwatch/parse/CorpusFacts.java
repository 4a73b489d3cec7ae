package dev.binderwatch.parse;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.GlobalRefs;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.ServiceRecord.State;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Names;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The corpus's expected facts, worked out from a snapshot. */
final class CorpusFacts {
    /** Facts about the text that no snapshot keeps: contexts are added up, rows of one class too, and threads dropped. */
    static final Pattern NOT_READ = Pattern.compile(
            ".*(proc_blocks.*|_binder_context|last_anr_records|pid_blocks|rows|properties|multi_line_values|lines_with_uid|top_summary_count|proxymap_uncleared.*|meminfo.processes)|instance_dumps|.*jni_global.*|binder_proxy_instances");

    private CorpusFacts() {}

    static Map<String, Object> of(String directory, Parsed parsed) {
        Snapshot snapshot = parsed.snapshot();
        Map<String, Object> facts = new HashMap<>();
        if (!directory.equals("bugreport")) {
            add(directory, snapshot, facts::put);
            return facts;
        }
        facts.put(
                "dumpstate_time",
                Instant.ofEpochSecond(parsed.takenAt())
                        .toString()
                        .replace('T', ' ')
                        .replace("Z", ""));
        for (String section : List.of("getprop", "binder-state", "binder-stats", "activity-services")) {
            add(section, snapshot, (name, value) -> facts.put(section + "." + name, value));
        }
        add("traces", snapshot, (name, value) -> facts.put("traces-just-now." + name, value));
        snapshot.objects().forEach((pid, counts) -> {
            if (counts.process().equals("system_server")) {
                meminfo(pid, counts, (name, value) -> facts.put("meminfo.system." + name, value));
            }
        });
        return facts;
    }

    private static void add(String kind, Snapshot snapshot, BiConsumer<String, Object> fact) {
        switch (kind) {
            case "activity-services" -> services(snapshot.services(), fact);
            case "binder-state", "binder-proc" -> graph(snapshot.graph(), fact);
            case "binder-stats" -> stats(snapshot.stats(), fact);
            case "binder-proxies" -> proxies(snapshot.proxies(), fact);
            case "meminfo" -> snapshot.objects().forEach((pid, counts) -> meminfo(pid, counts, fact));
            case "traces" -> traces(snapshot.globals(), fact);
            case "ref-table" -> incident(snapshot.incidents(), fact);
            case "packages" -> fact.accept("packages", snapshot.packages().count());
            case "ps" -> {
                fact.accept("distinct_pids", snapshot.processes().byPid().size());
                fact.accept(
                        "system_server_pid",
                        snapshot.processes().named("system_server").stream()
                                .map(process -> "" + process.pid())
                                .collect(Collectors.joining(",")));
            }
            case "getprop" -> {
                fact.accept("ro.build.version.sdk", snapshot.build().sdk());
                fact.accept("ro.build.version.release", snapshot.build().release());
                fact.accept("ro.build.type", snapshot.build().type());
                fact.accept("ro.debuggable", Objects.equals(snapshot.build().debuggable(), true) ? 1 : 0);
            }
            case "service-list" -> {
                Map<String, String> list = snapshot.serviceList().descriptors();
                fact.accept("services", list.size());
                fact.accept(
                        "empty_descriptors",
                        list.values().stream().filter(String::isEmpty).count());
                fact.accept(
                        "names_with_slash",
                        list.keySet().stream()
                                .filter(name -> name.contains("/"))
                                .count());
            }
            default -> throw new IllegalArgumentException(kind);
        }
    }

    private static <K> void top(
            Map<K, Integer> counts, String keyFact, String valueFact, BiConsumer<String, Object> fact) {
        int most = counts.values().stream().max(Integer::compare).orElse(0);
        fact.accept(valueFact, most);
        fact.accept(
                keyFact,
                counts.keySet().stream()
                        .filter(key -> counts.get(key) == most)
                        .map(String::valueOf)
                        .sorted()
                        .collect(Collectors.joining(",")));
    }

    private static <K, V> Map<K, Integer> each(Map<K, V> map, Function<V, Integer> count) {
        return map.entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, entry -> count.apply(entry.getValue())));
    }

    private static int sum(Map<?, Integer> counts) {
        return counts.values().stream().mapToInt(Integer::intValue).sum();
    }

    private static void services(ServiceRecords services, BiConsumer<String, Object> fact) {
        fact.accept(
                "distinct_service_records",
                services.records().stream()
                        .map(record -> record.hash() + record.component())
                        .distinct()
                        .count());
        Stream.of(State.values())
                .forEach(state -> fact.accept(
                        Names.of(state) + "_records", services.in(state).size()));
        fact.accept(
                "users",
                services.records().stream()
                        .map(record -> "" + record.user())
                        .distinct()
                        .sorted()
                        .collect(Collectors.joining(",")));
        List<ConnectionRecord> connections = requireNonNullElse(services.connections(), List.of());
        fact.accept("distinct_connection_records", connections.size());
        fact.accept("connection_records_in_bindings_section", connections.size());
        fact.accept(
                "dead_connection_records",
                connections.stream().filter(ConnectionRecord::dead).count());
        top(
                connections.stream()
                        .collect(Collectors.toMap(ConnectionRecord::component, connection -> 1, Integer::sum)),
                "top_service_by_connections",
                "top_service_connections",
                fact);
    }

    private static void graph(BinderGraph graph, BiConsumer<String, Object> fact) {
        fact.accept("distinct_pids", graph.byPid().size());
        fact.accept("nodes", graph.nodeCount());
        fact.accept("dead_nodes", requireNonNullElse(graph.deadNodes(), 0));
        fact.accept("refs", graph.refCount());
        fact.accept("dead_refs", graph.deadRefCount());
        top(each(graph.byPid(), BinderGraph.Proc::refs), "top_pid_by_refs", "top_pid_refs", fact);
        top(each(graph.byPid(), proc -> proc.nodes().size()), "top_pid_by_nodes", "top_pid_nodes", fact);
    }

    private static void stats(BinderStats stats, BiConsumer<String, Object> fact) {
        stats.active().forEach((kind, count) -> fact.accept("global_" + kind + "_active", count));
        fact.accept("distinct_pids", stats.byPid().size());
        fact.accept("nodes_sum", sum(each(stats.byPid(), BinderStats.Counts::nodes)));
        fact.accept("refs_sum", sum(each(stats.byPid(), BinderStats.Counts::refs)));
        top(each(stats.byPid(), BinderStats.Counts::refs), "top_pid_by_refs", "top_pid_refs", fact);
    }

    private static void proxies(ProxyCounts proxies, BiConsumer<String, Object> fact) {
        fact.accept("uids", proxies.byUid().size());
        fact.accept("proxies_sum", sum(each(proxies.byUid(), ProxyCounts.Uid::count)));
        top(each(proxies.byUid(), ProxyCounts.Uid::count), "top_uid", "top_uid_count", fact);
        fact.accept("reported_size", proxies.reportedSize());
        fact.accept("histogram_rows", proxies.byInterface().size());
        proxies.byInterface().entrySet().stream().findFirst().ifPresent(row -> fact.accept("histogram_top", row));
    }

    private static void meminfo(int pid, ObjectCounts counts, BiConsumer<String, Object> fact) {
        fact.accept("pid", pid);
        fact.accept("process", counts.process().replace("system_server", "system"));
        fact.accept("local_binders", counts.localBinders());
        fact.accept("proxy_binders", counts.proxyBinders());
        fact.accept("death_recipients", counts.deathRecipients());
    }

    private static void traces(Map<Integer, GlobalRefs> globals, BiConsumer<String, Object> fact) {
        fact.accept("globals_lines", globals.size());
        fact.accept(
                "globals_per_pid",
                globals.entrySet().stream()
                        .map(entry -> entry.getKey() + "=" + entry.getValue().globals())
                        .sorted()
                        .collect(Collectors.joining(",")));
        globals.forEach((pid, refs) -> {
            if ("system_server".equals(refs.process())) {
                fact.accept("system_server_pid", pid);
                fact.accept("system_server_globals", refs.globals());
                fact.accept("system_server_weak_globals", refs.weakGlobals());
            }
        });
    }

    private static void incident(List<Incident> incidents, BiConsumer<String, Object> fact) {
        assertThat(incidents).hasSize(1);
        Incident incident = incidents.get(0);
        fact.accept("table", Names.of(incident.type()).replace("_overflow", "").replace('_', ' '));
        fact.accept("max", incident.limit());
        fact.accept("pid", incident.pid());
        fact.accept("process", incident.process());
        fact.accept("entries", incident.count());
        fact.accept("proxymap_total", incident.count());
        fact.accept("summary_sum", sum(incident.classes()));
        top(incident.classes(), "top_summary_class", "top_summary_class_total", fact);
    }
}
