package dev.binderwatch.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Suppliers;
import dev.binderwatch.config.Config;
import dev.binderwatch.run.Daemon;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** For how long {@code run} lets its daemon watch. {@code stop} ends every wait. */
record Watching(Daemon daemon, Config config, CountDownLatch stop) {
    private static final Logger LOG = LoggerFactory.getLogger(Watching.class);
    private static final Duration CHECK_EVERY = Duration.ofMillis(100);

    /** A command may start its own emulator, so one that has no device yet is not kept waiting for long. */
    private static final Duration FOR_A_DEVICE = Duration.ofSeconds(3);

    /** A sample is a dozen commands, each with its own deadline. */
    private static final Duration FOR_A_SAMPLE = Duration.ofMinutes(3);

    /** One low reading, or a device that is away for a moment, decides nothing. */
    private static final int DECIDED_POLLS = 10;

    /** Until the run's planned end, or without one until it is told to stop. */
    void asPlanned() throws InterruptedException {
        Duration duration = daemon.plannedTime();
        if (duration != null && duration.isZero()) {
            // The plan ran out while no daemon was running. The devices may have crashed meanwhile.
            await(FOR_A_SAMPLE, daemon::eachHadItsFirstPoll);
        }
        boolean interrupted =
                stop.await(duration == null ? Long.MAX_VALUE : duration.toMillis(), TimeUnit.MILLISECONDS);
        LOG.info(interrupted ? "Stopping." : "The duration is over.");
    }

    /** Watches from a first sample before the command to a last one after it, and records what became of the command. */
    void around(HostCommand command, @Nullable Duration duration, @Nullable Duration timeout)
            throws InterruptedException {
        await(FOR_A_DEVICE, () -> !serials().isEmpty());
        await(FOR_A_SAMPLE, daemon::eachHadItsFirstPoll);
        if (stop.getCount() == 0) {
            LOG.info("Stopping before the command has started.");
            return;
        }
        List<String> before = online();
        daemon.commandStarts();
        CommandResult exit = run(command, duration, timeout);
        Set<String> unanswered = sampleAll();
        CommandResult result = daemon.withTestResults(exit);
        LOG.info("{}", result.summary());
        // adb may have dropped a device a moment before its status says so.
        List<String> after =
                online().stream().filter(serial -> !unanswered.contains(serial)).toList();
        Optional<String> lost = before.stream()
                .filter(serial -> result.failed() && !after.contains(serial))
                .findFirst();
        daemon.commandEnded(lost.map(result::without).orElse(result));
    }

    /** Whichever limit comes first stops the command. Only at the timeout has it failed. */
    private CommandResult run(HostCommand command, @Nullable Duration duration, @Nullable Duration timeout)
            throws InterruptedException {
        boolean timeoutFirst = timeout != null && (duration == null || timeout.compareTo(duration) <= 0);
        Duration limit = timeoutFirst ? timeout : duration;
        try {
            return CommandResult.exited(command.run(CommandWords.environment(config, soleSerial()), limit), "");
        } catch (TimeoutException e) {
            return timeoutFirst
                    ? CommandResult.timedOut(requireNonNull(limit), "")
                    : CommandResult.stopped(requireNonNull(limit));
        }
    }

    /** The devices that the daemon has taken on. One has a status only when its first poll has ended. */
    private List<String> serials() {
        RunInfo run = daemon.history().run();
        return run == null ? List.of() : run.devices();
    }

    /** The device to name in ANDROID_SERIAL. With several online there is none, and the command has to choose, as with adb. */
    private @Nullable String soleSerial() {
        List<String> serials = serials();
        List<String> candidates = serials.size() == 1 ? serials : online();
        return candidates.size() == 1 ? candidates.get(0) : null;
    }

    /** The last sample, of every device at once. Returns the devices that could no longer be polled. */
    private Set<String> sampleAll() throws InterruptedException {
        Set<String> unanswered = ConcurrentHashMap.newKeySet();
        List<Thread> samplers = online().stream()
                .map(serial -> Threads.start("last sample " + serial, () -> sample(serial, unanswered)))
                .toList();
        long deadline = System.nanoTime() + (stop.getCount() == 0 ? FOR_A_DEVICE : FOR_A_SAMPLE).toNanos();
        for (Thread sampler : samplers) {
            TimeUnit.NANOSECONDS.timedJoin(sampler, Math.max(1, deadline - System.nanoTime()));
        }
        return unanswered;
    }

    private void sample(String serial, Set<String> unanswered) {
        try {
            daemon.sample(serial);
        } catch (UserError e) {
            LOG.warn("The last poll failed: {}", e.getMessage());
            unanswered.add(serial);
        }
    }

    /** Goes on while more time could change the verdict: a rise is undecided, or the leak of {@code --detect} could not yet show. */
    void extend(Duration atMost) throws InterruptedException {
        Supplier<Boolean> heldUp = Suppliers.memoizeWithExpiration(this::isHeldUp, config.interval());
        if (stop.getCount() > 0 && heldUp.get()) {
            LOG.info(
                    "It is too early for a verdict, so watching goes on for up to {}.",
                    Units.duration(atMost.toMillis() / 1000.0));
            long quiet = config.interval().multipliedBy(DECIDED_POLLS).toNanos();
            AtomicLong lastHeldUp = new AtomicLong(System.nanoTime());
            await(
                    atMost,
                    () -> System.nanoTime() - lastHeldUp.updateAndGet(last -> heldUp.get() ? System.nanoTime() : last)
                            >= quiet);
            LOG.info(
                    isHeldUp()
                            ? "Stopping, though it is still too early for a verdict."
                            : "More time would not change the verdict.");
        }
    }

    private boolean isHeldUp() {
        RunInfo run = requireNonNull(daemon.history().run());
        // Idle time after a command makes no slower leak show.
        Double detect = run.command() == null ? run.criteria().detect() : null;
        if (detect == null && !daemon.undecided()) {
            return false;
        }
        List<String> online = online();
        return daemon.verdict().devices().stream()
                .filter(device -> device.outcome() == Verdict.Outcome.INCONCLUSIVE && online.contains(device.serial()))
                .anyMatch(device -> device.undecided().stream().anyMatch(rise -> rise.secondsNeeded() > 0)
                        || (detect != null && couldMiss(device, detect)));
    }

    /** Whether a leak at this rate could still go unseen, on the device as a whole or in a watched process. */
    private static boolean couldMiss(Verdict.Device device, double perHour) {
        return requireNonNullElse(device.detectablePerHour(), Double.MAX_VALUE) > perHour
                || device.coverage().stream()
                        .filter(cover -> cover.type() == Cover.Type.PROCESS && cover.state() == Cover.State.COVERED)
                        .anyMatch(cover -> requireNonNullElse(cover.detectablePerHour(), Double.MAX_VALUE) > perHour);
    }

    private void await(Duration atMost, BooleanSupplier done) throws InterruptedException {
        long started = System.nanoTime();
        while (stop.getCount() > 0 && !done.getAsBoolean() && System.nanoTime() - started < atMost.toNanos()) {
            Thread.sleep(CHECK_EVERY.toMillis());
        }
    }

    private List<DeviceStatus> devices() {
        return daemon.history().devices().stream()
                .filter(DeviceHistory::inLatestRun)
                .map(DeviceHistory::status)
                .toList();
    }

    private List<String> online() {
        return devices().stream()
                .filter(device -> device.state() == DeviceStatus.State.ONLINE)
                .map(DeviceStatus::serial)
                .toList();
    }
}
