package dev.binderwatch.detect;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.NodeIds;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Event;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;

/** States a device's history in a few lines. Counts are functions of the hours since the start. */
public final class Soak {
    public static final String APP = "com.demo";
    public static final String OTHER = "com.other";

    public Diagnosis diagnosis;
    public int sdk = 34;
    public String build;
    public boolean root = true;
    public int systemPid = 900;
    public int appPid = 2_000;
    public double hours;
    public double stepSeconds = 60;
    public DoubleUnaryOperator fromApp = time -> 30;
    public DoubleUnaryOperator fromOther = time -> 30;
    public DoubleUnaryOperator toApp = time -> 10;
    public DoubleUnaryOperator locals = time -> 300;
    public DoubleUnaryOperator recipients = time -> 300;
    public Consumer<Snapshot.Builder> extra = snapshot -> {};
    public final List<Finding> changes = new ArrayList<>();
    public final List<Event> events = new ArrayList<>();
    private double bootedAt = -1;

    public Soak() {
        this(Rules.DEFAULTS);
    }

    public Soak(Rules rules) {
        diagnosis = new Diagnosis("phone", rules);
    }

    /** Rules with five good runs of that length, in which every counter stayed level. */
    public static Rules withFlatBaselines(double hours) {
        GoodRuns flat = new GoodRuns(
                Collections.nCopies(5, new SavedFloor(hours * 3_600, Collections.nCopies(SavedFloor.STEPS, 30))),
                0,
                List.of());
        return new Rules(Map.of(), List.of(), List.of(), (serial, build) -> key -> flat, List.of());
    }

    public Soak run(double moreHours) {
        for (double end = hours + moreHours - 1e-9; hours < end; hours += stepSeconds / 3_600) {
            observe(snapshot());
        }
        return this;
    }

    public Diagnosis.Result observe(Snapshot snapshot) {
        Diagnosis.Result result = diagnosis.observe(snapshot, now());
        changes.addAll(result.changed());
        events.addAll(result.events());
        return result;
    }

    public Instant now() {
        return Instant.EPOCH.plusSeconds((long) (hours * 3_600));
    }

    public void reboot() {
        bootedAt = hours;
    }

    private int at(DoubleUnaryOperator count) {
        return (int) count.applyAsDouble(hours + 1e-9);
    }

    public Snapshot snapshot() {
        int proxies = at(fromApp) + at(fromOther);
        Snapshot.Builder snapshot = Snapshot.builder()
                .uptimeSeconds((hours - bootedAt) * 3_600)
                .buildInfo(new Build(sdk, null, null, build, null, true, true))
                .processes(ProcessTable.of(List.of(
                        new ProcessInfo(systemPid, null, 1_000, SYSTEM_SERVER),
                        new ProcessInfo(appPid, null, 10_001, APP),
                        new ProcessInfo(3_000, null, 10_002, OTHER))))
                .objects(systemPid, new ObjectCounts(SYSTEM_SERVER, at(locals), proxies, at(recipients)));
        if (root) {
            snapshot.graph(new BinderGraph(
                    true,
                    0,
                    Map.of(
                            systemPid,
                            holding(Map.of(appPid, at(fromApp), 3_000, at(fromOther))),
                            appPid,
                            holding(Map.of(systemPid, at(toApp))),
                            3_000,
                            holding(Map.of()))));
        } else {
            snapshot.proxies(new ProxyCounts(
                    Map.of(
                            10_001,
                            new ProxyCounts.Uid(at(fromApp), List.of(APP)),
                            10_002,
                            new ProxyCounts.Uid(at(fromOther), List.of(OTHER))),
                    Map.of("com.demo.IListener", at(fromApp), "com.other.IThing", at(fromOther)),
                    null));
        }
        extra.accept(snapshot);
        return snapshot.build();
    }

    private static BinderGraph.Proc holding(Map<Integer, Integer> refs) {
        return new BinderGraph.Proc(
                NodeIds.NONE,
                refs.values().stream().mapToInt(Integer::intValue).sum(),
                refs,
                NodeIds.NONE,
                NodeIds.NONE);
    }

    /** The cause of the one story that has reached a warning. */
    public Finding cause() {
        List<Finding> causes = warnings();
        assertThat(causes).hasSize(1);
        return causes.get(0);
    }

    public List<Finding> warnings() {
        return Story.group(diagnosis.findings()).stream()
                .filter(story -> story.severity() != Severity.INFO)
                .map(Story::cause)
                .toList();
    }

    public List<Finding> of(Kind kind) {
        return diagnosis.findings().stream()
                .filter(finding -> finding.kind() == kind)
                .toList();
    }
}
