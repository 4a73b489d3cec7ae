package dev.binderwatch.bench;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.adb.Devices;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.collect.sources.PerfettoCommand;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.LabDevice;
import dev.binderwatch.lab.wire.RealAdb;
import dev.binderwatch.lab.wire.TransportListener;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Units;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** What sampling costs, beside the shell loop that people run today. Both go through the real adb server. */
final class CostBenchmark {
    private static final int POLLS_PER_HOUR = 120;
    private static final String KERNEL = "cat /dev/binderfs/binder_logs/";

    /** The phone's clock moves 30 s a poll. The polls are paced, so that each has its one trace session. */
    private static final Duration INTERVAL = Duration.ofMillis(200);

    /** What is read on a healthy phone. The registries that only a suspicion reads would make the loop look worse. */
    private static final List<String> POLLED = List.of(
            "cat /proc/uptime",
            "ps -A -w -o PID,PPID,UID,NAME",
            "service list",
            "dumpsys activity services",
            "dumpsys activity binder-proxies",
            "dumpsys meminfo 900",
            "dumpsys activity intents no.such.package",
            PerfettoCommand.forRelease(34).line(Duration.ofMillis(1)));

    private static final List<String> COLLECT_OR_THAW = List.of("meminfo", "binder-proxies");
    private static final List<String> GLOBAL_LOCK =
            List.of("activity services", "activity broadcasts", "activity providers", "/state");

    /** Counts what a device sends, and the calls that force a collection, thaw apps or hold a global lock. */
    private static final class Metered implements LabDevice {
        final LabDevice device;
        final AtomicLong bytes = new AtomicLong();
        final AtomicLong costly = new AtomicLong();
        final AtomicLong thawing = new AtomicLong();

        Metered(LabDevice device) {
            this.device = device;
        }

        @Override
        public void exec(String command, Session session) throws IOException, InterruptedException {
            boolean thaws = COLLECT_OR_THAW.stream().anyMatch(command::contains);
            thawing.addAndGet(thaws ? 1 : 0);
            costly.addAndGet(thaws || GLOBAL_LOCK.stream().anyMatch(command::contains) ? 1 : 0);
            device.exec(command, new Session() {
                @Override
                public void write(byte[] output) throws IOException {
                    bytes.addAndGet(output.length);
                    session.write(output);
                }

                @Override
                public boolean open() {
                    return session.open();
                }
            });
        }
    }

    private CostBenchmark() {}

    static void perHour(Bench bench) throws Exception {
        for (Root root : List.of(Root.NONE, Root.ADBD)) {
            Metered ours = new Metered(new SteppedClock(30).drive(Bench.corpusSized(root)));
            Metered loop = new Metered(new SteppedClock(30).drive(Bench.corpusSized(root)));
            try (RealAdb adb = new RealAdb(bench.dir).start();
                    TransportListener first = new TransportListener(ours);
                    TransportListener second = new TransportListener(loop)) {
                adb.connect(first);
                Config.Builder config = new Config.Builder();
                config.interval = INTERVAL;
                sampling(adb, first, config, poll -> {
                    for (int i = 0; i < POLLS_PER_HOUR; i++) {
                        long next = System.nanoTime() + INTERVAL.toNanos();
                        poll.call();
                        TimeUnit.NANOSECONDS.sleep(next - System.nanoTime());
                    }
                });
                adb.connect(second);
                ProcessBuilder shell = new ProcessBuilder(
                        "sh",
                        "-c",
                        "for poll in $(seq " + POLLS_PER_HOUR + "); do for source; do adb -s " + second.serial()
                                + " exec-out \"$source\" | mawk '/ ref |Record/ { n++ } END { print n }'; done; done",
                        "loop");
                shell.command().addAll(POLLED);
                shell.command().addAll(root == Root.NONE ? List.of() : List.of(KERNEL + "stats", KERNEL + "state"));
                shell.environment().putAll(adb.environment());
                Bench.finish(shell);
            }
            bench.out.printf(
                    "The first hour, %s: %s against the loop's %s (%.0f%%); %d costly calls against %d (%.0f%%), of which %d collect or thaw%n",
                    root == Root.NONE ? "no root" : "root",
                    Units.size(ours.bytes.get()),
                    Units.size(loop.bytes.get()),
                    100.0 * ours.bytes.get() / loop.bytes.get(),
                    ours.costly.get(),
                    loop.costly.get(),
                    100.0 * ours.costly.get() / loop.costly.get(),
                    ours.thawing.get());
        }
    }

    static void transfer(Bench bench) throws Exception {
        byte[] state = Bench.largeState();
        SimulatedDevice device = new SteppedClock(30).drive(Spec.of(34, Root.ADBD, Leak.NONE, 0));
        device.fault("/state", (command, session) -> {
            session.write(state);
            device.execSoundly(command.contains(";") ? command.substring(command.indexOf(';')) : "", session);
        });
        Config.Builder config = new Config.Builder();
        config.every.replaceAll((source, polls) -> source == Cadence.BINDER_STATE ? 1 : 0);
        try (RealAdb adb = new RealAdb(bench.dir).start();
                TransportListener adbd = new TransportListener(device)) {
            adb.connect(adbd);
            sampling(adb, adbd, config, poll -> {
                double ours = Bench.millis(60, poll);
                double bare = Bench.millis(30, () -> Bench.finish(adb.command("exec-out", KERNEL + "state")));
                bench.out.printf(
                        "A poll that reads, parses and diagnoses %s: %.0f ms; adb exec-out %.0f ms; %.2f times%n",
                        Units.size(state.length), ours, bare, ours / bare);
            });
        }
    }

    /** Uses polls of sampling and diagnosis. */
    private interface Polls {
        void use(Callable<?> poll) throws Exception;
    }

    private static void sampling(RealAdb adb, TransportListener device, Config.Builder config, Polls polls)
            throws Exception {
        Diagnosis diagnosis = new Diagnosis("d", Rules.DEFAULTS);
        AtomicReference<Attention> attention = new AtomicReference<>(Attention.NONE);
        try (Devices devices = AdbServer.attach(adb.port(), false);
                Sampler sampler = new Sampler(
                        "d",
                        devices.transport(device.serial()),
                        config.build(Map.of()),
                        Bookmarks.NONE,
                        Clock.systemUTC())) {
            sampler.connected();
            polls.use(() -> {
                Sample sample =
                        sampler.sample(requireNonNull(attention.get()), List.of(ProcessInfo.SYSTEM_SERVER), false);
                if (!sample.seeing()) {
                    throw new IllegalStateException(sampler.health().toString());
                }
                return attention.getAndSet(
                        diagnosis.observe(sample.snapshot(), Instant.EPOCH).attention());
            });
        }
    }
}
