package dev.binderwatch.terminal;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.report.BugText;
import dev.binderwatch.report.Difference;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Names;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** A comparison with baselines, as people read it. */
@API(status = API.Status.INTERNAL)
public final class ComparisonText {
    private ComparisonText() {}

    /** Prints nothing for a run that had no baselines. */
    public static void printAfterBlank(Screen screen, @Nullable Comparison comparison) {
        if (comparison != null) {
            screen.blank();
            print(screen, comparison);
        }
    }

    public static void print(Screen screen, Comparison comparison) {
        screen.wrapped(Style.BOLD, "", comparison.title());
        for (Difference change : Difference.of(comparison.changes())) {
            String device = change.devices().equals(List.of(Analysis.DEVICE))
                    ? ""
                    : "On " + BugText.serials(change.devices(), serial -> serial) + ": ";
            screen.wrapped(
                    style(change.status()),
                    String.format("  %-10s", Names.of(change.status())),
                    device + change.text());
        }
        comparison.warnings().forEach(warning -> screen.wrapped(Style.YELLOW, "  warning:  ", warning));
    }

    private static Style style(Comparison.Status status) {
        return switch (status) {
            case NEW, WORSE -> Style.RED;
            case SAME -> Style.PLAIN;
            case FIXED -> Style.GREEN;
            case UNCHECKED -> Style.YELLOW;
        };
    }
}
