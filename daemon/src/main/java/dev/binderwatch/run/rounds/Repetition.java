package dev.binderwatch.run.rounds;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.adb.Devices;
import dev.binderwatch.config.Config;
import dev.binderwatch.counter.Abilities;
import dev.binderwatch.counter.Advice;
import dev.binderwatch.counter.NextSteps;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundAnalysis.RoundFinding;
import dev.binderwatch.repeat.RoundReading;
import dev.binderwatch.run.tests.TestCommand;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Chart;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Repeats a scenario on one device, reads the device after each round, and analyses the readings. */
public final class Repetition {
    private static final Duration FIRST_READING = Duration.ofSeconds(5);

    /** After these rounds every app is collected, as also before the first counted round and after the last. */
    private static final Set<Integer> SWEPT_ROUNDS = Set.of(0, 2, 8, 32, 128);

    private static final int ALWAYS_JUDGED_ROUNDS = 50;

    /** How many times as long as the last judging the rounds run before the next. */
    private static final int ROUNDS_TO_JUDGING = 10;

    private final String serial;
    private final Plan plan;
    private final Context context;
    private final List<RoundReading> readings = new ArrayList<>();
    private final @Nullable HeapPair heaps;
    private @Nullable CommandResult command;
    private long nextJudging = System.nanoTime();

    /** What the repetitions of one run share. {@code progress} is told a line at a time, and {@code outcomes} how each device stands so far. */
    public record Context(
            Config config,
            Devices devices,
            History history,
            Evidence evidence,
            Stop stop,
            Consumer<String> progress,
            Consumer<Outcome> outcomes) {}

    /** The analysis, what the judge needs of it, and what became of the command unless the run ended first. */
    public record Outcome(
            RoundAnalysis analysis, Seen seen, @Nullable CommandResult command) {}

    private Repetition(String serial, Plan plan, Context context) {
        this.serial = serial;
        this.plan = plan;
        this.context = context;
        String process = plan.heapProcess();
        heaps = process == null
                ? null
                : new HeapPair(serial, process, plan.mapping(), context.config(), context.evidence());
    }

    /** Whatever ends the rounds early, those that were read are still analysed. */
    public static Outcome run(String serial, Scenario scenario, Plan plan, Context context) {
        Repetition repetition = new Repetition(serial, plan, context);
        try (RoundSampler device = new RoundSampler(
                serial,
                context.devices(),
                context.config(),
                context.history(),
                context.evidence(),
                context.stop(),
                plan.warmup())) {
            String cutShort;
            try {
                cutShort = repetition.play(scenario, device);
            } catch (InterruptedException e) {
                cutShort = "The run was stopped after " + repetition.roundsDone() + ".";
            }
            return repetition.conclude(scenario, device, cutShort);
        }
    }

    /** Returns why the rounds ended early, or null if they did not. */
    private @Nullable String play(Scenario scenario, RoundSampler device) throws InterruptedException {
        if (!read(device, 0, FIRST_READING)) {
            return "It was never read. " + whyUnread();
        }
        if (plan.calls()) {
            warnOfReleaseBuilds(device);
        }
        TestCommand tests = TestCommand.of(plan.words().command());
        int rounds = plan.warmup() + plan.times();
        for (int round = 1; round <= rounds; round++) {
            if (round == plan.warmup() + 1) {
                dumpHeap(device);
            }
            context.stop().sleep(Duration.ZERO);
            long started = System.nanoTime();
            CommandResult result = playRound(scenario, round, name(round));
            if (!result.failed()) {
                result = tests.ofRound(result, device.takeTestResults(tests.runsTests()), " in " + name(round));
            }
            if (result.failed()) {
                command = result;
                if (device.answers()) {
                    return "Only " + roundsDone() + " were run.";
                }
                command = result.without(serial);
                return "There was no reading after " + name(round) + ". " + whyUnread();
            }
            context.stop().sleep(plan.settle());
            // A round may have rebooted the phone, and adb then needs a while to find it again.
            if (!read(device, round, context.config().commandTimeout())) {
                return "There was no reading after " + name(round) + ". " + whyUnread();
            }
            context.progress()
                    .accept(serial + ": " + name(round) + " took " + Units.duration((System.nanoTime() - started) / 1e9)
                            + proxiesHeld());
            if (round < rounds) {
                tellSoFar(device);
            }
        }
        command = plan.words().manual() ? null : CommandResult.exited(0, " in " + Units.count(rounds, "round"));
        dumpHeap(device);
        return null;
    }

    private CommandResult playRound(Scenario scenario, int round, String name) throws InterruptedException {
        if (plan.words().manual()) {
            context.progress().accept(serial + ": " + name + ": do the scenario on the phone, then press Enter.");
        }
        CommandResult result;
        try {
            result = CommandResult.exited(scenario.play(serial, round), " in " + name);
        } catch (TimeoutException e) {
            result = CommandResult.timedOut(requireNonNull(plan.timeout()), " in " + name);
        }
        // A command that our own signal ended has not failed.
        context.stop().sleep(Duration.ZERO);
        return result;
    }

    /** Returns whether there was a reading. */
    private boolean read(RoundSampler device, int round, Duration patience) throws InterruptedException {
        boolean sweep = SWEPT_ROUNDS.contains(round) || round == plan.warmup() || round == plan.warmup() + plan.times();
        Optional<RoundReading> reading = device.read(patience, sweep, () -> context.progress()
                .accept(serial + ": waiting for a reading; the device is away, starting, or not answering."));
        reading.ifPresent(readings::add);
        return reading.isPresent();
    }

    private String name(int round) {
        return round <= plan.warmup()
                ? "warm-up " + round + " of " + plan.warmup()
                : "round " + (round - plan.warmup()) + " of " + plan.times();
    }

    private String roundsDone() {
        return Math.max(0, readings.size() - 1 - plan.warmup()) + " of " + Units.count(plan.times(), "round");
    }

    private String whyUnread() {
        Devices devices = context.devices();
        return devices.list().get(serial) == DeviceStatus.State.ONLINE
                ? "No source that can show a leak answers; `binderwatch doctor` says why."
                : Objects.requireNonNullElseGet(devices.problem(), () -> devices.explain(serial));
    }

    private String proxiesHeld() {
        Optional<Integer> before = proxiesIn(readings.get(readings.size() - 2));
        return proxiesIn(readings.get(readings.size() - 1))
                .map(now -> "; proxies in system_server: " + Units.number(now)
                        + before.map(then -> (now < then ? " (" : " (+") + (now - then) + ")")
                                .orElse(""))
                .orElse("");
    }

    private static Optional<Integer> proxiesIn(RoundReading reading) {
        return Stream.of(Metric.PROXY_BINDERS, Metric.BINDER_REFS)
                .flatMap(metric -> reading.valueOf(SeriesKey.of(metric, ProcessInfo.SYSTEM_SERVER)).stream())
                .findFirst();
    }

    private void dumpHeap(RoundSampler device) throws InterruptedException {
        HeapPair pair = heaps;
        if (pair != null && !pair.failed()) {
            context.progress().accept(serial + ": dumping the heap of " + plan.heapProcess() + ", which pauses it.");
            if (!context.stop().during(() -> pair.dump(device.heapDumper()))) {
                context.progress().accept(serial + ": " + pair.problem());
            }
        }
    }

    private RoundAnalysis analyse() {
        return RoundAnalysis.of(
                serial,
                readings.subList(Math.min(plan.warmup(), readings.size()), readings.size()),
                new RoundAnalysis.Settings(plan.warmup(), context.config().findingRules(), Chart::title),
                heaps == null ? null : heaps.growth());
    }

    private Outcome outcome(RoundAnalysis analysis, RoundSampler device, @Nullable String cutShort) {
        Seen seen = analysis.seen().ignored(device.ignoredIncidents()).coverage(device.covers(), device.unread());
        if (cutShort != null) {
            seen.cutShort(cutShort);
        }
        return new Outcome(analysis, seen, command);
    }

    /** Judging takes longer with each round, so in a long run it is left out where it would slow the rounds down. */
    private void tellSoFar(RoundSampler device) {
        long started = System.nanoTime();
        if (readings.size() <= ALWAYS_JUDGED_ROUNDS || started - nextJudging >= 0) {
            RoundAnalysis analysis = advised(analyse(), new Abilities(device.build(), Map.of(), plan.asRepeat()));
            context.outcomes()
                    .accept(outcome(
                            analysis.withIncidents(device.findings()),
                            device,
                            "It has not finished: " + roundsDone() + " have been read."));
            nextJudging = System.nanoTime() + (System.nanoTime() - started) * ROUNDS_TO_JUDGING;
        }
    }

    /** The counts decide the findings. Heap dumps and traced calls then only add to their words. */
    private Outcome conclude(Scenario scenario, RoundSampler device, @Nullable String cutShort) {
        RoundAnalysis counted = analyse();
        RoundAnalysis analysis = changed(counted, finding -> {
            if (finding.causeId() != null) {
                return finding;
            }
            return device.withEvidence(heaps == null ? finding : heaps.explain(finding, counted.rounds()));
        });
        List<Finding> incidents = device.lastFindings();
        List<String> notes = new ArrayList<>(heaps != null && heaps.failed() ? List.of(heaps.problem()) : List.of());
        Stream<String> apps = analysis.findings().stream().flatMap(finding -> NextSteps.callers(finding).stream());
        Abilities phone = abilities(device, cutShort == null ? apps.toList() : List.of());
        if (plan.calls() && cutShort == null) {
            context.outcomes().accept(outcome(advised(analysis, phone).withIncidents(incidents), device, null));
            CallSearch search = new CallSearch(serial, plan, context, device.callTracer(), phone);
            Map<String, Finding> explained = search.explain(
                    analysis.findings(),
                    (traced, name) -> playRound(scenario, plan.warmup() + plan.times() + traced, name));
            analysis = changed(analysis, finding -> explained.getOrDefault(finding.id(), finding));
            notes.addAll(search.notes());
        } else if (plan.calls()) {
            notes.add("No calls were traced, since the rounds ended early.");
        }
        analysis = advised(analysis, phone);
        return outcome(analysis.with(analysis.leaks(), notes).withIncidents(incidents), device, cutShort);
    }

    /** Asks the device about those of the apps that its build does not make debuggable anyway. */
    private Abilities abilities(RoundSampler device, List<String> apps) {
        Abilities ofBuild = Abilities.of(device.build());
        Map<String, Boolean> debuggable = new HashMap<>();
        apps.stream()
                .distinct()
                .filter(app -> ofBuild.debuggable(app) == null && !app.equals(ProcessInfo.SYSTEM_SERVER))
                .forEach(app -> debuggable.compute(
                        app, (unused, none) -> device.callTracer().isDebuggable(app)));
        return new Abilities(device.build(), debuggable, plan.asRepeat());
    }

    /** Said before the rounds, which may take long, for the apps that the user has named. */
    private void warnOfReleaseBuilds(RoundSampler device) {
        List<String> watched = context.config().watch();
        abilities(device, watched).debuggableApps().forEach((app, debuggable) -> {
            if (!debuggable) {
                context.progress().accept(serial + ": " + CallSearch.notDebuggable(app));
            }
        });
    }

    private static RoundAnalysis advised(RoundAnalysis analysis, Abilities phone) {
        return changed(analysis, finding -> Advice.forPhone(finding, phone));
    }

    private static RoundAnalysis changed(RoundAnalysis analysis, UnaryOperator<Finding> change) {
        return analysis.with(
                analysis.leaks().stream()
                        .map(leak -> new RoundFinding(change.apply(leak.finding()), leak.survivors(), leak.byRound()))
                        .toList(),
                List.of());
    }
}
