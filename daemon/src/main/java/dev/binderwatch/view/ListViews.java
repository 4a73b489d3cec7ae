package dev.binderwatch.view;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.ServiceRecord;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.SnapshotDiff;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.UserError;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The views of lists: services, records, connections, and the difference between two moments. */
final class ListViews {
    private static final int ROWS = 40;

    record Service(
            String name,
            String descriptor,
            boolean present,
            int changes,
            @Nullable Double changedSecondsAgo) {}

    record Services(String device, List<Service> services) {}

    /** The records of one component in one state. */
    record RecordGroup(
            String component,
            ServiceRecord.State state,
            String process,
            int count,
            int withoutApp,
            int maxExecuteNesting,
            @Nullable Double oldestSeconds) {}

    record Records(String device, int total, List<RecordGroup> records) {}

    /** The bindings of one client to one service. */
    record ConnectionGroup(String component, @Nullable String client, int count, int connectionObjects, int dead) {}

    record Connections(String device, int total, List<ConnectionGroup> connections) {}

    private ListViews() {}

    /** Those that came or went are listed first. */
    static Services services(Question question) {
        DeviceHistory device = question.device();
        return new Services(
                device.serial(),
                device.services().stream()
                        .filter(service -> question.passes(service.name(), service.descriptor()))
                        .sorted(Comparator.comparing(DeviceHistory.Service::present)
                                .thenComparing(service -> service.changes() == 0))
                        .map(service -> new Service(
                                service.name(),
                                service.descriptor(),
                                service.present(),
                                service.changes(),
                                service.changes() == 0
                                        ? null
                                        : Double.valueOf(device.lastSeconds() - service.changedSeconds())))
                        .toList());
    }

    private static ServiceRecords latest(DeviceHistory device) {
        ServiceRecords services = device.servicesAt(device.lastSeconds());
        if (services == null) {
            throw new UserError(
                    "No service records have been read from " + device.serial() + ". `binderwatch doctor` says why.");
        }
        return services;
    }

    static Records records(Question question) {
        boolean destroying = question.flag("destroying");
        List<ServiceRecord> records = latest(question.device()).records().stream()
                .filter(record -> !destroying || record.state() == ServiceRecord.State.DESTROYING)
                .toList();
        List<RecordGroup> groups = records.stream()
                .collect(Collectors.groupingBy(record -> List.of(record.service(), record.state())))
                .values()
                .stream()
                .map(ListViews::group)
                .filter(group -> question.passes(group.component(), group.process()))
                .sorted(Comparator.comparing((RecordGroup group) -> group.state() != ServiceRecord.State.DESTROYING)
                        .thenComparingInt(group -> -group.count())
                        .thenComparing(RecordGroup::component))
                .toList();
        return new Records(
                question.device().serial(),
                groups.stream().mapToInt(RecordGroup::count).sum(),
                groups.stream().limit(question.limit(ROWS)).toList());
    }

    private static RecordGroup group(List<ServiceRecord> records) {
        ServiceRecord first = records.get(0);
        Double oldest = records.stream()
                .flatMap(record -> Stream.ofNullable(record.destroyingMillis()))
                .max(Long::compare)
                .map(millis -> millis / 1000.0)
                .orElse(null);
        return new RecordGroup(
                first.service(),
                first.state(),
                first.host(),
                records.size(),
                (int) records.stream().filter(record -> record.pid() == null).count(),
                records.stream().mapToInt(ServiceRecord::executeNesting).max().orElse(0),
                oldest);
    }

    static Connections connections(Question question) {
        List<ConnectionRecord> all =
                requireNonNullElse(latest(question.device()).connections(), List.of());
        List<ConnectionGroup> groups = all.stream()
                .collect(Collectors.groupingBy(connection -> List.of(connection.service(), connection.clientProcess())))
                .values()
                .stream()
                .map(group -> new ConnectionGroup(
                        group.get(0).service(),
                        group.get(0).client() == null ? null : group.get(0).clientProcess(),
                        group.size(),
                        (int) group.stream()
                                .map(ConnectionRecord::connectionObject)
                                .distinct()
                                .count(),
                        (int) group.stream().filter(ConnectionRecord::dead).count()))
                .filter(group -> question.passes(group.component(), group.client()))
                .sorted(Comparator.comparingInt((ConnectionGroup group) -> -group.count())
                        .thenComparing(ConnectionGroup::component)
                        .thenComparing(group -> String.valueOf(group.client())))
                .toList();
        return new Connections(
                question.device().serial(),
                groups.stream().mapToInt(ConnectionGroup::count).sum(),
                groups.stream().limit(question.limit(ROWS)).toList());
    }

    static Diff diff(Question question) {
        DeviceHistory device = question.device();
        String toName = requireNonNullElse(question.optional("to"), "now");
        double from = question.moment(question.required("from"));
        double to = question.moment(toName);
        Map<SeriesKey, Integer> before = new HashMap<>();
        Map<SeriesKey, Integer> after = new HashMap<>();
        Set<Metric> whole = EnumSet.noneOf(Metric.class);
        for (Metric metric : Diff.METRICS) {
            before.putAll(device.valuesAt(metric, from));
            after.putAll(device.valuesAt(metric, to));
            if (listedWhole(device, metric, Math.min(from, to))) {
                whole.add(metric);
            }
        }
        List<Diff.Count> largest = Diff.counts(before, after, key -> whole.contains(key.metric())).stream()
                .limit(question.limit(ROWS / 2))
                .toList();
        return new Diff(
                device.serial(),
                question.required("from"),
                toName,
                to - from,
                largest,
                SnapshotDiff.between(device.snapshotAt(from), device.snapshotAt(to)));
    }

    /** Missing is zero only for a source that lists the whole device, and had been read by then. */
    private static boolean listedWhole(DeviceHistory device, Metric metric, double earlier) {
        Metric witness =
                switch (metric) {
                    case BINDER_REFS, BINDER_NODES, UID_PROXIES -> metric;
                    case BINDER_DEAD_REFS, EDGE_REFS, DEAD_EDGE_REFS -> Metric.EDGE_REFS;
                    case CLIENT_CONNECTIONS, DESTROYING_RECORDS -> Metric.SERVICE_RECORDS;
                    default -> null;
                };
        Double firstRead = witness == null ? null : device.firstRead(witness);
        return firstRead != null && firstRead <= earlier;
    }
}
