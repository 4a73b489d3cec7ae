package dev.binderwatch.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.calls.CallDump;
import dev.binderwatch.calls.CallSites;
import dev.binderwatch.calls.Mapping;
import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.config.Config;
import dev.binderwatch.finding.CallSite;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.offline.FilePair;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.store.History;
import dev.binderwatch.terminal.CallSitesText;
import dev.binderwatch.terminal.ComparisonText;
import dev.binderwatch.terminal.DiffText;
import dev.binderwatch.terminal.FindingText;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.SnapshotText;
import dev.binderwatch.terminal.VerdictText;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.UserError;
import dev.binderwatch.view.Diff;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code analyze}: saved files through the daemon's own diagnosis. */
@Command(
        name = "analyze",
        description = {
            "Diagnose saved dumps, crash texts, bugreports, traces, heap dumps and trace-ipc dumps.",
            "Files are recognised by their content, and may be gz or zip."
        },
        footer = {
            "  binderwatch analyze bugreport.zip",
            "  binderwatch analyze ipc-trace.txt --mapping mapping.txt",
            "  binderwatch analyze before/ after/ --json",
            "  binderwatch analyze --diff before.zip after.zip --fail-on warning",
            "  binderwatch analyze --series dumps/ --fail-on warning",
            "  adb shell dumpsys activity services | binderwatch analyze -"
        })
final class AnalyzeCommand implements Callable<Integer> {
    private static final int DIFF_ROWS = 20;

    @Parameters(
            paramLabel = "PATH",
            description = "A file, a folder of dumps, or - for standard input. Several are read in turn.")
    List<Path> paths = new ArrayList<>();

    @Option(
            names = "--series",
            paramLabel = "DIR",
            description =
                    "A folder of dumps taken over time: a subfolder, or files with the same leading number, for each time.")
    @Nullable
    Path series;

    @Option(
            names = "--diff",
            description = "Show what appeared, vanished and grew between two paths, BEFORE and AFTER.")
    boolean diff;

    @Option(
            names = "--interval",
            paramLabel = "DURATION",
            description = "The time between dumps that do not say when they were taken. Default: 30s.")
    @Nullable
    Duration interval;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "A config file, for its limits, ignore rules and known issues.")
    @Nullable
    Path config;

    @Option(
            names = "--watch",
            paramLabel = "PROCESS",
            description = "An app under test. If Android killed it while it was frozen, that is a finding. Repeatable.")
    List<String> watch = new ArrayList<>();

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Mixin
    MappingOption mapping = new MappingOption();

    @Mixin
    Gate gate = new Gate();

    private record Judged(
            @JsonUnwrapped Analysis.Result result,
            List<CallSite> callSites,
            Verdict verdict,
            @Nullable Comparison comparison) {}

    private record Compared(@JsonUnwrapped Diff diff, List<String> warnings, List<Finding> findings, Verdict verdict) {}

    @Override
    public Integer call() {
        // Loading the catalogue takes about as long as reading a bugreport up to its log, so both are done at once.
        ForkJoinPool.commonPool().execute(Catalogue::messages);
        if (diff && (paths.size() != 2 || series != null)) {
            throw new UserError(
                    "--diff takes two files or folders, BEFORE and AFTER. See `binderwatch analyze --help`.");
        }
        return diagnose();
    }

    private int diagnose() {
        if (paths.isEmpty() == (series == null)) {
            throw new UserError("Give either files to analyze or --series DIR. See `binderwatch analyze --help`.");
        }
        gate.check(Basis.FILES);
        Mapping names = mapping.read();
        Config.Builder settings = DeviceOptions.read(config);
        settings.watch = Stream.concat(settings.watch.stream(), watch.stream()).toList();
        settings.healthyLoad = gate.baselines.read();
        try (History history = gate.report == null && !gate.baselines.anyGiven() ? null : History.inMemory()) {
            Analysis analysis = new Analysis(
                    settings.findingRules(),
                    requireNonNullElse(interval, settings.interval),
                    System.in,
                    Instant.now(),
                    poll -> Optional.ofNullable(history).ifPresent(kept -> kept.record(poll, null)));
            FilePair pair = diff ? analysis.addPair(paths.get(0), paths.get(1)) : null;
            if (pair == null) {
                paths.forEach(analysis::add);
            }
            Optional.ofNullable(series).ifPresent(analysis::addSeries);
            Analysis.Result result = analysis.finish();
            Verdict verdict = analysis.verdict(result, gate.criteria(settings.findingRules()));
            Optional.ofNullable(history).ifPresent(kept -> kept.recordFindings(result.findings()));
            Comparison comparison = history == null ? null : gate.baselines.compare(history, verdict);
            if (pair == null) {
                List<CallDump> dumps = analysis.callDumps();
                if (mapping.file != null && dumps.isEmpty()) {
                    Screen.warn(
                            "--mapping was not used: it applies to a dump of trace-ipc, and none is among the files.");
                }
                print(result, dumps.isEmpty() ? null : CallSites.likeliest(dumps, names), verdict, comparison);
            } else {
                printDiff(pair, result, verdict);
            }
            return gate.conclude(
                    verdict, result.findings(), 0, () -> gate.baselines.report(requireNonNull(history), verdict));
        }
    }

    private void printDiff(FilePair pair, Analysis.Result result, Verdict verdict) {
        pair.warnings().forEach(Screen::warn);
        Screen screen = Screen.standardOutput();
        Compared compared = new Compared(Diff.of(pair), pair.warnings(), result.findings(), verdict);
        if (json) {
            screen.verbatim(Json.pretty(compared));
            return;
        }
        DiffText.print(screen, Json.MAPPER.valueToTree(compared), DIFF_ROWS);
        if (gate.failOn != null) {
            screen.blank();
            printFindings(screen, result);
            screen.blank();
            VerdictText.print(screen, verdict);
        }
    }

    /** A file that was cut, or a crash that names no app, must not end in what reads as an all-clear. */
    private static void printFindings(Screen screen, Analysis.Result result) {
        if (result.findings().isEmpty() && !result.warnings().isEmpty()) {
            screen.line("No findings. See the " + (result.warnings().size() == 1 ? "warning" : "warnings") + " above.");
        } else {
            FindingText.stories(screen, result.findings(), true);
        }
    }

    /** {@code sites} is null if no dump of calls was read. */
    private void print(
            Analysis.Result result, @Nullable List<CallSite> sites, Verdict verdict, @Nullable Comparison comparison) {
        result.warnings().forEach(Screen::warn);
        Screen screen = Screen.standardOutput();
        if (json) {
            screen.verbatim(Json.pretty(new Judged(result, requireNonNullElse(sites, List.of()), verdict, comparison)));
            return;
        }
        SnapshotText.print(screen, result.snapshots());
        if (sites == null || !result.snapshots().isEmpty()) {
            printFindings(screen, result);
        }
        if (sites != null) {
            CallSitesText.print(screen, sites);
        }
        boolean hasMore = verdict.devices().stream()
                .anyMatch(device -> device.awaitsAClimb() || !device.ignored().isEmpty());
        if (gate.failOn != null || hasMore || !verdict.unmatchedKnownIssues().isEmpty()) {
            screen.blank();
            VerdictText.print(screen, verdict);
        }
        ComparisonText.printAfterBlank(screen, comparison);
    }
}
