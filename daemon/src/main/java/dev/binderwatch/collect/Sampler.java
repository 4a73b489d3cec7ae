package dev.binderwatch.collect;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.Packages;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.status.SourceHealth.Outcome;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Samples one device, a round at a time. One thread calls it; any may ask for its health. */
public final class Sampler implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Sampler.class);
    private static final Set<Cadence> SHOW_LEAKS = EnumSet.complementOf(EnumSet.of(Cadence.SERVICE_LIST));
    private static final String IDENTITY = "identity";
    private static final int CHECK_ID_ROUNDS = 20;
    private static final int PROBE_ROUNDS = 120;
    private static final int ANDROID_8 = 26;

    /** The kernel's files come first, so that they are close in time to the process list that names their pids. */
    private final List<Collector> collectors = List.of(
            new KernelStatsCollector(),
            new KernelStateCollector(),
            new MeminfoCollector(),
            new ProxiesCollector(),
            new ServicesCollector(),
            new ServiceListCollector(),
            new GlobalRefsCollector());

    private final String serial;
    private final Config config;
    private final CommandRunner runner;
    private final Probe probe;
    private final Schedule schedule;
    private final HealthBook health;
    private final ProcessLister processes = new ProcessLister();
    private final CrashWatch crashes;
    private final Clock clock;
    private volatile @Nullable Profile profile;
    private boolean stale = true;
    private boolean askedForRoot;
    private int rounds;
    private double workSeconds;
    private boolean disconnected;
    private List<Dump> rejected = new ArrayList<>();

    /** A read that may fail. */
    interface Step {
        void run() throws CollectionFailure;
    }

    public Sampler(String serial, Transport transport, Config config, Bookmarks bookmarks, Clock clock) {
        this.serial = serial;
        this.config = config;
        this.clock = clock;
        runner = new CommandRunner(transport, config.commandTimeout(), config.maxOutput());
        probe = new Probe(runner, config);
        schedule = new Schedule(config);
        health = new HealthBook(serial);
        crashes = new CrashWatch(serial, transport, config.followLog(), bookmarks, health, clock);
    }

    /** The device has come online, and may be another one than before: its build and access are probed again. */
    public void connected() {
        runner.transport().connected();
        stale = true;
        processes.reset();
        schedule.restart();
    }

    /** The device rebooted or system_server restarted. */
    public void systemRestarted() {
        stale = true;
        schedule.restart();
        crashes.systemRestarted();
    }

    public Sample sample(Attention attention, List<String> watched, boolean everything) {
        rejected = new ArrayList<>();
        workSeconds = 0;
        disconnected = false;
        AtomicReference<@Nullable Visit> begun = new AtomicReference<>();
        attempt(IDENTITY, () -> begun.set(begin(watched)));
        Visit visit = begun.get();
        if (visit == null) {
            return logOnly(false);
        }
        Set<Cadence> due = schedule.next(attention, everything);
        List<Collector> ready = collectors.stream()
                .filter(collector -> usable(collector, visit.profile) && due.contains(collector.cadence()))
                .toList();
        if (ready.stream().anyMatch(Collector::needsProcesses)) {
            attempt("processes", () -> processes.collect(visit));
        }
        ready.forEach(collector -> collect(collector, visit));
        if (!disconnected) {
            crashes.visit(visit, this::attempt);
        }
        crashes.drain(false, visit::keep);
        boolean seeing =
                !disconnected && SHOW_LEAKS.stream().anyMatch(source -> health.is(Names.of(source), Outcome.OK));
        return new Sample(visit.snapshot(), visit.dumps(), rejected, seeing, workSeconds);
    }

    /** What the log brought in, for when the device cannot be asked anything. */
    public Sample logOnly(boolean all) {
        Snapshot.Builder snapshot = Snapshot.builder();
        List<Dump> dumps = new ArrayList<>();
        crashes.drain(all, (dump, incidents) -> {
            dumps.add(dump);
            snapshot.add(incidents);
        });
        List<Dump> failures = rejected;
        rejected = new ArrayList<>();
        return new Sample(snapshot.build(), dumps, failures, false, 0);
    }

    private Visit begin(List<String> watched) throws CollectionFailure {
        Dump uptime = runner.run("uptime", "cat /proc/uptime /proc/sys/kernel/random/boot_id");
        Snapshot now = Visit.check(uptime, Source.CLOCK);
        if (now.uptimeSeconds() == null) {
            throw Visit.bad(uptime, "/proc/uptime is not readable");
        }
        Profile known = profile;
        rounds++;
        boolean due = known == null
                || stale
                || (known.binderDir() == null && rounds % PROBE_ROUNDS == 0)
                || (rounds % CHECK_ID_ROUNDS == 0 && !probe.id().equals(known.id()));
        Visit visit = due ? probe(watched) : new Visit(runner, requireNonNull(known), watched);
        visit.keep(uptime, now);
        return visit;
    }

    private Visit probe(List<String> watched) throws CollectionFailure {
        Dump properties = runner.run("getprop", "getprop");
        Build build = properties.parse().whole().build();
        Profile found = probe.profile(build);
        if (!found.rooted()
                && config.allows(Allowance.ADB_ROOT)
                && !askedForRoot
                && build != null
                && Objects.equals(build.debuggable(), true)) {
            askedForRoot = true;
            restartAsRoot();
        }
        askedForRoot &= found.access() != DeviceStatus.Access.ROOT;
        Profile before = profile;
        if (before == null
                || before.access() != found.access()
                || !Objects.equals(before.binderDir(), found.binderDir())) {
            LOG.info("{}: {}", serial, describe(found));
            schedule.restart();
        }
        profile = found;
        stale = false;
        Visit visit = new Visit(runner, found, watched);
        if (build != null) {
            visit.keep(properties, Snapshot.builder().buildInfo(build).build());
        }
        if (found.sdk() >= ANDROID_8) {
            Dump packages = runner.run("packages", "pm list packages -U");
            Packages listed = packages.parse().whole().packages();
            if (listed != null) {
                visit.keep(packages, Snapshot.builder().packages(listed).build());
            }
        }
        return visit;
    }

    private void restartAsRoot() {
        LOG.info("{}: restarting adbd as root, as allowed.", serial);
        try {
            runner.transport().restartAsRoot();
        } catch (IOException e) {
            LOG.warn("{}: adb root failed: {}. Sampling goes on without root.", serial, e.getMessage());
        }
    }

    private static String describe(Profile profile) {
        Build build = profile.build();
        String what = build == null ? "unknown build" : build.title();
        String kernel = profile.binderDir() != null
                ? "kernel binder files in " + profile.binderDir()
                : "no kernel binder files (`binderwatch doctor` says how to get them)";
        return what + ", " + Names.of(profile.access()) + " access, " + kernel + ".";
    }

    private boolean usable(Collector collector, Profile current) {
        String name = Names.of(collector.cadence());
        Collector.Obstacle obstacle = config.every(collector.cadence()) == 0
                ? new Collector.Obstacle("it is switched off", "Set every." + name + " in the config")
                : collector.obstacle(current, config);
        if (obstacle != null) {
            health.unavailable(name, obstacle);
        }
        return obstacle == null;
    }

    private void collect(Collector collector, Visit visit) {
        if (disconnected) {
            schedule.missed(collector.cadence());
            return;
        }
        CollectionFailure failure = attempt(Names.of(collector.cadence()), () -> collector.collect(visit));
        if (failure == null) {
            schedule.succeeded(collector.cadence());
        } else if (failure.kind() == Cause.OVERRAN || failure.kind() == Cause.DISCONNECTED) {
            // A read that breaks the connection every time must not keep the sources after it from their turn.
            schedule.overran(collector.cadence());
        } else if (collector instanceof KernelCollector
                && String.valueOf(failure.getMessage()).matches(".*(denied|No such file).*")
                && collector.cadence() == Cadence.BINDER_STATS) {
            stale = true; // Root may have been lost.
        }
    }

    private @Nullable CollectionFailure attempt(String name, Step step) {
        long started = System.nanoTime();
        long bytes = runner.bytesRead();
        try {
            step.run();
            double seconds = (System.nanoTime() - started) / 1e9;
            workSeconds += seconds;
            health.succeeded(name, seconds, runner.bytesRead() - bytes, clock.instant());
            return null;
        } catch (CollectionFailure e) {
            disconnected |= e.kind() == Cause.DISCONNECTED;
            if (!Thread.currentThread().isInterrupted()) {
                health.failed(name, e, (System.nanoTime() - started) / 1e9, runner.bytesRead() - bytes);
                rejected.add(Dump.of(name, e.output()));
            }
            return e;
        }
    }

    /** Logs hold traces and counts of other moments too; only their incidents are taken. */
    static void keepIncidents(Dump dump, BiConsumer<Dump, Snapshot> keep) {
        List<Incident> incidents = dump.parse().snapshot().incidents();
        if (!incidents.isEmpty()) {
            Snapshot.Builder snapshot = Snapshot.builder();
            incidents.forEach(snapshot::incident);
            keep.accept(dump, snapshot.build());
        }
    }

    /** Updates the health of the log stream, which a round only learns of in the next one. */
    public void checkLog() {
        crashes.checkLog();
    }

    public List<SourceHealth> health() {
        return health.all();
    }

    public DeviceStatus.Access access() {
        Profile known = profile;
        return known == null ? DeviceStatus.Access.UNKNOWN : known.access();
    }

    public @Nullable Build build() {
        Profile known = profile;
        return known == null ? null : known.build();
    }

    public Bookmarks bookmarks() {
        return crashes.bookmarks();
    }

    /** Takes its turns on the device between this sampler's commands. */
    public HeapDumper heapDumper() {
        Profile known = profile;
        if (known == null) {
            throw new UserError(serial + " has not been sampled yet. Wait until `devices` shows it online.");
        }
        return new HeapDumper(runner, known);
    }

    /** Stops following the log. The next round starts it again. */
    @Override
    public void close() {
        crashes.close();
    }
}
