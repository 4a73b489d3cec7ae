package dev.binderwatch.terminal;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.report.BugText;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Bug;
import dev.binderwatch.view.Summary;
import java.util.Optional;
import org.apiguardian.api.API;

/** The summary as people read it: a few lines for each bug, however many devices have it. */
@API(status = API.Status.INTERNAL)
public final class SummaryText {
    private static final String INDENT = "  ";

    private SummaryText() {}

    public static void print(Screen screen, Summary summary) {
        screen.heading(Units.count(summary.bugs().size(), "bug")
                + (summary.bugs().size() > 1 ? ", the most urgent first:" : ":"));
        summary.bugs().forEach(bug -> print(screen, bug));
    }

    private static void print(Screen screen, Bug bug) {
        screen.blank();
        screen.wrapped(
                bug.accepted() ? Style.DIM : Style.of(bug.severity()),
                bug.standing() + " ",
                bug.title() + " [" + bug.signature() + "]");
        screen.wrapped(Style.PLAIN, INDENT, BugText.extent(bug, name -> name));
        Finding worst = bug.finding();
        screen.wrapped(
                Style.PLAIN,
                INDENT,
                (bug.devices().size() > 1 ? "The worst is " : "") + worst.id() + ", " + Names.of(worst.kind()) + " on "
                        + worst.device() + ": " + worst.summary());
        Optional.ofNullable(bug.tests()).ifPresent(tests -> FindingText.tests(screen, tests));
        if (!bug.leadsTo().isEmpty()) {
            screen.wrapped(
                    Style.DIM,
                    INDENT,
                    "It also causes "
                            + String.join(
                                    ", ", bug.leadsTo().stream().map(Names::of).toList()) + ".");
        }
    }
}
