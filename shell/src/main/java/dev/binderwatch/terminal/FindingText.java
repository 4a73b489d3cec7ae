package dev.binderwatch.terminal;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.LeakHistory;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.finding.SuspectTests;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.report.BugText;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.BugTitle;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Findings as people read them. */
public final class FindingText {
    private static final int LABEL_WIDTH = 10;

    private FindingText() {}

    /** Each cause in a few lines, with its consequences; with {@code advice}, also what to do about it. */
    public static void stories(Screen screen, List<Finding> findings, boolean advice) {
        if (findings.isEmpty()) {
            screen.wrapped(Style.GREEN, "", "No findings.");
        }
        boolean first = true;
        for (Story story : Story.group(findings)) {
            if (!first) {
                screen.blank();
            }
            first = false;
            title(screen, story.cause(), story.severity());
            screen.wrapped(Style.PLAIN, "  ", story.cause().summary());
            story.tests().ifPresent(tests -> tests(screen, tests));
            story.consequences().forEach(next -> screen.wrapped(Style.DIM, "  ↳ ", brief(next)));
            if (advice && !story.cause().withdrawn()) {
                screen.wrapped(Style.PLAIN, "  What to do: ", story.cause().advice());
            }
        }
    }

    /** The command is never wrapped, so that it can be pasted. */
    static void tests(Screen screen, SuspectTests tests) {
        screen.wrapped(Style.PLAIN, "  ", tests.describe() + (tests.repeatCommand() == null ? "" : " To prove it:"));
        if (tests.repeatCommand() != null) {
            screen.verbatim("    " + tests.repeatCommand());
        }
    }

    private static String brief(Finding finding) {
        return finding.id() + " " + standing(finding, finding.severity()) + " " + Names.of(finding.kind()) + ": "
                + finding.summary();
    }

    private static void title(Screen screen, Finding finding, Severity severity) {
        boolean open = finding.state() == Finding.State.OPEN && !finding.isAcceptedAsKnown();
        String device = finding.device().equals(Analysis.DEVICE) ? "" : " on " + finding.device();
        screen.painted(screen.paint(Style.BOLD, finding.id()) + " "
                + screen.paint(open ? Style.of(severity) : Style.DIM, standing(finding, severity))
                + " " + screen.paint(Style.PLAIN, Names.of(finding.kind()) + device));
    }

    private static String standing(Finding finding, Severity severity) {
        if (finding.state() == Finding.State.RESOLVED) {
            return Names.of(severity) + (finding.withdrawn() ? " (withdrawn)" : " (resolved)");
        }
        return finding.runSeverity() == finding.severity()
                ? Names.of(severity)
                : Names.of(severity) + " (" + Names.of(finding.runSeverity()) + " in its last run)";
    }

    /** One finding in full. {@code charts} draws between its summary and its figures. */
    public static void explain(
            Screen screen, Finding finding, @Nullable Finding cause, List<Finding> consequences, Runnable charts) {
        title(screen, finding, finding.severity());
        screen.line(finding.summary());
        Optional.ofNullable(finding.tests()).ifPresent(tests -> tests(screen, tests));
        screen.blank();
        charts.run();
        field(screen, "culprit", requireNonNullElse(BugTitle.culprit(finding), "not known"));
        field(screen, "holder", finding.holder());
        field(screen, "subject", finding.subject());
        field(screen, "count", finding.value() == null ? null : Units.number(finding.value()));
        field(screen, "growth", finding.ratePerHour() == null ? null : Units.perHour(finding.ratePerHour()));
        field(
                screen,
                "per round",
                finding.perIteration() == null
                        ? null
                        : BigDecimal.valueOf(finding.perIteration())
                                .stripTrailingZeros()
                                .toPlainString());
        if (finding.limit() != null && finding.resource() != null) {
            field(
                    screen,
                    "limit",
                    Units.number(finding.limit()) + ", " + finding.resource().title() + timeLeft(finding));
        }
        LeakHistory history = finding.history();
        field(screen, "build", history.build());
        field(screen, "version", history.culpritVersion() == null ? null : String.valueOf(history.culpritVersion()));
        if (history.crashes() > 0) {
            field(screen, "crashes", BugText.crashes(history.crashes(), history.lastCrashAt()));
        }
        finding.callSites().forEach(site -> field(screen, "call site", BugText.callSite(site)));
        field(screen, "signature", finding.signature());
        field(screen, "cause", cause == null ? null : brief(cause));
        consequences.forEach(next -> field(screen, "leads to", brief(next)));
        finding.evidence().forEach(path -> field(screen, "evidence", path));
        field(screen, "advice", finding.advice());
    }

    private static String timeLeft(Finding finding) {
        if (finding.iterationsToLimit() != null) {
            return ", in " + Units.count(Math.round(finding.iterationsToLimit()), "round");
        }
        return finding.secondsToLimit() == null ? "" : ", in " + Units.about(finding.secondsToLimit());
    }

    private static void field(Screen screen, String label, @Nullable String value) {
        if (value != null) {
            screen.wrapped(
                    label.equals("culprit") ? Style.BOLD : Style.PLAIN,
                    label + " ".repeat(LABEL_WIDTH - label.length()),
                    value);
        }
    }

    /** @deprecated use {@link VerdictText#print} */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static void verdict(Screen screen, Verdict verdict) {
        VerdictText.print(screen, verdict);
    }
}
