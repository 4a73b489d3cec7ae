package dev.binderwatch.run;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.HeapDumper;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Story;
import dev.binderwatch.run.record.DeviceRecorder;
import dev.binderwatch.run.rounds.RoundReader;
import dev.binderwatch.run.tests.TestWatch;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.DeviceFigures;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.DeviceStatus.State;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Observed;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.TestResults;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.store.EvidencePaths;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One device in a daemon: it takes the polls, and stores, logs and shows what comes of them. Only the device's own thread calls it, unless noted. */
final class DeviceWatch implements History.State {
    private static final int MAX_TRACKED = 32;

    private final String serial;
    private final Config config;
    private final History history;
    private final Evidence evidence;
    private final Clock clock;
    private final DeviceRecorder recorder;
    private final Sampler sampler;
    private final DeviceCoverage coverage;
    private final TestWatch tests;
    private final Announcer announcer;
    private final LatestFigures figures;
    private final Shared shared;
    private final EarlierPart earlier;
    private final RoundReader marks = RoundReader.forMarks();
    private final Set<String> tracked = new CopyOnWriteArraySet<>();
    private final Set<String> unreadable = new TreeSet<>();
    private final List<Event> events = new ArrayList<>();
    private Rules rules;
    private volatile boolean firstPollEnded;
    private Attention attention = Attention.NONE;
    private State state = State.ABSENT;

    private @Nullable String problem;
    private long pollNanos;

    /**
     * What all devices of a daemon share.
     *
     * @param startNanos when this daemon began to watch
     * @param rules in place of the rules and the watch list in {@code config}
     * @param onFindings hears of the findings that a poll has changed, once they are stored
     * @param listedBeforeCommand the devices that adb listed when the user's command started; null unless that is running
     */
    record Shared(
            Config config,
            History history,
            Evidence evidence,
            Clock clock,
            long startNanos,
            EarlierPart earlier,
            ReloadableRules rules,
            Consumer<List<Finding>> onFindings,
            Consumer<Finding> onCritical,
            AtomicReference<List<String>> userCommand,
            AtomicReference<@Nullable Set<String>> listedBeforeCommand) {}

    DeviceWatch(String serial, Transport transport, Shared shared) {
        this.serial = serial;
        this.shared = shared;
        config = shared.config();
        history = shared.history();
        clock = shared.clock();
        evidence = shared.evidence();
        earlier = shared.earlier();
        rules = shared.rules().current();
        Resumed resumed = Resumed.from(history, serial, rules);
        tracked.addAll(resumed.notes().tracked());
        // The bookmarks of a device that this run has not polled yet are those of an earlier run.
        Instant resumedFrom = earlier.samples(serial) > 0 ? earlier.runBegan() : null;
        sampler = new Sampler(serial, transport, config, resumed.notes().bookmarks(), clock, resumedFrom);
        sampler.watch(rules.watched());
        recorder = new DeviceRecorder(
                serial, sampler, evidence, resumed.diagnosis(), () -> Resumed.from(history, serial, rules)
                        .diagnosis());
        coverage = new DeviceCoverage(config.intervalSeconds(), shared.startNanos(), rules.watched());
        tests = new TestWatch(serial, shared.userCommand()::get);
        announcer = new Announcer(findings());
        pollNanos = config.interval().toNanos();
        earlier.of(serial).ifPresentOrElse(status -> goOnFrom(status, resumed.notes()), resumed.diagnosis()::beginRun);
        figures = new LatestFigures(config, status(), announcer.open());
    }

    private void goOnFrom(DeviceStatus status, Resumed.Notes notes) {
        recorder.goOnFrom(status);
        unreadable.addAll(notes.unreadable());
        Stream.ofNullable(status.observed())
                .flatMap(observed -> observed.coverage().stream())
                .map(Cover::name)
                .filter(tracked::contains)
                .forEach(coverage::name);
        note(Event.Type.GAP, "binderwatch was not running for " + Units.duration(earlier.gapSeconds()) + ".");
    }

    /** Judges the findings so far by the rules that {@code reload} has read, and watches their processes from now on. */
    void applyRules() {
        List<String> before = rules.watched();
        rules = shared.rules().current();
        recorder.useRules(rules);
        sampler.watch(rules.watched());
        before.stream().filter(process -> !isNamed(process)).forEach(coverage::unname);
        rules.watched().forEach(coverage::name);
        process(sampler.logOnly(false), null);
    }

    void connected() {
        Set<String> listed = shared.listedBeforeCommand().get();
        if (coverage.connected(System.nanoTime(), listed != null && !listed.contains(serial))) {
            tests.deviceWasStartedByCommand();
        }
        problem = null;
        sampler.connected();
        note(Event.Type.CONNECTED, "The device is online.");
    }

    /** The device cannot be sampled. What its log brought in before that is still taken. */
    void unreachable(State now, String why, boolean wasOnline) {
        coverage.disconnected(System.nanoTime());
        state = now;
        problem = why;
        sampler.close();
        if (wasOnline) {
            note(Event.Type.DISCONNECTED, "The device is " + Names.of(now) + ".");
        }
        process(sampler.logOnly(true), null);
        evidence.departed(serial);
    }

    /** Frees the memory of a device that has been away for long. If it comes back, its diagnosis is read from history. */
    void unload() {
        recorder.unload();
        tests.forgetReadings();
        history.release(serial);
    }

    /** Takes one poll, and returns the mark that it was asked to set. */
    @Nullable
    Event poll(boolean everything, @Nullable String mark) {
        long started = System.nanoTime();
        Sample sample =
                mark == null ? sampler.sample(attention, watched(), everything) : marks.read(mark, sampler, watched());
        // One slow poll makes its readings last longer; the estimate then eases back to the interval.
        pollNanos =
                Math.max(Math.max(config.interval().toNanos(), System.nanoTime() - started), pollNanos - pollNanos / 8);
        if (!Thread.currentThread().isInterrupted()) {
            state = sample.seeing() ? State.ONLINE : State.BLIND;
            problem = sample.booting() ? "Android has not finished booting." : null;
        }
        Event set = process(sample, sample.seeing() ? mark : null);
        if (everything && !sample.seeing()) {
            throw new UserError(serial + " answered nothing that could show a leak. `binderwatch doctor` says why.");
        }
        return set;
    }

    void addHeap(HeapSummary summary, Path file) {
        note(
                Event.Type.HEAP_DUMP,
                "The heap of " + summary.process() + " was dumped to " + EvidencePaths.relative(file.toString()) + ".");
        process(new Sample(Snapshot.builder().heap(summary).build(), List.of(), List.of(), false, 0), null);
        List<Finding> explained = announcer.open().stream()
                .filter(finding -> finding.holder().equals(summary.process()))
                .map(finding -> recorder.attach(DeviceRecorder.withFile(finding, file)))
                .toList();
        publish(new Round(
                status(),
                clock.instant(),
                recorder.diagnosis().deviceSeconds(),
                Snapshot.EMPTY,
                Readings.NONE,
                List.of(),
                explained,
                List.of()));
    }

    /** The last poll of a run: it only takes in the log, and records the final coverage. */
    void finish() {
        sampler.close();
        if (recorder.loaded()) {
            process(sampler.logOnly(true), null);
        }
    }

    private @Nullable Event process(Sample sample, @Nullable String mark) {
        DeviceRecorder.Poll poll = diagnose(sample);
        Event set;
        Round stored;
        try {
            set = addEventsAndCoverage(poll, mark);
            List<Finding> findings = recorder.changed(poll, announcer::opensOrWorsens).stream()
                    .map(this::withTests)
                    .toList();
            stored = poll.stored(status(), findings);
        } catch (RuntimeException | Error e) {
            // The diagnosis hands out each change only once.
            publish(poll.stored(figures.status(), poll.result().changed()));
            throw e;
        }
        publish(stored);
        firstPollEnded |= coverage.samples() > 0 || state != State.ONLINE;
        return set;
    }

    /** Returns the mark, if one was asked for. */
    private @Nullable Event addEventsAndCoverage(DeviceRecorder.Poll poll, @Nullable String mark) {
        Sample sample = poll.sample();
        sample.reads().stream()
                .filter(read -> read.outcome() == SourceRead.Outcome.FAILED)
                .flatMap(read -> Stream.ofNullable(read.process()))
                .filter(this::isNamed)
                .forEach(unreadable::add);
        attention = sample.snapshot().uptimeSeconds() != null ? poll.result().attention() : attention;
        // The reads of a poll that the end of the run cut short did not fail.
        double gap = Thread.currentThread().isInterrupted()
                ? 0
                : coverage.add(System.nanoTime(), poll.at(), sample, poll.result());
        if (gap > 0) {
            poll.note(Event.Type.GAP, poll.at(), "The device was not polled for " + Units.duration(gap) + ".");
        }
        events.forEach(event -> poll.note(event.type(), event.at(), event.text()));
        events.clear();
        Event set = mark == null ? null : poll.note(Event.Type.MARK, poll.at(), mark);
        poll.events().addAll(tests.add(sampler.takeTests(), sample.snapshot(), poll.result(), poll.at()));
        return set;
    }

    private Finding withTests(Finding finding) {
        Finding explained = tests.explain(finding);
        return explained.equals(finding) ? finding : recorder.attach(explained);
    }

    /** What was read but could not be judged was not seen. */
    private DeviceRecorder.Poll diagnose(Sample sample) {
        try {
            return recorder.diagnose(sample, clock.instant());
        } catch (RuntimeException | Error e) {
            coverage.lost(sample);
            throw e;
        }
    }

    /** Stored first: nothing is logged or served that a kill could then lose. */
    private void publish(Round poll) {
        history.record(poll, this);
        List<Finding> critical =
                poll.findings().stream().filter(announcer::turnsCritical).toList();
        Story.ordered(poll.findings()).forEach(announcer::announce);
        poll.events().forEach(Announcer::announce);
        figures.show(poll, announcer.open(), announcer.withdrawnWarnings(), pollNanos);
        shared.onFindings().accept(poll.findings());
        critical.forEach(shared.onCritical());
    }

    private void note(Event.Type type, String text) {
        events.add(new Event(serial, type, clock.instant(), recorder.diagnosis().deviceSeconds(), text));
    }

    private List<String> watched() {
        return Stream.of(List.of(ProcessInfo.SYSTEM_SERVER), rules.watched(), tracked, attention.suspects())
                .flatMap(Collection::stream)
                .distinct()
                .toList();
    }

    private boolean isNamed(String process) {
        return rules.watched().contains(process) || tracked.contains(process);
    }

    private DeviceStatus status() {
        long nanos = System.nanoTime();
        double seconds = (nanos - shared.startNanos()) / 1e9;
        boolean online = state == State.ONLINE;
        Observed since = coverage.observed(nanos, online, problem, recorder.diagnosis(), sampler.health());
        // A process that has been taken off the watch list no longer has to be seen.
        List<Cover> covers = earlier.covers(serial, since.coverage(), seconds, unreadable).stream()
                .filter(cover -> cover.type() != Cover.Type.PROCESS
                        || isNamed(cover.name())
                        || cover.name().equals(ProcessInfo.SYSTEM_SERVER))
                .toList();
        return recorder.status(
                state,
                earlier.share(serial, coverage.share(nanos, online), seconds),
                earlier.samples(serial) + coverage.samples(),
                watched(),
                since.withCoverage(earlier.resumedSeconds() + since.validUntilSeconds(), covers));
    }

    /** Whether this daemon has polled the device, or found that it cannot. From any thread. */
    boolean firstPollEnded() {
        return firstPollEnded;
    }

    /** From any thread. */
    void track(String process) {
        if (tracked.size() >= MAX_TRACKED && !tracked.contains(process)) {
            throw new UserError(serial + " already tracks " + MAX_TRACKED
                    + " processes, and each one costs the device a forced collection. Use --watch for more.");
        }
        tracked.add(process);
        coverage.name(process);
    }

    /** From any thread. */
    DeviceFigures figures() {
        return figures.figures();
    }

    /** From any thread. */
    boolean everSampled() {
        return earlier.samples(serial) + coverage.samples() > 0;
    }

    /** From any thread. */
    boolean undecided() {
        DeviceStatus shown = figures.status();
        return shown.state() == State.ONLINE
                && shown.observed() != null
                && shown.observed().undecided().stream().anyMatch(rise -> rise.secondsNeeded() > 0);
    }

    /** From any thread. */
    void commandStarts() {
        sampler.forgetTestResults();
    }

    /** What the log shows of the tests since the command started. From any thread. */
    TestResults takeTestResults() throws InterruptedException {
        return sampler.takeTestResults(false);
    }

    /** From any thread. */
    void commandEnded() {
        coverage.commandEnded();
    }

    /** From any thread. */
    HeapDumper heapDumper() {
        return sampler.heapDumper();
    }

    @Override
    public byte[] checkpoint() {
        return recorder.diagnosis().checkpoint();
    }

    @Override
    public List<Finding> findings() {
        return recorder.diagnosis().findings();
    }

    @Override
    public Object notes() {
        return new Resumed.Notes(List.copyOf(tracked), sampler.bookmarks(), List.copyOf(unreadable));
    }
}
