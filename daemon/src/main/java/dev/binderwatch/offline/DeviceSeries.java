package dev.binderwatch.offline;

import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.text.Units;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The saved snapshots of one device, on their way through its diagnosis. */
final class DeviceSeries {
    private final String device;
    private final Diagnosis diagnosis;
    private final Rules rules;
    private final FirstAndLastDump rises = new FirstAndLastDump();
    private final SeriesClock clock;
    private final Instant started;
    private final Consumer<String> warnings;
    private final Map<String, List<String>> evidence = new HashMap<>();
    private @Nullable Build build;
    private boolean sawUncut;

    private int snapshots;

    DeviceSeries(String device, Rules rules, Duration interval, Instant started, Consumer<String> warnings) {
        this.device = device;
        this.diagnosis = new Diagnosis(device, rules);
        this.rules = rules;
        this.clock = new SeriesClock(interval);
        this.started = started;
        this.warnings = warnings;
    }

    /** The capture, after those steps of its trace that are new. */
    List<Capture> steps(Capture capture) {
        return Stream.concat(
                        capture.earlierSteps().stream().filter(step -> !clock.isPast(step, capture)),
                        Stream.of(capture))
                .toList();
    }

    Round observe(Capture capture) {
        snapshots++;
        // A cut dump beside whole ones would read as a fall. By itself it is a lower bound, and a pile in it is real.
        Snapshot snapshot = (sawUncut ? capture.whole() : capture.snapshot())
                .toBuilder().uptimeSeconds(clock.next(capture)).build();
        Diagnosis.Result result = diagnosis.observe(snapshot, started);
        boolean tells = snapshot.heap() != null
                || result.readings().values().keySet().stream()
                        .anyMatch(key -> key.metric() != Metric.REGISTERED_SERVICES);
        if (sawUncut || !capture.cut()) {
            boolean timed = capture.snapshot().uptimeSeconds() != null
                    || capture.realtime() != null
                    || capture.takenAt() != null;
            rises.add(result.readings(), timed ? Double.valueOf(result.deviceSeconds()) : null);
        }

        sawUncut |= tells && !capture.cut() && !capture.isOnlyLog();
        build = snapshot.build() != null ? snapshot.build() : build;

        result.events().stream()
                .filter(event -> event.type() == Event.Type.LOG)
                .forEach(event -> warnings.accept(capture.source() + ": " + event.text()));
        for (Finding finding : result.changed()) {
            evidence.merge(
                    finding.id(), List.of(capture.source()), (first, last) -> List.of(first.get(0), last.get(0)));
        }
        DeviceStatus status = new DeviceStatus(
                device,
                DeviceStatus.State.ABSENT,
                DeviceStatus.Access.UNKNOWN,
                build,
                null,
                1,
                snapshots,
                diagnosis.systemServerRestarts(),
                diagnosis.reboots(),
                List.of(),
                List.of());
        return new Round(
                status,
                started,
                result.deviceSeconds(),
                snapshot,
                result.readings(),
                result.headrooms(),
                List.of(),
                result.events());
    }

    List<Finding> conclude() {
        return diagnosis.conclude(started).stream()
                .map(finding -> finding.withEvidence(evidence.getOrDefault(finding.id(), List.of())))
                .toList();
    }

    /** Files can pass only if at least one of them is whole, and of a kind that can show a leak. */
    Seen seen(List<Finding> findings) {
        List<Undecided> undecided = diagnosis.undecided();
        Set<SeriesKey> reported = Stream.concat(
                        undecided.stream().map(Undecided::series),
                        Stream.concat(findings.stream(), diagnosis.ignored().stream())
                                .filter(finding -> finding.device().equals(device)
                                        && finding.runSeverity().reaches(Severity.WARNING))
                                .flatMap(finding -> finding.series().stream()))
                .collect(Collectors.toSet());
        FirstAndLastDump.Result others = rises.result(device, reported, rules, diagnosis.counts(), started);
        List<Finding> withKnown =
                Stream.concat(findings.stream(), others.known().stream()).toList();
        return new Seen(device, Basis.FILES, withKnown, Units.count(snapshots, "snapshot"))
                .doubt(
                        sawUncut
                                ? null
                                : "There is no whole dump among them that can show a leak. A log shows only crashes; add a bugreport, or the output of `dumpsys meminfo PACKAGE`.")
                .undecided(undecided)
                .undecided(others.undecided())
                .ignored(diagnosis.ignored())
                .ignored(others.ignored())
                .detectable(diagnosis.detectablePerHour());
    }
}
