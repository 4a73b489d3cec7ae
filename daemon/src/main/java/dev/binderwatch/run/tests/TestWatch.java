package dev.binderwatch.run.tests;

import dev.binderwatch.collect.logs.TestLog;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.SuspectTests;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.TestSpan;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps one device's tests beside its readings, to tell during which of them a finding grew. */
public final class TestWatch {
    private static final int MAX_TESTS = 50_000;

    private final String serial;
    private final Supplier<List<String>> userCommand;
    private final List<TestSpan> tests = new ArrayList<>();
    private final Map<SeriesKey, CounterHistory> histories = new HashMap<>();

    /** Until the first test: for each metric, the last poll that read it for the whole device. */
    private final Map<Metric, TimedReadings> beforeTests = new EnumMap<>(Metric.class);

    private final Set<String> testProcesses = new HashSet<>();
    private boolean deviceIsTheCommands;
    private @Nullable Integer runningPid;
    private double bootSeconds;
    private double latest;

    private record TimedReadings(double seconds, Readings readings) {}

    /** {@code userCommand} gives the words after {@code run --}, if there are any. */
    public TestWatch(String serial, Supplier<List<String>> userCommand) {
        this.serial = serial;
        this.userCommand = userCommand;
    }

    /** Takes a poll, and returns the tests that started and finished since the last as events. */
    public List<Event> add(List<TestLog.Change> changes, Snapshot snapshot, Diagnosis.Result result, Instant at) {
        double now = result.deviceSeconds();
        List<Event> events = new ArrayList<>();
        if (snapshot.uptimeSeconds() != null) {
            bootSeconds = now - snapshot.uptimeSeconds();
        }
        for (TestLog.Change change : changes) {
            // A test that sets the date must not put the lines out of order.
            latest = Math.max(latest, bootSeconds + change.uptimeSeconds());
            finish(latest, at, events);
            if (change.started() != null) {
                String name = TestSpan.nameOf(change.started());
                tests.add(new TestSpan(name, latest, Double.MAX_VALUE));
                runningPid = change.pid();
                events.add(new Event(serial, Event.Type.TEST_STARTED, at, latest, name));
            }
        }
        // A test that crashes its process logs no end.
        ProcessTable processes = snapshot.processes();
        if (processes != null
                && runningPid != null
                && latest < now
                && !processes.byPid().containsKey(runningPid)) {
            latest = now;
            finish(now, at, events);
        }
        ProcessInfo runner = processes == null || runningPid == null
                ? null
                : processes.byPid().get(runningPid);
        if (runner != null && !runner.name().equals(ProcessInfo.SYSTEM_SERVER)) {
            testProcesses.add(runner.name());
        }
        if (tests.size() > MAX_TESTS) {
            tests.subList(0, MAX_TESTS / 10).clear();
        }
        addReadings(now, result.readings());
        return events;
    }

    private void finish(double seconds, Instant at, List<Event> events) {
        if (runningPid != null) {
            TestSpan test = tests.get(tests.size() - 1).until(seconds);
            tests.set(tests.size() - 1, test);
            events.add(new Event(serial, Event.Type.TEST_FINISHED, at, seconds, test.name()));
            runningPid = null;
        }
    }

    private void addReadings(double now, Readings readings) {
        if (tests.isEmpty()) {
            keepLatest(now, readings);
            return;
        }
        beforeTests.forEach((metric, poll) -> poll.readings()
                .of(metric)
                .forEach((key, value) ->
                        histories.computeIfAbsent(key, unused -> CounterHistory.startingWith(poll.seconds(), value))));
        beforeTests.clear();
        histories.keySet().removeIf(readings::lacks);
        readings.values().forEach((key, value) -> histories
                .computeIfAbsent(key, unused -> new CounterHistory())
                .add(now, value));
    }

    /** Until the first test, only the last reading of each counter is needed. Most runs never have a test. */
    private void keepLatest(double now, Readings readings) {
        TimedReadings poll = new TimedReadings(now, readings);
        readings.complete().forEach(metric -> beforeTests.put(metric, poll));
        histories.keySet().removeIf(key -> readings.covers(key) || readings.lacks(key));
        readings.values().forEach((key, value) -> {
            if (!readings.complete().contains(key.metric())) {
                histories.put(key, CounterHistory.startingWith(now, value));
            }
        });
    }

    /** Frees the readings of a device that has left. */
    public void forgetReadings() {
        histories.clear();
        beforeTests.clear();
    }

    /**
     * The finding with the tests during which it grew. Its counters are read at different rates, and the one that tells
     * the tests apart best decides. Once they are all gone, it keeps the tests that it has.
     */
    public Finding explain(Finding finding) {
        List<CounterHistory> counters = finding.series().stream()
                .flatMap(key -> Stream.ofNullable(histories.get(key)))
                .toList();
        if (tests.isEmpty() || counters.isEmpty()) {
            return finding;
        }
        return finding.withTests(counters.stream()
                .flatMap(history -> TestBlame.of(history.steps(), tests).stream())
                .max(Comparator.comparingDouble(
                        blamed -> blamed.share() / blamed.names().size()))
                .map(blamed -> new SuspectTests(
                        blamed.names(),
                        blamed.share(),
                        canBeRepeated(finding) ? ProofCommand.of(serial, blamed.names(), userCommand.get()) : null))
                .orElse(null));
    }

    /** The user's command has started this device, so it will not be there for another command. */
    public void deviceWasStartedByCommand() {
        deviceIsTheCommands = true;
    }

    /** The runner ends the tests' own process after each round, and what that process holds goes with it. */
    private boolean canBeRepeated(Finding finding) {
        return !deviceIsTheCommands && !testProcesses.contains(ProcessInfo.withoutUser(finding.holder()));
    }
}
