package dev.binderwatch.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.adb.Devices;
import dev.binderwatch.api.Api;
import dev.binderwatch.api.HttpService;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.calls.Mapping;
import dev.binderwatch.config.AdbVariables;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.Listen;
import dev.binderwatch.config.StateDirectory;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.DemoScenario;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.metrics.MetricsPage;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.report.LiveReport;
import dev.binderwatch.report.Report;
import dev.binderwatch.run.rounds.Plan;
import dev.binderwatch.run.rounds.RepeatRun;
import dev.binderwatch.run.rounds.Scenario;
import dev.binderwatch.run.rounds.Stop;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.store.History;
import dev.binderwatch.terminal.ComparisonText;
import dev.binderwatch.terminal.RoundsText;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.commons.io.file.PathUtils;
import org.jline.utils.Signals;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** {@code repeat}: a scenario again and again, and what each round leaves behind. */
@Command(
        name = "repeat",
        modelTransformer = RepeatCommand.WithoutGentle.class,
        description = {
            "Repeat a scenario, and count what each round leaves behind.",
            "After each round, garbage is collected and every source is read. A warning fails the run."
        },
        footer = {
            "  binderwatch repeat --times 20 -- ./toggle-bluetooth.sh",
            "  binderwatch repeat --heap system_server --report rounds.html -- sh -c 'adb shell input keyevent HOME'",
            "  binderwatch repeat --calls --manual",
            "  binderwatch repeat --demo --calls"
        })
final class RepeatCommand implements Callable<Integer> {
    /** Every reading is kept in memory until the end. A longer test is a soak test. */
    private static final int MAX_ROUNDS = 1_000;

    private static final Duration SETTLE = Duration.ofSeconds(2);

    /** Shorter than a round, so that each reading has the counters of its own round. */
    private static final Duration COUNTERS_EVERY = Duration.ofSeconds(1);

    @Option(names = "--times", paramLabel = "N", description = "The rounds that count. Default: 20.")
    int times = 20;

    @Option(
            names = "--warmup",
            paramLabel = "N",
            description = "Further rounds before those, which do not count. Default: 2.")
    int warmup = RoundAnalysis.DEFAULT_WARMUP;

    @Option(
            names = "--settle",
            paramLabel = "DURATION",
            converter = Wait.class,
            description = "The wait between a round's end and its reading. Default: 2s.")
    @Nullable
    Duration settle;

    @Option(
            names = "--heap",
            paramLabel = "PROCESS",
            description =
                    "Compare an early heap dump of this process with a last one, to name the classes that leak. Each pauses it. A stock phone allows it for a debuggable app.")
    @Nullable
    String heap;

    @Option(
            names = "--calls",
            description =
                    "If there is a leak, trace Binder calls for a few more rounds and name the line that makes it. A stock phone allows it for a debuggable app.")
    boolean calls;

    @Mixin
    MappingOption mapping = new MappingOption();

    @Option(
            names = "--manual",
            description = "Do each round by hand on the phone and press Enter, in place of a command.")
    boolean manual;

    @Option(names = "--json", description = "Print findings and verdict as JSON. The command's output goes to stderr.")
    boolean json;

    @Option(
            names = "--demo",
            paramLabel = "leaky|fixed",
            arity = "0..1",
            fallbackValue = "leaky",
            description = "Repeat a built-in scenario on a simulated phone, with no adb and no command.")
    @Nullable
    String demo;

    @Mixin
    DeviceOptions devices = new DeviceOptions();

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Where history and evidence go. Default: repeat/ in the platform's state directory.")
    @Nullable
    Path dataDir;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "Serve the live report and the API here while it runs.")
    @Nullable
    Listen listen;

    @Option(
            names = "--interval",
            paramLabel = "DURATION",
            description =
                    "How often to fetch the JNI trace counters. Everything else is read once a round. Default: 1s.")
    @Nullable
    Duration interval;

    @Mixin
    Gate gate = new Gate();

    @Mixin
    CommandWords words = new CommandWords();

    private record Compared(
            @JsonUnwrapped RoundsResult result, @Nullable Comparison comparison) {}

    private final Stop stop = new Stop();
    private Mapping sourceNames = Mapping.NONE;
    private Baselines baselines = Baselines.NONE;

    /** Rounds need forced collections, so help does not offer {@code --gentle}. Scripts that give it still run. */
    static final class WithoutGentle implements CommandLine.IModelTransformer {
        @Override
        public CommandSpec transform(CommandSpec repeat) {
            OptionSpec gentle = repeat.findOption("--gentle");
            return repeat.remove(gentle)
                    .addOption(gentle.toBuilder().hidden(true).build());
        }
    }

    /** Unlike an interval, a wait may be nothing. */
    static final class Wait implements CommandLine.ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            try {
                return text.equals("0") ? Duration.ZERO : Units.parseDuration(text);
            } catch (UserError e) {
                throw new CommandLine.TypeConversionException(e.getMessage());
            }
        }
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        checkRounds("--times", times, 1);
        checkRounds("--warmup", warmup, 0);
        Optional<HostCommand> command = words.command(json);
        checkScenario(command.isPresent());
        if (mapping.file != null && !calls && heap == null) {
            throw new UserError("--mapping renames what --calls or --heap find. Give one of those too.");
        }
        sourceNames = mapping.read();
        ManualScenario byHand = new ManualScenario(System.in, Screen.onTerminal());
        gate.failOn = requireNonNullElse(gate.failOn, Severity.WARNING);
        gate.check(Basis.ROUNDS);
        baselines = gate.baselines.read();
        HostCommand.SIGNALS.forEach(signal -> Signals.register(signal, () -> {
            stop.request();
            byHand.end();
            command.ifPresent(running -> running.signal(signal));
        }));
        Config.Builder settings = devices.settings();
        settings.listen = requireNonNullElse(listen, settings.listen);
        settings.interval = requireNonNullElse(interval, COUNTERS_EVERY);
        if (settings.gentle) {
            LoggerFactory.getLogger(RepeatCommand.class)
                    .warn(
                            "`repeat` ignores --gentle: it has to force garbage collection to compare one round with the next.");
            settings.gentle = false;
        }
        if (demo != null) {
            return repeatDemo(settings);
        }
        Config config = withDataDir(settings).build(System.getenv());
        return repeat(
                manual
                        ? byHand
                        : (serial, round) ->
                                command.orElseThrow().run(CommandWords.environment(config, serial), words.timeout),
                config,
                SETTLE);
    }

    private void checkScenario(boolean hasCommand) {
        if (demo != null && (hasCommand || manual)) {
            throw new UserError(
                    "--demo has a scenario of its own. Give either it or " + (manual ? "--manual." : "a command."));
        }
        if (manual && hasCommand) {
            throw new UserError("With --manual you do the scenario by hand. Give either it or a command.");
        }
        if (demo == null && !manual && !hasCommand) {
            throw new UserError("The command is missing: binderwatch repeat -- ./scenario.sh. To do the scenario by"
                    + " hand, give --manual. With no phone, try --demo.");
        }
    }

    private static void checkRounds(String option, int rounds, int least) {
        if (rounds < least || rounds > MAX_ROUNDS) {
            throw new UserError(
                    option + ": " + rounds + " is not from " + least + " to " + Units.number(MAX_ROUNDS) + ".");
        }
    }

    private Config.Builder withDataDir(Config.Builder settings) {
        // A folder of its own, since a daemon may be holding the state directory.
        Path own = StateDirectory.of(System.getProperty("os.name"), System.getenv())
                .resolve("repeat");
        settings.dataDir = requireNonNullElse(dataDir, requireNonNullElse(settings.dataDir, own));
        return settings;
    }

    private int repeatDemo(Config.Builder settings) throws IOException, InterruptedException {
        if (!List.of("leaky", "fixed").contains(demo)) {
            throw new UserError("--demo: '" + demo + "' is neither leaky nor fixed.");
        }
        DemoScenario scenario = new DemoScenario("leaky".equals(demo));
        // Simulated findings must not end up in the history of real devices.
        Path folder = dataDir != null ? dataDir : Files.createTempDirectory("binderwatch-demo");
        int code = ExitCode.BUG;
        try (StandInAdbServer adb = new StandInAdbServer(Map.of(DemoScenario.SERIAL, scenario.device()))) {
            settings.dataDir = folder;
            settings.adbPort = adb.port();
            settings.startAdbServer = false;

            settings.serials = List.of(DemoScenario.SERIAL);
            code = repeat(scenario, settings.build(AdbVariables.without(System.getenv())), Duration.ZERO);
            return code;
        } finally {
            // A finding points at its evidence, which then has to stay.
            if (dataDir == null && code != ExitCode.FINDING) {
                PathUtils.deleteDirectory(folder);
            }
        }
    }

    private int repeat(Scenario scenario, Config config, Duration usualSettle) throws InterruptedException {
        Plan plan = new Plan(
                times,
                warmup,
                requireNonNullElse(settle, usualSettle),
                heap == null ? null : ProcessInfo.canonical(heap),
                gate.criteria(config.findingRules()),
                words.timeout,
                calls,
                sourceNames,
                new Plan.Words(options(), words.words, manual));
        PrintWriter progress = Screen.writer(System.err);
        long started = System.nanoTime();
        try (History history = History.open(config.dataDir());
                HttpService http = listen == null ? null : HttpService.bind(config.listen(), config.token());
                Devices adb = AdbServer.attach(config, config.startAdbServer())) {
            if (http != null) {
                http.serve(
                        new Api(history, null, config.findingRules()),
                        new MetricsPage(List::of, config.metricsTop()),
                        new LiveReport(history, baselines));
                progress.println("Serving the API at " + http.url() + "/api/v1.");
            }
            RepeatRun run = RepeatRun.of(
                    scenario, plan, config, adb, history, stop, line -> progress.println(Printable.line(line)));
            Comparison comparison = gate.baselines.compare(history, run.result().verdict());
            if (json) {
                Screen.standardOutput().verbatim(Json.pretty(new Compared(run.result(), comparison)));
            } else {
                RoundsText.print(Screen.standardOutput(), run.result());
                ComparisonText.printAfterBlank(Screen.standardOutput(), comparison);
            }
            return gate.conclude(
                    run.result().verdict(),
                    run.result().findings().stream()
                            .map(RoundAnalysis.RoundFinding::finding)
                            .toList(),
                    (System.nanoTime() - started) / 1e9,
                    () -> Report.ofRounds(history, run.result(), facts(plan), comparison));
        }
    }

    /** What stands between {@code repeat} and {@code --} on the command line. */
    private List<String> options() {
        CommandSpec repeat = requireNonNull(words.spec);
        return repeat.commandLine().getParseResult().originalArgs().stream()
                .takeWhile(word -> !word.equals("--"))
                .dropWhile(word -> !word.equals(repeat.name()))
                .skip(1)
                .toList();
    }

    private Map<String, String> facts(Plan plan) {
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put(
                "Scenario",
                demo != null ? "the " + demo + " demo" : manual ? "done by hand" : String.join(" ", words.words));
        facts.put("Rounds", plan.times() + " after a warm-up of " + plan.warmup());
        facts.put("Wait before each reading", Units.duration(plan.settle().toMillis() / 1000.0));
        facts.put("Fails on", Names.of(plan.criteria().failOn()));
        return facts;
    }
}
