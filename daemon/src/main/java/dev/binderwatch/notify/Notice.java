package dev.binderwatch.notify;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Bug;
import org.jspecify.annotations.Nullable;

/**
 * What the command reads on its standard input: the bug's row of the summary, and two more fields. Its JSON form is
 * public.
 *
 * @param text the news in one line, for a chat message or a subject
 * @param reportUrl the live report; null if none is served
 */
record Notice(
        String text,
        @Nullable String reportUrl,
        @JsonUnwrapped Bug bug) {
    static Notice of(Bug bug, @Nullable String reportUrl) {
        String where = bug.devices().size() == 1
                ? bug.devices().get(0)
                : bug.devices().size() + " of " + Units.count(bug.deviceCount(), "device");
        return new Notice(
                Printable.line("binderwatch: " + Names.of(bug.severity()) + " " + bug.signature() + " on " + where
                        + ": " + bug.finding().summary()),
                reportUrl,
                bug);
    }
}
