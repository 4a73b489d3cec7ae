package dev.binderwatch.cli;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.baseline.Acceptance;
import dev.binderwatch.baseline.Baseline;
import dev.binderwatch.baseline.BaselineFile;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.SavedRun;
import dev.binderwatch.store.History;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.text.UserError;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code accept}: makes the change that a run failed for the new normal of a folder of baselines. */
@Command(
        name = "accept",
        description = "Accept what a run failed for, such as a new cache, as the new normal of your baselines.",
        footer = {
            "  binderwatch accept soak/ --baseline baselines/",
            "  binderwatch accept tonight.json --baseline baselines/"
        })
final class AcceptCommand implements Callable<Integer> {
    @Parameters(paramLabel = "RUN", description = "The run's data directory, or its file from --save-baseline.")
    @Nullable
    Path run;

    @Option(
            names = "--baseline",
            paramLabel = "FOLDER",
            required = true,
            description = "The folder of baselines. One file is added to it, and none is changed.")
    @Nullable
    Path folder;

    @Option(names = "--force", description = "Also accept counters that were still rising when the run ended.")
    boolean force;

    @Override
    public Integer call() {
        Path into = requireNonNull(folder);
        if (!Files.isDirectory(into) || History.existsIn(into)) {
            throw new UserError(
                    into
                            + " is not a folder of baseline files. Put your baselines into one folder, and give that to --baseline here and in your runs.");
        }
        Acceptance acceptance =
                Acceptance.of(oneRun(requireNonNull(run)), new Baselines(BaselineOptions.all(into)), force);
        boolean severalDevices = acceptance.baseline().devices().size() > 1;
        String refusal = acceptance.stillRising().isEmpty()
                ? null
                : "These were still rising when the run ended, as a leak does, and are not accepted: "
                        + acceptance.stillRising().stream()
                                .map(change -> text(change, severalDevices))
                                .collect(Collectors.joining("; "))
                        + ". To live with a leak, give it a budget under `known:` in the config file. If it is no leak, add --force.";
        Screen screen = Screen.standardOutput();
        if (acceptance.accepted().isEmpty()) {
            if (refusal != null) {
                throw new UserError(refusal);
            }
            screen.line("There is nothing to accept: no counter of " + run + " rose further than " + into + " allows.");
            return ExitCode.DONE;
        }
        Path file = freeName(into);
        BaselineFile.write(file, acceptance.baseline());
        screen.line("Accepted as normal:");
        acceptance.accepted().forEach(change -> screen.line("  " + text(change, severalDevices)));
        screen.wrapped(
                Screen.Style.PLAIN,
                "",
                "Saved " + file + ". Runs with --baseline " + into
                        + " now fail only if these rise further than in this run, or take a fifth of the room to a limit. To take that back, delete the file.");
        if (refusal != null) {
            Screen.warn(refusal);
        }
        return ExitCode.DONE;
    }

    private static Baseline oneRun(Path path) {
        List<Baseline> runs = BaselineOptions.all(path);
        if (runs.size() != 1 || runs.get(0).devices().isEmpty()) {
            throw new UserError(
                    path + " is not one run that read a device. Give a --data-dir, or a file from --save-baseline.");
        }
        if (runs.get(0).devices().stream().allMatch(SavedRun::byRounds)) {
            throw new UserError(
                    path
                            + " is a run of `repeat`, whose verdict does not depend on baselines. To let a cache fill first, give it more rounds of --warmup.");
        }
        return runs.get(0);
    }

    private static String text(Acceptance.Change change, boolean severalDevices) {
        return change.text() + (severalDevices ? " on " + change.device() : "");
    }

    private static Path freeName(Path folder) {
        String name = "accepted-" + LocalDate.now(ZoneId.systemDefault());
        return IntStream.iterate(1, number -> number + 1)
                .mapToObj(number -> folder.resolve(name + (number == 1 ? "" : "-" + number) + ".json"))
                .filter(file -> !Files.exists(file))
                .findFirst()
                .orElseThrow();
    }
}
