package dev.binderwatch.view;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.UserError;
import dev.binderwatch.view.Rows.Row;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The views of counts: top, holds, holders, globals, proxies, registries and history. */
final class CountViews {
    private static final int ROWS = 20;
    private static final int CHART_STEPS = 120;
    private static final String UNSEEN = "(never seen alive)";

    record Top(String device, Metric metric, List<Row> processes) {}

    /** Without the kernel's files, {@code basis} is {@code uid}: system_server's proxies by their sender. */
    record Relations(String device, String process, String basis, List<Row> rows) {}

    record Table(
            String table,
            String method,
            int value,
            @Nullable Integer limit,
            @Nullable Double secondsToLimit) {}

    record Globals(
            String device,
            String process,
            List<Table> tables,
            Map<String, Integer> binderCounts,
            DeviceHistory.@Nullable Classes classes) {}

    record Proxies(String device, List<Row> uids, List<Row> interfaces) {}

    /** {@code calls}: the rows count calls since boot, not live entries. */
    record Listing(String registry, boolean calls, int total, List<Row> rows) {}

    record Listings(String device, List<Listing> registries) {}

    record Series(String device, Chart chart) {}

    private CountViews() {}

    private static UserError neverRead(Question question, String what, String source) {
        String why = question.device().status().sources().stream()
                .filter(health -> health.name().equals(source) && health.problem() != null)
                .map(health -> " " + source + ": " + health.problem() + ". " + health.fix() + ".")
                .findFirst()
                .orElse("");
        return new UserError("No poll of " + question.device().serial() + " has read " + what + "." + why);
    }

    static Top top(Question question) {
        DeviceHistory device = question.device();
        String asked = question.optional("metric");
        Metric metric = asked != null
                ? Names.parse(Metric.class, asked)
                : Stream.of(Metric.BINDER_REFS, Metric.UID_PROXIES)
                        .filter(each -> !device.current(each).isEmpty())
                        .findFirst()
                        .orElse(Metric.PROXY_BINDERS);
        boolean byGrowth =
                Names.parse(Order.class, requireNonNullElse(question.optional("by"), "count")) == Order.GROWTH;
        Function<SeriesKey, String> name = key ->
                key.process().isEmpty() ? (metric == Metric.UID_PROXIES ? "uid " : "") + key.subject() : key.process();
        return new Top(
                device.serial(),
                metric,
                new Rows(device, question.since())
                        .of(
                                device.current(metric),
                                byGrowth,
                                question.limit(ROWS),
                                name,
                                key -> key.process().isEmpty() || key.subject().isEmpty() ? null : key.subject()));
    }

    private enum Order {
        COUNT,
        GROWTH
    }

    static Relations holds(Question question) {
        return relations(question, true);
    }

    static Relations holders(Question question) {
        return relations(question, false);
    }

    private static Relations relations(Question question, boolean asHolder) {
        DeviceHistory device = question.device();
        String process = question.process();
        Rows rows = new Rows(device, question.since());
        Map<SeriesKey, Integer> edges = device.current(Metric.EDGE_REFS);
        if (!edges.isEmpty()) {
            edges.putAll(device.current(Metric.DEAD_EDGE_REFS));
            edges.keySet().removeIf(key -> !(asHolder ? key.process() : key.subject()).equals(process));
            Function<SeriesKey, String> other =
                    key -> !asHolder ? key.process() : key.subject().isEmpty() ? UNSEEN : key.subject();
            return new Relations(
                    device.serial(),
                    process,
                    "kernel",
                    rows.of(
                            edges,
                            true,
                            question.limit(ROWS),
                            other,
                            key -> key.metric() == Metric.DEAD_EDGE_REFS ? "dead" : null));
        }
        Map<SeriesKey, Integer> uids = device.current(Metric.UID_PROXIES);
        boolean system = process.equals(ProcessInfo.SYSTEM_SERVER);
        if (uids.isEmpty() || system != asHolder) {
            throw neverRead(question, "the kernel's reference graph", "binder_state");
        }
        uids.keySet()
                .removeIf(key -> !system && !process.replaceFirst(":.*", "").equals(key.process()));
        return new Relations(
                device.serial(),
                process,
                "uid",
                rows.of(
                        uids,
                        true,
                        question.limit(ROWS),
                        key -> system ? packageOf(key) : ProcessInfo.SYSTEM_SERVER,
                        key -> "uid " + key.subject()));
    }

    private static String packageOf(SeriesKey uid) {
        return uid.process().isEmpty() ? "(shared or no package)" : uid.process();
    }

    static Globals globals(Question question) {
        DeviceHistory device = question.device();
        String process = question.process();
        List<Table> tables = new ArrayList<>();
        for (Metric metric : List.of(Metric.GLOBAL_REFS, Metric.ESTIMATED_GLOBAL_REFS, Metric.WEAK_GLOBAL_REFS)) {
            Integer value = device.current(metric).get(SeriesKey.of(metric, process));
            Resource resource = metric == Metric.WEAK_GLOBAL_REFS ? Resource.WEAK_GLOBAL_REFS : Resource.GLOBAL_REFS;
            Optional<Headroom> room = device.headrooms().stream()
                    .filter(each -> each.process().equals(process) && each.resource() == resource)
                    .findFirst();
            if (value != null) {
                tables.add(new Table(
                        resource == Resource.GLOBAL_REFS ? "global" : "weak",
                        metric == Metric.ESTIMATED_GLOBAL_REFS ? "estimated" : "measured",
                        value,
                        room.map(Headroom::limit).orElse(null),
                        room.map(Headroom::secondsToLimit).orElse(null)));
            }
        }
        DeviceHistory.Classes classes = device.classes(process);
        if (tables.isEmpty() && classes == null) {
            boolean traced = device.status().sources().stream()
                    .anyMatch(source ->
                            source.name().equals("jni_counters") && source.outcome() == SourceHealth.Outcome.OK);
            throw new UserError(process
                    + (traced ? " has written no trace counter, as a quiet table does not, and" : "")
                    + " is not watched, so its global references were not read. Add it with `track " + process + "`.");
        }
        Map<String, Integer> counts = new LinkedHashMap<>();
        for (Metric metric :
                List.of(Metric.LOCAL_BINDERS, Metric.PROXY_BINDERS, Metric.DEATH_RECIPIENTS, Metric.TRACED_PROXIES)) {
            Optional.ofNullable(device.current(metric).get(SeriesKey.of(metric, process)))
                    .ifPresent(value -> counts.put(Names.of(metric), value));
        }
        return new Globals(device.serial(), process, tables, counts, classes);
    }

    static Proxies proxies(Question question) {
        DeviceHistory device = question.device();
        Map<SeriesKey, Integer> uids = device.current(Metric.UID_PROXIES);
        if (uids.isEmpty()) {
            throw neverRead(question, "proxies by uid", "binder_proxies");
        }
        Rows rows = new Rows(device, question.since());
        int limit = question.limit(ROWS / 2);
        return new Proxies(
                device.serial(),
                rows.of(uids, false, limit, CountViews::packageOf, key -> "uid " + key.subject()),
                rows.of(
                        device.current(Metric.INTERFACE_PROXIES),
                        false,
                        limit,
                        key -> key.subject().isEmpty() ? "(plain tokens)" : key.subject(),
                        key -> null));
    }

    /** Each registry as it was last read, or the one that the parameter {@code registry} names. */
    static Listings registries(Question question) {
        DeviceHistory device = question.device();
        String asked = question.optional("registry");
        if (asked != null && Registries.named(asked) == null) {
            throw new NotFound("There is no registry '" + asked + "'."
                    + Names.suggestion(
                            asked, Registries.ALL.stream().map(Registry::name).toList()));
        }
        Map<SeriesKey, Integer> all = device.current(Metric.REGISTRY_ENTRIES);
        Rows rows = new Rows(device, question.since());
        List<Listing> listings = new ArrayList<>();
        for (Registry registry : Registries.ALL) {
            Map<SeriesKey, Integer> entries = new HashMap<>(all);
            entries.keySet().removeIf(key -> !key.subject().equals(registry.name()));
            if (!entries.isEmpty() && (asked == null || asked.equals(registry.name()))) {
                listings.add(new Listing(
                        registry.name(),
                        registry.countsCalls(),
                        entries.values().stream().mapToInt(Integer::intValue).sum(),
                        rows.of(
                                entries,
                                false,
                                question.limit(asked == null ? ROWS / 4 : ROWS),
                                SeriesKey::process,
                                key -> null)));
            }
        }
        if (listings.isEmpty()) {
            throw neverRead(
                    question,
                    requireNonNullElse(asked, "a registry") + ", which is read on suspicion or at a `mark`",
                    requireNonNullElse(asked, "pending_intents"));
        }
        return new Listings(device.serial(), listings);
    }

    /** The series is named by its process or by its subject; of several that match, the largest is shown. */
    static Series history(Question question) {
        DeviceHistory device = question.device();
        Metric asked = Names.parse(Metric.class, question.required("metric"));
        String name = ProcessInfo.canonical(requireNonNullElse(question.optional("process"), ""));
        String subject = requireNonNullElse(question.optional("subject"), "");
        List<SeriesKey> all = new ArrayList<>(device.keys(asked, name));
        if (asked == Metric.GLOBAL_REFS && all.isEmpty()) {
            all.addAll(device.keys(Metric.ESTIMATED_GLOBAL_REFS, name));
        }
        Map<SeriesKey, Integer> current = device.current(asked);
        SeriesKey key = all.stream()
                .filter(each -> each.subject().contains(subject))
                .max(Comparator.comparing((SeriesKey each) -> each.process().equals(name))
                        .thenComparing(each ->
                                each.subject().equals(name) || each.subject().equals(subject))
                        .thenComparingInt(each -> current.getOrDefault(each, -1)))
                .orElseThrow(() -> new NotFound(
                        "There is no " + Names.of(asked) + " series of '" + name + "' on " + device.serial() + "."
                                + Names.suggestion(
                                        name,
                                        current.keySet().stream()
                                                .map(each -> each.process().isEmpty() ? each.subject() : each.process())
                                                .toList())));
        return new Series(
                device.serial(), Chart.of(device, key, question.since(), Math.min(2_000, question.limit(CHART_STEPS))));
    }
}
