package dev.binderwatch.metrics;

import com.google.common.collect.Ordering;
import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Story;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.DeviceFigures;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Observed;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The samples that one device puts on the page: the top N of each kind, and whatever is watched or has a finding. */
final class DeviceSamples {
    /** A name without the common prefix, and labels as name, value, name, value. */
    record Id(String name, String help, List<String> labels) {}

    /** With this many open findings the page is read no further; the API has them all. */
    private static final int MAX_FINDINGS = 50;

    /** A device has at most this many series for each of {@code top}, and for the default of 10 at least. */
    private static final int SERIES_PER_TOP = 50;

    private static final int DEFAULT_TOP = 10;
    private static final int MAX_NAMED = 20;
    private static final int MAX_LABEL = 200;
    private static final Ordering<Map.Entry<SeriesKey, Integer>> LARGEST_FIRST = Ordering.from((one, other) -> {
        int order = other.getValue().compareTo(one.getValue());
        return order != 0 ? order : one.getKey().compareTo(other.getKey());
    });

    private final DeviceFigures figures;
    private final int top;
    private final Set<String> named = new LinkedHashSet<>();
    private final List<Finding> findings;
    private final Map<Id, Double> samples = new LinkedHashMap<>();
    private final Map<Metric, List<Map.Entry<SeriesKey, Integer>>> byMetric = new EnumMap<>(Metric.class);

    /** The readings go in last, the named ones first and then by size, so that a full page drops the smallest. */
    private final Map<Integer, List<Runnable>> byRank = new TreeMap<>();

    private DeviceSamples(DeviceFigures figures, int top) {
        this.figures = figures;
        this.top = top;
        this.findings = figures.openFindings().stream().limit(MAX_FINDINGS).toList();
        findings.stream()
                .flatMap(finding -> Stream.of(finding.holder(), finding.culprit(), finding.subject()))
                .filter(Objects::nonNull)
                .distinct()
                .limit(MAX_NAMED)
                .forEach(named::add);
        named.addAll(figures.status().watched());
        figures.readings().values().forEach((key, value) -> {
            if (!ProcessInfo.isUnnamed(key.process())) {
                byMetric.computeIfAbsent(key.metric(), unused -> new ArrayList<>())
                        .add(Map.entry(key, value));
            }
        });
    }

    static Map<Id, Double> of(DeviceFigures figures, int top) {
        DeviceSamples device = new DeviceSamples(figures, top);
        device.addStatus(figures.status());
        Optional.ofNullable(figures.status().observed()).ifPresent(device::addObserved);
        device.addFindings();
        device.addReadings();
        device.addLimits();
        device.byRank.values().forEach(rank -> rank.forEach(Runnable::run));
        return device.samples;
    }

    private void addStatus(DeviceStatus status) {
        Optional<Build> build = Optional.ofNullable(status.build());
        put(Family.DEVICE_UP, status.state() == DeviceStatus.State.ONLINE ? 1 : 0);
        put(
                Family.DEVICE_INFO,
                1,
                "model",
                build.map(Build::model).orElse(""),
                "release",
                build.map(Build::release).orElse(""),
                "build",
                build.map(Build::id).orElse(""),
                "access",
                Names.of(status.access()));
        put(Family.SYSTEM_SERVER_RESTARTS_TOTAL, (double) status.systemServerRestarts());
        put(Family.REBOOTS_TOTAL, (double) status.reboots());
        boolean reachable = status.state() == DeviceStatus.State.ONLINE || status.state() == DeviceStatus.State.BLIND;
        for (SourceHealth source : status.sources()) {
            if (source.outcome() == SourceHealth.Outcome.UNAVAILABLE) {
                continue;
            }
            if (reachable) {
                put(
                        Family.COLLECTOR_SUCCESS,
                        source.outcome() == SourceHealth.Outcome.OK ? 1 : 0,
                        "collector",
                        source.name());
                put(Family.COLLECTOR_DURATION_SECONDS, source.durationSeconds(), "collector", source.name());
            }
            put(Family.COLLECTOR_READ_BYTES_TOTAL, (double) source.bytesRead(), "collector", source.name());
            if (source.lastSuccess() != null) {
                put(
                        Family.COLLECTOR_LAST_SUCCESS_TIMESTAMP_SECONDS,
                        source.lastSuccess().toEpochMilli() / 1000.0,
                        "collector",
                        source.name());
            }
        }
    }

    private void addObserved(Observed observed) {
        for (Cover cover : observed.coverage()) {
            if (cover.state() != Cover.State.NOT_COVERED) {
                put(Family.COVERAGE_RATIO, cover.share(), "type", Names.of(cover.type()), "name", cover.name());
            }
        }
        put(Family.UNDECIDED_CLIMBS, observed.undecided().size());
        if (observed.detectablePerHour() != null) {
            put(Family.DETECTABLE_PER_HOUR, observed.detectablePerHour());
        }
    }

    private void addReadings() {
        byMetric.forEach((metric, entries) -> {
            Counter counter = Counters.of(metric);
            Counter.Export export = counter.export();
            if (export == null) {
                return;
            }
            BiConsumer<SeriesKey, Integer> put = (key, value) ->
                    put(export.name(), export.help(), value, export.labels().apply(key));
            if (counter.names() == Counter.Names.DEVICE) {
                entries.forEach(entry -> put.accept(entry.getKey(), entry.getValue()));
            } else if (metric == Metric.REGISTRY_ENTRIES) {
                entries.stream()
                        .collect(Collectors.groupingBy(
                                entry -> entry.getKey().subject(), TreeMap::new, Collectors.toList()))
                        .values()
                        .forEach(rows -> chosen(rows, (top + 1) / 2, put));
            } else {
                chosen(entries, top, put);
            }
        });
    }

    private void chosen(List<Map.Entry<SeriesKey, Integer>> entries, int most, BiConsumer<SeriesKey, Integer> action) {
        Map<Map.Entry<SeriesKey, Integer>, Integer> ranks = new LinkedHashMap<>();
        LARGEST_FIRST.leastOf(entries.iterator(), most).forEach(entry -> ranks.put(entry, ranks.size() + 1));
        for (Map.Entry<SeriesKey, Integer> entry : entries) {
            SeriesKey key = entry.getKey();
            if (named.contains(
                    Counters.of(key).names() == Counter.Names.SUBJECT_IN_SYSTEM_SERVER
                                    || key.process().isEmpty()
                            ? key.subject()
                            : key.process())) {
                ranks.put(entry, 0);
            }
        }
        ranks.forEach((entry, rank) -> byRank.computeIfAbsent(rank, unused -> new ArrayList<>())
                .add(() -> action.accept(entry.getKey(), entry.getValue())));
    }

    private void addLimits() {
        for (Headroom room : figures.headrooms()) {
            if (!ProcessInfo.isUnnamed(room.process())
                    && (named.contains(room.process()) || room.used() * 2 > room.limit())) {
                String[] labels = {"process", room.process(), "resource", Names.of(room.resource())};
                put(Family.RESOURCE_LIMIT, room.limit(), labels);
                put(Family.RESOURCE_USED, room.used(), labels);
                if (room.secondsToLimit() != null) {
                    put(Family.SECONDS_TO_LIMIT, room.secondsToLimit(), labels);
                }
            }
        }
    }

    private void addFindings() {
        put(Family.WITHDRAWN_WARNINGS_TOTAL, (double) figures.withdrawnWarnings());
        for (Story story : Story.group(findings)) {
            Finding cause = story.cause();
            String signature = cause.signature();
            story.findings()
                    .forEach(finding -> put(
                            Family.FINDING_OPEN,
                            1,
                            "kind",
                            Names.of(finding.kind()),
                            "severity",
                            Names.of(finding.severity()),
                            "holder",
                            name(finding.holder()),
                            "culprit",
                            name(finding.culprit()),
                            "subject",
                            name(finding.subject()),
                            "signature",
                            signature));
            put(
                    Family.STORY_SEVERITY,
                    switch (story.severity()) {
                        case INFO -> 1;
                        case WARNING -> 2;
                        case CRITICAL -> 3;
                    },
                    "kind",
                    Names.of(cause.kind()),
                    "holder",
                    name(cause.holder()),
                    "culprit",
                    name(cause.culprit()),
                    "signature",
                    signature);
        }
    }

    /** No pid is ever a label. */
    private static String name(@Nullable String name) {
        return name == null ? "" : ProcessInfo.isUnnamed(name) ? "unknown" : name;
    }

    private void put(Family family, double value, String... labels) {
        put(Names.of(family), family.help, value, List.of(labels));
    }

    private void put(String name, String help, double value, List<String> labels) {
        if (samples.size() >= (long) SERIES_PER_TOP * Math.max(top, DEFAULT_TOP)) {
            return;
        }
        List<String> all = new ArrayList<>(labels.size() + 2);
        all.add("device");
        all.add(Printable.line(figures.status().serial()));
        for (String label : labels) {
            all.add(Printable.line(label.length() > MAX_LABEL ? label.substring(0, MAX_LABEL) : label));
        }
        samples.merge(new Id(name, help, all), value, Math::max);
    }
}
