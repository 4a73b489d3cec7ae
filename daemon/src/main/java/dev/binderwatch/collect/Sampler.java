package dev.binderwatch.collect;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.device.BootWatch;
import dev.binderwatch.collect.device.PackageLister;
import dev.binderwatch.collect.device.ProcessLister;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.collect.device.WatchList;
import dev.binderwatch.collect.health.Attempts;
import dev.binderwatch.collect.health.SourceStates;
import dev.binderwatch.collect.logs.CrashWatch;
import dev.binderwatch.collect.logs.LoggedDescriptors;
import dev.binderwatch.collect.logs.TestLog;
import dev.binderwatch.collect.schedule.Poller;
import dev.binderwatch.collect.sources.CounterWatch;
import dev.binderwatch.collect.sources.ProfileKeeper;
import dev.binderwatch.collect.sources.Sources;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.status.TestResults;
import dev.binderwatch.text.UserError;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Samples one device, a poll at a time. One thread calls it; any may ask for its states. */
public final class Sampler implements AutoCloseable {
    private static final Set<Cadence> SHOW_LEAKS = EnumSet.of(
            Cadence.BINDER_STATS,
            Cadence.BINDER_STATE,
            Cadence.MEMINFO,
            Cadence.SERVICES,
            Cadence.BINDER_PROXIES,
            Cadence.GLOBAL_REFS);
    private static final Set<Cadence> COUNTERS = Set.of(Cadence.JNI_COUNTERS);
    private static final String IDENTITY = "identity";

    private final String serial;
    private final CommandRunner runner;
    private final Attempts attempts;
    private final Poller poller;
    private final Schedule schedule;
    private final ProfileKeeper profiles;
    private final SourceStates states;
    private WatchList watchList;
    private final CrashWatch crashes;
    private final BootWatch boot = new BootWatch();
    private final ProcessLister processes = new ProcessLister();
    private final PackageLister packages = new PackageLister();
    private final CounterWatch counters = new CounterWatch();
    private final LoggedDescriptors loggedDescriptors = new LoggedDescriptors();
    private final List<TestLog.Change> tests = new ArrayList<>();
    private boolean wasBooting;

    /** A read that may fail. */
    @API(status = API.Status.INTERNAL)
    public interface Step {
        void run() throws CollectionFailure;
    }

    public Sampler(String serial, Transport transport, Config config, Bookmarks bookmarks, Clock clock) {
        this(serial, transport, config, bookmarks, clock, null);
    }

    /** {@code resumedFrom} is the first start of a resumed run, whose crashes count from the bookmarks on. Null for a new run. */
    @API(status = API.Status.INTERNAL)
    public Sampler(
            String serial,
            Transport transport,
            Config config,
            Bookmarks bookmarks,
            Clock clock,
            @Nullable Instant resumedFrom) {
        this.serial = serial;
        runner = new CommandRunner(transport, config.commandTimeout(), config.maxOutput());
        schedule = new Schedule(config);
        profiles = new ProfileKeeper(serial, runner, config, schedule::restart);
        watchList = new WatchList(serial, config.watch());
        states = new SourceStates(serial);
        attempts = new Attempts(runner, states, clock);
        poller = new Poller(
                Sources.of(serial, transport, config, loggedDescriptors::counts), config, schedule, states, attempts);
        crashes = new CrashWatch(serial, transport, config.followLog(), bookmarks, states, clock, resumedFrom);
    }

    /** The device has come online, and may be another one than before: its build and access are probed again. */
    public void connected() {
        runner.transport().connected();
        processes.reset();
        startOver();
    }

    /** Replaces the processes that the user named. */
    @API(status = API.Status.INTERNAL)
    public void watch(List<String> named) {
        watchList = new WatchList(serial, named);
    }

    /** The device rebooted or system_server restarted. */
    public void systemRestarted() {
        schedule.forgetFailures();
        crashes.systemRestarted();
        startOver();
    }

    private void startOver() {
        profiles.probeAgain();
        packages.reset();
        schedule.restart();
        poller.restart();
    }

    /** Reads what is due, or with {@code everything} all that is switched on. */
    public Sample sample(Attention attention, List<String> watched, boolean everything) {
        Visit visit = begin(watched);
        return visit == null ? logOnly(false) : finish(visit, schedule.next(attention, everything), schedule::heldBack);
    }

    /** Reads these sources now, whatever their cadence, and also when sampling is gentle. */
    public Sample read(Set<Cadence> sources, List<String> processNames) {
        Visit visit = begin(processNames);
        return visit == null ? logOnly(false) : finish(visit, sources, source -> false);
    }

    /** How many proxies system_server holds for a uid after two forced collections. From Android 9, after a poll. */
    public int proxiesAfterGc(int uid) throws CollectionFailure {
        Dump dump = runner.run("uid-proxies", probed().dumpsys(runner.timeout(), "activity binder-proxies " + uid));
        String count = dump.text().strip();
        if (!count.matches("[0-9]{1,9}")) {
            throw Visit.bad(dump, "binder-proxies gave no count for uid " + uid);
        }
        return Integer.parseInt(count);
    }

    private @Nullable Visit begin(List<String> watched) {
        attempts.beginPoll();
        AtomicReference<@Nullable Visit> begun = new AtomicReference<>();
        attempts.run(IDENTITY, () -> begun.set(profiles.begin(watched)));
        return begun.get();
    }

    private Sample finish(Visit visit, Set<Cadence> due, Predicate<Cadence> heldBack) {
        boot.check(visit);
        states.booting(boot.booting());
        List<Collector> ready = poller.ready(visit, due, heldBack);
        if (ready.stream().anyMatch(Collector::needsProcesses) || (watchList.anyUnseen() && !due.isEmpty())) {
            attempts.run("processes", () -> processes.collect(visit));
        }
        ready.forEach(collector -> collect(collector, visit));
        if (!attempts.disconnected()) {
            crashes.visit(visit, attempts::run);
        }
        adaptSchedule(visit, due);
        List<SourceRead> reads = poller.endPoll(visit, watchList.missing());
        boolean booting = followBoot(reads);
        if (!attempts.disconnected() && !booting && packages.due(visit)) {
            attempts.run("packages", () -> packages.collect(visit));
        }
        if (!attempts.disconnected()) {
            tests.addAll(crashes.tests(visit));
        }
        loggedDescriptors.followProcesses(visit);
        crashes.drain(false, visit::keep, (dump, counts) -> loggedDescriptors.add(visit, dump, counts));
        // The reads that the end of the run cut short did not fail.
        if (!booting && !Thread.currentThread().isInterrupted()) {
            watchList.log(reads);
        }
        boolean seeing = !attempts.disconnected()
                && (poller.works(SHOW_LEAKS) || (poller.works(COUNTERS) && counters.seenLately()));
        return new Sample(
                visit.snapshot(),
                visit.dumps(),
                attempts.takeRejected(),
                seeing,
                attempts.workSeconds(),
                reads,
                booting);
    }

    private boolean followBoot(List<SourceRead> reads) {
        boot.endPoll(reads);
        if (wasBooting && !boot.booting()) {
            // su and the tracing daemons come up late, and some builds unmount debugfs at the end of the boot.
            schedule.forgetFailures();
            startOver();
        }
        wasBooting = boot.booting();
        return wasBooting;
    }

    private void adaptSchedule(Visit visit, Set<Cadence> due) {
        schedule.costlySu(visit.profile.costlySu());
        counters.note(visit.snapshot());
        schedule.countersWork(poller.works(COUNTERS) && counters.seenLately());
        ProcessTable table = visit.snapshot().processes();
        if (table != null) {
            schedule.watching(visit.watched.stream()
                    .mapToInt(name -> WatchList.running(table, name).size())
                    .sum());
            // At a slow cadence, a short run could end before an app that the test started has had its turn.
            if (watchList.lookIn(table) && !due.contains(Cadence.MEMINFO)) {
                schedule.missed(Cadence.MEMINFO);
            }
        }
    }

    /** What the log brought in, for when the device cannot be asked anything. */
    public Sample logOnly(boolean all) {
        Snapshot.Builder snapshot = Snapshot.builder();
        List<Dump> dumps = new ArrayList<>();
        crashes.drain(
                all,
                (dump, incidents) -> {
                    dumps.add(dump);
                    snapshot.add(incidents);
                },
                (dump, counts) -> {});
        return new Sample(snapshot.build(), dumps, attempts.takeRejected(), false, 0);
    }

    private void collect(Collector collector, Visit visit) {
        CollectionFailure failure = poller.collect(collector, visit, boot.booting());
        if (failure != null && failure.kind() == Cause.DENIED && collector.cadence() == Cadence.BINDER_STATS) {
            profiles.probeAgain(); // Root may have been lost.
        }
    }

    /** The kills for too many Binders that only the log from before the run shows. After a poll. */
    @API(status = API.Status.INTERNAL)
    public Snapshot earlierKills() {
        Visit visit = new Visit(runner, probed(), List.of());
        CrashWatch.searchEarlierKills(visit);
        return visit.snapshot();
    }

    /** Updates the health of the log stream, which a poll only learns of in the next one. */
    public void checkLog() {
        crashes.checkLog();
    }

    /** The instrumented tests that have started or ended since this was last asked. */
    @API(status = API.Status.INTERNAL)
    public List<TestLog.Change> takeTests() {
        List<TestLog.Change> taken = List.copyOf(tests);
        tests.clear();
        return taken;
    }

    /**
     * How the instrumented tests went since this was last asked. With {@code expected}, it waits a moment for a log that
     * shows none yet. From any thread.
     */
    @API(status = API.Status.INTERNAL)
    public TestResults takeTestResults(boolean expected) throws InterruptedException {
        return crashes.takeTestResults(expected);
    }

    /** The tests that have been logged so far are no part of the next results. From any thread. */
    @API(status = API.Status.INTERNAL)
    public void forgetTestResults() {
        crashes.forgetTestResults();
    }

    public List<SourceHealth> health() {
        return states.health();
    }

    /** The polls between reads of a source as things stand; 0 if it is not polled. From any thread. */
    public int every(Cadence source) {
        return schedule.every(source);
    }

    public DeviceStatus.Access access() {
        Profile known = profiles.profile();
        return known == null ? DeviceStatus.Access.UNKNOWN : known.access();
    }

    public @Nullable Build build() {
        Profile known = profiles.profile();
        return known == null ? null : known.build();
    }

    public Bookmarks bookmarks() {
        return crashes.bookmarks();
    }

    /** Takes its turns on the device between this sampler's commands. */
    public HeapDumper heapDumper() {
        return new HeapDumper(serial, runner, probed());
    }

    /** Takes its turns on the device between this sampler's commands. */
    @API(status = API.Status.INTERNAL)
    public CallTracer callTracer() {
        return new CallTracer(runner, probed());
    }

    private Profile probed() {
        Profile known = profiles.profile();
        if (known == null) {
            throw new UserError(serial + " has not been polled yet. Wait until `devices` shows it online.");
        }
        return known;
    }

    /** Ends the streams from the device. The next poll starts them again. */
    @Override
    public void close() {
        crashes.close();
        poller.close();
    }
}
