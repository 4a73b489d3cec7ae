package dev.binderwatch.offline;

import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.detect.Rules;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Printable;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads saved snapshots in turn, through the same diagnosis as a live device's. */
public final class Analysis {
    /** What findings from files give as their device. */
    public static final String DEVICE = "files";

    private final Diagnosis diagnosis;
    private final SeriesClock clock;
    private final Consumer<Round> rounds;
    private final Instant started;
    private final List<SnapshotFigures> snapshots = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Inputs inputs;
    private final Map<String, List<String>> evidence = new HashMap<>();
    private @Nullable Build build;
    private boolean sawUncut;
    private int telling;

    /** What {@code analyze --json} prints. */
    public record Result(List<SnapshotFigures> snapshots, List<Finding> findings, List<String> warnings) {}

    /** Each snapshot is also passed to {@code rounds}, from which a report can be made. */
    public Analysis(Rules rules, Duration interval, InputStream stdin, Instant started, Consumer<Round> rounds) {
        this.diagnosis = new Diagnosis(DEVICE, rules);
        this.clock = new SeriesClock(interval);
        this.inputs = new Inputs(stdin, warnings::add);
        this.started = started;
        this.rounds = rounds;
    }

    /** Adds a file, a folder or {@code -} as one snapshot. */
    public void add(Path path) {
        observe(inputs.snapshot(path));
    }

    public void addSeries(Path dir) {
        inputs.series(dir, this::observe);
    }

    private void observe(Capture capture) {
        snapshots.add(SnapshotFigures.of(capture.source(), capture.snapshot()));
        // A cut dump beside whole ones would read as a fall. By itself it is a lower bound, and a pile in it is real.
        Snapshot snapshot = (sawUncut ? capture.whole() : capture.snapshot())
                .toBuilder().uptimeSeconds(clock.next(capture)).build();
        Diagnosis.Result result = diagnosis.observe(snapshot, started);
        boolean tells = snapshot.heap() != null
                || result.readings().values().keySet().stream()
                        .anyMatch(key -> key.metric() != Metric.REGISTERED_SERVICES);
        sawUncut |= tells && !capture.cut();
        telling += tells && !capture.cut() ? 1 : 0;
        build = snapshot.build() != null ? snapshot.build() : build;

        result.events().stream()
                .filter(event -> event.type() == Event.Type.LOG)
                .forEach(event -> warnings.add(capture.source() + ": " + event.text()));
        for (Finding finding : result.changed()) {
            evidence.merge(
                    finding.id(), List.of(capture.source()), (first, last) -> List.of(first.get(0), last.get(0)));
        }
        DeviceStatus status = new DeviceStatus(
                DEVICE,
                DeviceStatus.State.ABSENT,
                DeviceStatus.Access.UNKNOWN,
                build,
                null,
                1,
                snapshots.size(),
                diagnosis.systemServerRestarts(),
                diagnosis.reboots(),
                List.of(),
                List.of());
        rounds.accept(new Round(
                status,
                started,
                result.deviceSeconds(),
                snapshot,
                result.readings(),
                result.headrooms(),
                List.of(),
                result.events()));
    }

    public Result finish() {
        List<Finding> findings = diagnosis.conclude(started).stream()
                .map(finding -> finding.withEvidence(evidence.getOrDefault(finding.id(), List.of())))
                .toList();
        return new Result(
                List.copyOf(snapshots),
                findings,
                warnings.stream().map(Printable::line).toList());
    }

    /** Files pass only if at least one of them is whole and of a kind that can show a leak. */
    public Verdict verdict(Result result, Severity threshold) {
        return Verdict.ofFiles(
                DEVICE,
                threshold,
                result.findings(),
                snapshots.size(),
                telling > 0 ? null : "no whole dump among them can show a leak.");
    }
}
