package dev.binderwatch.terminal;

import dev.binderwatch.calls.CallWords;
import dev.binderwatch.finding.CallSite;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.terminal.Screen.Style;
import java.util.List;

/** The lines of a saved {@code trace-ipc} dump whose calls were not all undone. */
public final class CallSitesText {
    private static final int ROWS = 10;

    private CallSitesText() {}

    public static void print(Screen screen, List<CallSite> sites) {
        if (sites.isEmpty()) {
            screen.line("The trace shows no registration that was left without its undoing.");
        } else {
            screen.heading("Calls that register something and were not all undone, the likeliest leak first");
        }
        sites.stream()
                .limit(ROWS)
                .forEach(site -> screen.wrapped(
                        Style.PLAIN,
                        "  ",
                        (site.process().equals(ProcessInfo.UNKNOWN) ? "" : site.process() + ": ")
                                + CallWords.of(site)));
        if (sites.size() > ROWS) {
            screen.line("  --json lists " + (sites.size() - ROWS) + " more.");
        }
        screen.note("A trace counts calls, not objects, so it neither proves nor rules out a leak."
                + " `binderwatch repeat --calls` counts both.");
    }
}
