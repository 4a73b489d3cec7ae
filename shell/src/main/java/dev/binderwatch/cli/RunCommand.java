package dev.binderwatch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.Listen;
import dev.binderwatch.run.Daemon;
import dev.binderwatch.run.RunOptions;
import dev.binderwatch.shell.Backend;
import dev.binderwatch.shell.Shell;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.store.History;
import dev.binderwatch.terminal.ComparisonText;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.VerdictText;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.UserError;
import dev.binderwatch.view.Summary;
import java.io.IOError;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import org.jline.utils.Signals;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code run}: the daemon, until its duration is over or it is told to stop. */
@Command(
        name = "run",
        description =
                "Watch your devices for leaks: until stopped, for a --duration, or while a command after -- runs.",
        footer = {
            "  binderwatch run --shell",
            "  binderwatch run --serial R58M12ABCDE --allow su,sigquit --watch com.android.systemui",
            "  binderwatch run --duration 8h --fail-on warning --report soak.html --junit soak.xml",
            "  binderwatch run --resume --data-dir soak --duration 72h --fail-on warning",
            "  binderwatch run --fail-on warning --report soak.html -- ./gradlew connectedCheck"
        })
class RunCommand implements Callable<Integer> {
    @Mixin
    DeviceOptions devices = new DeviceOptions();

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description =
                    "Where to serve the live report, metrics and API. Default: 127.0.0.1:29137. An address that others can reach needs a token.")
    @Nullable
    Listen listen;

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Where history and evidence go. Default: the platform's state directory.")
    @Nullable
    Path dataDir;

    @Option(
            names = "--interval",
            paramLabel = "DURATION",
            description = "The time between polls, down to 100ms. Default: 30s.")
    @Nullable
    Duration interval;

    @Option(names = "--duration", paramLabel = "DURATION", description = "Stop after this long, such as 8h.")
    @Nullable
    Duration duration;

    @Option(
            names = "--extend",
            paramLabel = "DURATION",
            description =
                    "At the end, watch for up to this much longer while a rise is undecided or --detect is not met, such as 6h.")
    @Nullable
    Duration extend;

    @Option(
            names = "--resume",
            description =
                    "Go on with the data directory's last run: its start, devices, failures and coverage. The time in between counts as unseen. With no earlier run, start one.")
    boolean resume;

    @Option(names = "--shell", description = "Open the interactive shell on this daemon.")
    boolean shell;

    @Mixin
    Gate gate = new Gate();

    @Mixin
    CommandWords words = new CommandWords();

    @Mixin
    BaselineRenewal renewal = new BaselineRenewal();

    private Baselines baselines = Baselines.NONE;

    private final CountDownLatch stop = new CountDownLatch(1);
    private Optional<HostCommand> command = Optional.empty();

    @Override
    public Integer call() throws IOException, InterruptedException {
        return run(withFlags(devices.settings()).build(System.getenv()), false, daemon -> () -> {});
    }

    Config.Builder withFlags(Config.Builder config) {
        config.listen = requireNonNullElse(listen, config.listen);
        config.dataDir = dataDir != null ? dataDir : config.dataDir;
        config.interval = requireNonNullElse(interval, config.interval);
        baselines = gate.baselines.read();
        config.healthyLoad = baselines;
        return config;
    }

    /** What goes on beside the daemon for as long as it watches. */
    interface Companion extends AutoCloseable {
        @Override
        void close() throws InterruptedException;
    }

    /** With {@code endsWithShell}, leaving the shell ends the run too. */
    int run(Config config, boolean endsWithShell, Function<Daemon, Companion> companion)
            throws IOException, InterruptedException {
        command = words.command(false);
        if (command.isPresent() && shell) {
            throw new UserError("--shell and a command cannot share one terminal. Use `binderwatch shell` in another.");
        }
        if (extend != null && duration == null && command.isEmpty() && !resume) {
            throw new UserError(
                    "--extend lengthens a run that has an end. Give --duration too, or a command after --.");
        }
        gate.check(Basis.TIME);
        renewal.check();
        stopOnSignals();
        try (Daemon daemon = Daemon.start(
                config,
                () -> AdbServer.attach(config, config.startAdbServer()),
                Clock.systemUTC(),
                new RunOptions(
                        command.isPresent() ? null : duration,
                        gate.failOn,
                        gate.detectRate(),
                        command.isPresent(),
                        resume,
                        devices.file == null ? null : () -> devices.settings().build(System.getenv())))) {
            // A resumed run keeps its --fail-on.
            gate.failOn = requireNonNull(daemon.history().run()).failOn();
            daemon.testsRunBy(words.words);
            Watching watching = new Watching(daemon, config, stop);

            try (Companion unused = companion.apply(daemon);
                    Shell prompt = shell ? new Shell(Backend.of(daemon.api(), true), null) : null) {
                if (prompt != null) {
                    Threads.start("shell", () -> attend(prompt, daemon, config, endsWithShell));
                }
                if (command.isPresent()) {
                    watching.around(command.get(), duration, words.timeout);
                } else {
                    watching.asPlanned();
                }
                if (extend != null) {
                    watching.extend(extend);
                }
            }
            daemon.stop();
            return conclude(daemon.history(), daemon.verdict());
        }
    }

    private int conclude(History history, Verdict verdict) {
        Summary summary = Summary.of(history, verdict);
        Comparison comparison = gate.baselines.compare(history, verdict);
        VerdictText.print(Screen.standardOutput(), summary, verdict);
        ComparisonText.printAfterBlank(Screen.standardOutput(), comparison);
        int code = gate.conclude(
                verdict,
                summary,
                requireNonNull(history.run()).secondsUntil(Instant.now()),
                () -> gate.baselines.report(history, verdict));
        renewal.renew(history, verdict, baselines);
        return code;
    }

    /** Handled as signals and not in a shutdown hook, so that an interrupted run still has its verdict as exit code. */
    private void stopOnSignals() {
        HostCommand.SIGNALS.forEach(signal -> Signals.register(signal, () -> {
            stop.countDown();
            command.ifPresent(running -> running.signal(signal));
        }));
    }

    private void attend(Shell prompt, Daemon daemon, Config config, boolean endsWithShell) {
        Path log = config.dataDir().resolve("daemon.log");
        try (prompt;
                PrintWriter file = new PrintWriter(
                        Files.newBufferedWriter(log, UTF_8, CREATE, resume ? APPEND : TRUNCATE_EXISTING), true)) {
            PrintWriter terminal = Logging.redirect(file);
            try {
                prompt.interact("The log goes to " + log + ".", ShellCommand.historyFile());
            } finally {
                Logging.redirect(terminal);
            }
        } catch (IOException | InterruptedException | RuntimeException | IOError e) {
            if (stop.getCount() > 0 && !daemon.stopped()) {
                LoggerFactory.getLogger(RunCommand.class).warn("The shell ended: {}", e.toString());
            }
        }
        stopOnSignals();
        if (endsWithShell) {
            stop.countDown();
        } else if (!daemon.stopped()) {
            LoggerFactory.getLogger(RunCommand.class)
                    .info("The shell is closed and the daemon goes on at {}. Ctrl-C stops it.", daemon.url());
        }
    }
}
