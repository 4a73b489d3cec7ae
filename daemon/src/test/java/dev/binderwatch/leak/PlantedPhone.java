package dev.binderwatch.leak;

import static dev.binderwatch.detect.Soak.APP;
import static dev.binderwatch.detect.Soak.OTHER;
import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.baseline.Baseline;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.baseline.SavedFloorRises;
import dev.binderwatch.baseline.SavedRun;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.offline.SavedDumps;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundReading;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.TraceCounters;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.status.judge.VerdictJudge;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.ToIntBiFunction;

/** A phone without root on which some leaks run for eight hours, as each of the four commands sees it. */
record PlantedPhone(List<Planted> leaks, Rules rules) {
    private static final String SERIAL = "phone";
    private static final double HOURS = 8;
    private static final int POLLS = SavedFloor.STEPS;
    private static final int ROUNDS = 20;
    /** A round takes so long that 100 objects an hour are one a round. */
    private static final double ROUND_HOURS = 0.01;

    private static final Map<String, Integer> PIDS = Map.of(SYSTEM_SERVER, 900, APP, 2_000, OTHER, 3_000);

    /** What piles up. */
    enum Piling {
        /** The process's proxies in system_server, and nothing else. */
        TOKENS,
        /** The same, each with a death recipient in system_server and a Local Binder in the app. */
        LISTENERS,
        RECIPIENTS,
        LOCAL_BINDERS,
        JNI_REFERENCES
    }

    record Planted(Piling objects, String process, int perHour) {}

    enum Command {
        RUN,
        REPEAT,
        ANALYZE,
        COMPARE
    }

    static PlantedPhone of(Rules rules, Planted... leaks) {
        return new PlantedPhone(List.of(leaks), rules);
    }

    /** In objects an hour. */
    int rate(Piling counted, String process) {
        return leaks.stream()
                .mapToInt(leak -> adds(leak, counted, process) ? leak.perHour : 0)
                .sum();
    }

    private static boolean adds(Planted leak, Piling counted, String process) {
        if (leak.objects != Piling.LISTENERS) {
            return leak.objects == counted && leak.process.equals(process);
        }
        return switch (counted) {
            case TOKENS, LOCAL_BINDERS -> leak.process.equals(process);
            case RECIPIENTS -> process.equals(SYSTEM_SERVER);
            case LISTENERS, JNI_REFERENCES -> false;
        };
    }

    Snapshot at(double hours) {
        ToIntBiFunction<Piling, String> leaked = (objects, process) -> (int) (rate(objects, process) * hours + 1e-6);
        int fromApp = 30 + leaked.applyAsInt(Piling.TOKENS, APP);
        int fromOther = 30 + leaked.applyAsInt(Piling.TOKENS, OTHER);
        Snapshot.Builder snapshot = Snapshot.builder()
                .uptimeSeconds(3_600 * (hours + 1))
                .buildInfo(new Build(34, null, null, null, null, true, true))
                .processes(ProcessTable.of(List.of(
                        new ProcessInfo(900, null, 1_000, SYSTEM_SERVER),
                        new ProcessInfo(2_000, null, 10_001, APP),
                        new ProcessInfo(3_000, null, 10_002, OTHER))))
                .proxies(new ProxyCounts(
                        Map.of(
                                10_001, new ProxyCounts.Uid(fromApp, List.of(APP)),
                                10_002, new ProxyCounts.Uid(fromOther, List.of(OTHER))),
                        Map.of(),
                        null));
        PIDS.forEach((process, pid) -> snapshot.objects(
                        pid,
                        new ObjectCounts(
                                process,
                                100 + leaked.applyAsInt(Piling.LOCAL_BINDERS, process),
                                process.equals(SYSTEM_SERVER) ? fromApp + fromOther : 30,
                                30 + leaked.applyAsInt(Piling.RECIPIENTS, process)))
                .counters(
                        pid,
                        new TraceCounters(
                                null, 2_500 + leaked.applyAsInt(Piling.JNI_REFERENCES, process), null, null)));
        return snapshot.build();
    }

    /** {@code baseline} is only for {@code compare}. */
    Verdict verdict(Command command, Baseline baseline) {
        return switch (command) {
            case RUN -> judged(run(poll -> false, new HashMap<>()));
            case REPEAT -> repeat();
            case ANALYZE -> SavedDumps.verdict(rules, List.of(at(0), at(HOURS / 2)));
            case COMPARE -> {
                Baselines earlier = new Baselines(List.of(baseline));
                Baseline tonight = SavedFloorRises.addedTo(saved(), earlier, Instant.EPOCH);
                yield Comparison.of(earlier, tonight).verdict(tonight, null);
            }
        };
    }

    /** The daemon is stopped and started again before the polls that {@code restarts} picks. */
    Diagnosis run(IntPredicate restarts, Map<SeriesKey, List<Integer>> floors) {
        Diagnosis diagnosis = new Diagnosis(SERIAL, rules);
        for (int poll = 0; poll < POLLS; poll++) {
            try {
                diagnosis = restarts.test(poll) ? Diagnosis.resume(SERIAL, rules, diagnosis.checkpoint()) : diagnosis;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            diagnosis
                    .observe(at(HOURS * poll / POLLS), Instant.EPOCH.plusSeconds(poll))
                    .readings()
                    .values()
                    .forEach((key, value) -> floors.computeIfAbsent(key, unused -> new ArrayList<>())
                            .add(value));
        }
        return diagnosis;
    }

    Verdict judged(Diagnosis diagnosis) {
        return judged(new Seen(SERIAL, Basis.TIME, diagnosis.findings(), "the night").undecided(diagnosis.undecided()));
    }

    private Verdict judged(Seen seen) {
        return VerdictJudge.judge(Criteria.of(null).withKnown(rules.known()), List.of(seen), null);
    }

    Baseline saved() {
        Map<SeriesKey, List<Integer>> floors = new HashMap<>();
        Diagnosis night = run(poll -> false, floors);
        SavedRun run =
                SavedRun.of(SERIAL, null, 3_600 * HOURS, false, judged(night).outcome(), night.findings(), floors);
        return new Baseline("night", List.of(run.withRules(rules)));
    }

    private Verdict repeat() {
        Diagnosis reader = new Diagnosis(SERIAL, Rules.DEFAULTS);
        List<RoundReading> readings = new ArrayList<>();
        for (int round = 0; round <= ROUNDS; round++) {
            Snapshot snapshot = at(round * ROUND_HOURS);
            Diagnosis.Result read = reader.observe(snapshot, Instant.EPOCH);
            DeviceStatus status = new DeviceStatus(
                    SERIAL,
                    DeviceStatus.State.ONLINE,
                    DeviceStatus.Access.SHELL,
                    snapshot.build(),
                    null,
                    1,
                    1,
                    0,
                    0,
                    List.of(),
                    List.of());
            readings.add(RoundReading.of(new Round(
                    status,
                    Instant.EPOCH,
                    read.deviceSeconds(),
                    snapshot,
                    read.readings(),
                    List.of(),
                    List.of(),
                    List.of())));
        }
        return judged(RoundAnalysis.of(SERIAL, readings, new RoundAnalysis.Settings(2, rules, Counters::title), null)
                .seen());
    }
}
