package dev.binderwatch.terminal;

import dev.binderwatch.report.Grounds;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Names;
import java.util.List;

/** A verdict, and what it rests on, as people read it. */
public final class VerdictText {
    private static final int NAME_WIDTH = 16;

    private VerdictText() {}

    public static void print(Screen screen, Verdict verdict) {
        screen.wrapped(style(verdict.outcome()), "", verdict.outcome() + ": " + verdict.reason());
        boolean several = verdict.devices().size() > 1;
        for (Verdict.Device device : verdict.devices()) {
            if (several) {
                screen.wrapped(
                        Style.PLAIN, "  ", Names.of(device.outcome()) + " " + device.serial() + ": " + device.reason());
            }
            Grounds.brief(device).forEach(line -> screen.wrapped(Style.DIM, several ? "    " : "  ", line));
        }
        Grounds.unmatchedKnownIssues(verdict).forEach(line -> screen.wrapped(Style.YELLOW, "  ", line));
    }

    /** What a run would cover, going by the one round that {@code doctor} takes. */
    public static void coverage(Screen screen, List<Cover> coverage) {
        if (!coverage.isEmpty()) {
            screen.line("A run would see:");
        }
        for (Cover cover : coverage) {
            String lead = "  " + cover.name()
                    + " ".repeat(Math.max(1, NAME_WIDTH - cover.name().length()));
            switch (cover.state()) {
                case COVERED -> screen.wrapped(Style.GREEN, lead, "covered by " + String.join(", ", cover.sources()));
                case UNSEEN -> screen.wrapped(Style.RED, lead, "unseen, so a run is inconclusive: " + cover.why());
                case NOT_COVERED -> screen.wrapped(Style.YELLOW, lead, cover.describe());
            }
        }
    }

    private static Style style(Verdict.Outcome outcome) {
        return switch (outcome) {
            case PASS -> Style.GREEN;
            case INCONCLUSIVE -> Style.YELLOW;
            case FAIL -> Style.RED;
        };
    }
}
