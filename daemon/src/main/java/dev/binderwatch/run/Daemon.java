package dev.binderwatch.run;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.adb.Devices;
import dev.binderwatch.api.Api;
import dev.binderwatch.api.HttpService;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.metrics.MetricsPage;
import dev.binderwatch.notify.Notifier;
import dev.binderwatch.report.LiveReport;
import dev.binderwatch.run.tests.TestCommand;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.Controls;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.TestResults;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.UserError;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the devices of one adb server, and serves what it learns. */
public final class Daemon implements Controls, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);
    private static final Duration LIST_EVERY = Duration.ofMillis(100);
    private static final Duration REFRESH_EVERY = Duration.ofSeconds(3);
    private static final Duration RELOAD_PATIENCE = Duration.ofSeconds(10);
    private static final int THIN_EVERY_POLLS = 50;

    /** A sign of life is stored once an interval, within these bounds. It is the end of a run that is killed. */
    private static final Duration ALIVE_AT_MOST_EVERY = Duration.ofMillis(250);

    private static final Duration ALIVE_AT_LEAST_EVERY = Duration.ofSeconds(5);

    private final Config config;
    private final History history;
    private final HttpService http;
    private final Devices devices;
    private final HeapJobs heapJobs;
    private final Notifier notifier;
    private final DeviceWatch.Shared shared;

    private final WatchedDevices watched;
    private final Set<String> dumpedOnCritical = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService timer = Executors.newScheduledThreadPool(3, Threads.named("daemon"));
    private final LogThrottle throttle = new LogThrottle();
    private final AtomicBoolean stopping = new AtomicBoolean();

    /** Connects to the devices. It is called only once the data directory and the port are ours. */
    public interface Connector {
        Devices connect() throws InterruptedException;
    }

    private Daemon(
            Config config,
            History history,
            HttpService http,
            Devices devices,
            Clock clock,
            RunOptions options,
            EarlierPart earlier) {
        this.config = config;
        this.history = history;
        this.http = http;
        this.devices = devices;

        Evidence evidence = new Evidence(config.dataDir(), config.evidenceBudget(), history::findings);
        heapJobs = new HeapJobs(config, evidence);
        notifier = new Notifier(config.notifyCommand(), history, http.url() + "/");
        shared = new DeviceWatch.Shared(
                config,
                history,
                evidence,
                clock,
                System.nanoTime(),
                earlier,
                new ReloadableRules(config, options.reread()),
                notifier::changed,
                this::dumpOnCritical,
                new AtomicReference<>(List.of()),
                new AtomicReference<>());
        watched = new WatchedDevices(devices, shared);
    }

    public static Daemon start(
            Config config, Connector connector, Clock clock, @Nullable Duration planned, @Nullable Severity failOn)
            throws InterruptedException {
        return start(config, connector, clock, new RunOptions(planned, failOn, null, false, false, null));
    }

    @API(status = API.Status.INTERNAL)
    public static Daemon start(Config config, Connector connector, Clock clock, RunOptions options)
            throws InterruptedException {
        Deque<Runnable> undo = new ArrayDeque<>();
        try {
            HttpService http = HttpService.bind(config.listen(), config.token());
            undo.push(http::close);
            History history = History.open(config.dataDir());
            undo.push(history::close);
            // Also recorded before connecting, or a start that dies there would leave the run before as the latest.
            Startup startup = new Startup(history, config, options);
            startup.record(clock.instant());
            Devices devices = connector.connect();
            undo.push(devices::close);
            EarlierPart earlier = startup.record(clock.instant());
            Daemon daemon = new Daemon(config, history, http, devices, clock, options, earlier);
            startup.announce(earlier);
            daemon.begin();
            undo.clear();
            return daemon;
        } finally {
            // A start that fails gives back the port and the lock on the data directory.
            undo.forEach(Runnable::run);
        }
    }

    private void begin() {
        LOG.info(
                "Serving the report at {}/, metrics at /metrics and the API at /api/v1; data is in {}.",
                http.url(),
                config.dataDir());
        followDevices();
        MetricsPage metrics = new MetricsPage(
                () -> watched.watches().map(DeviceWatch::figures).toList(), config.metricsTop());
        http.serve(
                api(),
                metrics,
                new LiveReport(
                        history,
                        config.findingRules().healthyLoad() instanceof Baselines given ? given : Baselines.NONE));
        long interval = config.interval().toMillis();
        long aliveEvery = Math.max(ALIVE_AT_MOST_EVERY.toMillis(), Math.min(ALIVE_AT_LEAST_EVERY.toMillis(), interval));
        long thinEvery = Math.max(1_000, Math.min(300_000, interval * THIN_EVERY_POLLS));
        repeat("Refreshing the metrics", 0, REFRESH_EVERY.toMillis(), metrics::refresh);
        repeat("Following the devices", LIST_EVERY.toMillis(), LIST_EVERY.toMillis(), this::followDevices);
        repeat("Recording the run", aliveEvery, aliveEvery, this::recordAlive);
        repeat(
                "Thinning the history",
                thinEvery,
                thinEvery,
                () -> history.keepWithin(config.historyBudget(), stopping::get));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // a guarded task never ends in a failure
    private void repeat(String what, long firstMillis, long everyMillis, Runnable task) {
        timer.scheduleWithFixedDelay(Threads.guarded(what, task), firstMillis, everyMillis, TimeUnit.MILLISECONDS);
    }

    private void recordAlive() {
        history.updateRun(current -> current.stillAliveAt(now(), watched.names()));
    }

    /** Counted on the monotonic clock, so that setting the host's clock cannot shorten or lengthen the run. */
    private Instant now() {
        EarlierPart earlier = shared.earlier();
        return earlier.runBegan()
                .plusNanos(Math.round(earlier.resumedSeconds() * 1e9) + System.nanoTime() - shared.startNanos());
    }

    private void followDevices() {
        try {
            if (watched.follow()) {
                recordAlive();
            }
        } catch (RuntimeException e) {
            if (throttle.allows("failure")) {
                LOG.error("Cannot follow the devices: {}", e.getMessage(), e instanceof UserError ? null : e);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void dumpOnCritical(Finding finding) {
        boolean alive = finding.kind() != Kind.CRASH && !ProcessInfo.isUnnamed(finding.holder());
        if (config.allows(Allowance.HEAP_DUMP_ON_CRITICAL)
                && alive
                && finding.evidence().stream().noneMatch(path -> path.endsWith(".hprof"))
                && dumpedOnCritical.add(finding.device() + " " + finding.holder())) {
            try {
                startHeapDump(finding.device(), finding.holder());
            } catch (UserError e) {
                LOG.warn("{}", e.getMessage());
            }
        }
    }

    @Override
    public void sample(String serial) {
        watched.get(serial).sample(null);
    }

    @Override
    public Event mark(String serial, String name) {
        return requireNonNull(watched.get(serial).sample(name));
    }

    @Override
    public void track(String serial, String process) {
        watched.get(serial).watch.track(process);
        sample(serial);
    }

    @Override
    public HeapJob startHeapDump(String serial, String process) {
        return heapJobs.start(serial, process, watched.get(serial));
    }

    @Override
    public HeapJob heapDump(String id) {
        return heapJobs.get(id);
    }

    @Override
    public synchronized Reloaded reload() {
        Rules rules = shared.rules().reread();
        history.updateRun(run -> run.under(rules, null));
        try {
            return shared.rules().announce(watched.applyRules(RELOAD_PATIENCE));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UserError("Stopped waiting; the devices still get the new rules.", e);
        }
    }

    /** How long this daemon has to watch for the run to reach its planned end; null if it has no plan. */
    @API(status = API.Status.INTERNAL)
    public @Nullable Duration plannedTime() {
        Double planned = requireNonNull(history.run()).plannedSeconds();
        return planned == null
                ? null
                : Duration.ofMillis(
                        Math.round(Math.max(0, planned - shared.earlier().resumedSeconds()) * 1000));
    }

    /** Whether each device of the run has been polled by this daemon, or has turned out to be unreachable. */
    @API(status = API.Status.INTERNAL)
    public boolean eachHadItsFirstPoll() {
        return watched.watches().allMatch(DeviceWatch::firstPollEnded);
    }

    /** The command that runs the tests. Findings derive from it one that repeats only the leaking tests. */
    public void testsRunBy(List<String> command) {
        shared.userCommand().set(List.copyOf(command));
    }

    public Api api() {
        return new Api(history, this, config.findingRules());
    }

    public History history() {
        return history;
    }

    public boolean stopped() {
        return stopping.get();
    }

    public String url() {
        return http.url();
    }

    public Verdict verdict() {
        return history.verdict(shared.clock().instant());
    }

    /** A device that appears from now on was started by the command, and tests that are logged from now on are its own. */
    @API(status = API.Status.INTERNAL)
    public void commandStarts() {
        shared.listedBeforeCommand().set(Set.copyOf(devices.list().keySet()));
        watched.watches().forEach(DeviceWatch::commandStarts);
    }

    /** The command's result once the devices' logs are taken into account, since a test runner may exit with 0 after a failure. */
    @API(status = API.Status.INTERNAL)
    public CommandResult withTestResults(CommandResult exit) throws InterruptedException {
        List<TestResults> results = new ArrayList<>();
        for (DeviceWatch watch :
                watched.watches().filter(DeviceWatch::everSampled).toList()) {
            results.add(watch.takeTestResults());
        }
        return TestCommand.of(requireNonNull(shared.userCommand().get())).ofRun(exit, results);
    }

    /** Records what became of the command that the run was watching. */
    @API(status = API.Status.INTERNAL)
    public void commandEnded(CommandResult result) {
        shared.listedBeforeCommand().set(null);
        watched.watches().forEach(DeviceWatch::commandEnded);
        history.updateRun(current -> current.commandEnded(result));
    }

    /** Whether a device that is being sampled has a rise that more time could decide. It asks no device and no disk. */
    public boolean undecided() {
        return watched.watches().anyMatch(DeviceWatch::undecided);
    }

    /** Ends the sampling and records the end of the run. The history stays open until {@link #close}. */
    public void stop() {
        if (stopping.getAndSet(true)) {
            return;
        }
        timer.shutdown();
        Instant end = now();
        // A device runs one command at a time, so its last poll would wait for a heap dump.
        heapJobs.close();
        boolean stored = false;
        try {
            stored = watched.stop();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (!stored) {
            history.updateRun(current ->
                    current.doubted("The last poll of a device did not end in time, so a finding may be missing."));
        }
        history.updateRun(current -> current.endedAt(end));
    }

    @Override
    public void close() {
        stop();
        notifier.close();
        http.close();
        devices.close();
        history.close();
    }
}
