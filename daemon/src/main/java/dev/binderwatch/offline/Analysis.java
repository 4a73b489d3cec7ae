package dev.binderwatch.offline;

import dev.binderwatch.calls.CallDump;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.parse.Source;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.VerdictJudge;
import dev.binderwatch.text.Printable;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apiguardian.api.API;

/** Reads saved snapshots in turn, through the same diagnosis as a live device's. */
public final class Analysis {
    /** What findings from files give as their device, unless a file holds several. */
    public static final String DEVICE = "files";

    private final Function<String, DeviceSeries> newSeries;
    private final Consumer<Round> polls;
    private final Map<String, DeviceSeries> devices = new LinkedHashMap<>();
    private final List<SnapshotFigures> snapshots = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Inputs inputs;

    /** What {@code analyze --json} prints, beside the verdict. */
    public record Result(List<SnapshotFigures> snapshots, List<Finding> findings, List<String> warnings) {}

    /** Each snapshot is also passed to {@code polls}, from which a report can be made. */
    public Analysis(Rules rules, Duration interval, InputStream stdin, Instant started, Consumer<Round> polls) {
        this.newSeries = device -> new DeviceSeries(device, rules, interval, started, warnings::add);
        this.inputs = new Inputs(stdin, warnings::add);
        this.polls = polls;
    }

    /** @deprecated Use the constructor that takes {@link Rules}. */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public Analysis(
            dev.binderwatch.detect.Rules rules,
            Duration interval,
            InputStream stdin,
            Instant started,
            Consumer<Round> polls) {
        this(rules.current(), interval, stdin, started, polls);
    }

    /** Adds a file, a folder or {@code -} as one snapshot, or a long trace as a series. */
    public void add(Path path) {
        inputs.snapshot(path).forEach(this::observe);
    }

    /** Adds a before and an after, and returns them for a diff. */
    public FilePair addPair(Path before, Path after) {
        Capture first = inputs.last(before);
        Capture second = inputs.last(after);
        FilePair pair = FilePair.of(
                first, second, warnings.stream().map(Printable::line).toList());
        observe(first);
        observe(second);
        return pair;
    }

    public void addSeries(Path dir) {
        inputs.series(dir, this::observe);
    }

    private void observe(Capture capture) {
        DeviceSeries series = devices.computeIfAbsent(capture.device(), newSeries);
        if (capture.sources().equals(Set.of(Source.CALLS))) {
            return;
        }
        for (Capture step : series.steps(capture)) {
            // The counts in a bugreport's log are judged, but the bugreport is still listed as one snapshot.
            if (!step.isOnlyLog() || capture.isOnlyLog()) {
                snapshots.add(SnapshotFigures.of(step.source(), step.snapshot()));
            }
            polls.accept(series.observe(step));
        }
    }

    /** The dumps of {@code trace-ipc} among the files. They make no snapshot and no finding. */
    @API(status = API.Status.INTERNAL)
    public List<CallDump> callDumps() {
        return List.copyOf(inputs.callDumps);
    }

    public Result finish() {
        return new Result(
                List.copyOf(snapshots),
                devices.values().stream()
                        .flatMap(series -> series.conclude().stream())
                        .toList(),
                warnings.stream().map(Printable::line).toList());
    }

    public Verdict verdict(Result result, Severity threshold) {
        return verdict(result, Criteria.of(threshold));
    }

    @API(status = API.Status.INTERNAL)
    public Verdict verdict(Result result, Criteria criteria) {
        return VerdictJudge.judge(
                criteria,
                devices.values().stream()
                        .map(series -> series.seen(result.findings()))
                        .toList(),
                null);
    }
}
