package dev.binderwatch.cli;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.report.JunitReport;
import dev.binderwatch.report.MarkdownReport;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.TextFile;
import dev.binderwatch.text.UserError;
import dev.binderwatch.view.Summary;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that turn a run or an analysis into a verdict and its files. */
final class Gate {
    @Option(
            names = "--fail-on",
            paramLabel = "warning|critical",
            description = "Exit 1 if a finding reaches this severity, and 3 if too little was seen to tell.")
    @Nullable
    Severity failOn;

    @Option(
            names = "--detect",
            paramLabel = "RATE",
            description =
                    "Pass only if a leak this slow would have shown: 100/h, or for repeat objects a round, such as 1. Implies --fail-on warning.")
    @Nullable
    String detect;

    @Option(names = "--report", paramLabel = "FILE", description = "Write the HTML report here at the end.")
    @Nullable
    Path report;

    @Option(names = "--junit", paramLabel = "FILE", description = "Write the verdict here as JUnit XML.")
    @Nullable
    Path junit;

    @Option(
            names = "--markdown",
            paramLabel = "FILE",
            description = "Write a short summary here, for a CI job or a pull request.")
    @Nullable
    Path markdown;

    @Mixin
    BaselineOptions baselines = new BaselineOptions();

    private @Nullable Double detectRate;

    static Severity parseThreshold(String word) {
        List<String> valid = List.of("warning", "critical");
        if (!valid.contains(word)) {
            throw new UserError("'" + word + "' is neither warning nor critical." + Names.suggestion(word, valid));
        }
        return Names.parse(Severity.class, word);
    }

    Criteria criteria(Rules rules) {
        return new Criteria(Criteria.of(failOn).failOn(), detectRate, rules.known());
    }

    /** In the unit of the {@link Basis} that {@link #check} was given. */
    @Nullable
    Double detectRate() {
        return detectRate;
    }

    /** Refuses a bad rate or a file that cannot be written before the run, and not after it. */
    void check(Basis basis) {
        if (detect != null) {
            detectRate = basis.parseRate(detect);
            failOn = Criteria.of(failOn).failOn();
        }
        Stream.of(report, junit, markdown).filter(Objects::nonNull).forEach(TextFile::checkWritable);
    }

    /** Writes the files that were asked for, each even if another fails, and returns the exit code. */
    int conclude(Verdict verdict, List<Finding> findings, double seconds, Supplier<String> html) {
        return conclude(verdict, Summary.of(findings, verdict, Map.of()), seconds, html);
    }

    /** The same for a run whose summary knows the devices' builds. */
    int conclude(Verdict verdict, Summary summary, double seconds, Supplier<String> html) {
        try {
            write(junit, () -> JunitReport.xml(verdict, seconds));
        } finally {
            try {
                write(markdown, () -> MarkdownReport.of(verdict, summary, baselines.comparison()));
            } finally {
                try {
                    write(report, html);
                } finally {
                    baselines.save();
                }
            }
        }
        return ExitCode.of(verdict, failOn != null);
    }

    private static void write(@Nullable Path file, Supplier<String> text) {
        if (file != null) {
            TextFile.write(file, text.get());
        }
    }
}
