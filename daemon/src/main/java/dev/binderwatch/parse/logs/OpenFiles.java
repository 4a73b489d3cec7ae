package dev.binderwatch.parse.logs;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.parse.lines.DescriptorKinds;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.Incident;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Counts the descriptors under "open files:" in a tombstone or an xCrash report, by kind. */
final class OpenFiles {
    static final String HEADING = "open files:";

    /** The catalogue's entry for such a list. */
    static final String ENTRY = "descriptors-listed";

    /** A shorter list is that of a healthy app, or only a pasted part, so its length is not reported. */
    static final int MANY = 900;

    private static final Pattern ROW = Pattern.compile("fd (\\d{1,7}): (\\S.{0,200})");
    private static final int MAX_KINDS = 1_000;

    private final IncidentList incidents;
    private ReportHeader header = ReportHeader.NONE;
    private ReportHeader listed = ReportHeader.NONE;
    private @Nullable IncidentDraft list;
    private int rows;

    OpenFiles(IncidentList incidents) {
        this.incidents = incidents;
    }

    /** Takes a line that is not read closely, since the list may stand thousands of lines below its header. */
    void passOver(Line line) {
        header = header.after(line);
    }

    /** Returns whether the line is a row of such a list. */
    boolean accept(PrefixedLine line, long number) {
        String text = line.message();
        if (text.startsWith("pid: ")) {
            header = header.after(text);
        }
        Matcher row = text.startsWith("fd ") ? ROW.matcher(text) : null;
        if (row == null || !row.lookingAt()) {
            if (text.equals(HEADING)) {
                finish();
            }
            return false;
        }
        if (list == null || !header.equals(listed)) {
            finish();
            list = new IncidentDraft(Incident.Type.RAN_OUT, new Passage.Origin(number, line.time()));
            list.message = Catalogue.named(ENTRY);
            list.pid = header.pid();
            list.process = header.process();
            listed = header;
        }
        String kind = DescriptorKinds.of(row.group(2));
        list.classes.merge(
                list.classes.size() < MAX_KINDS || list.classes.containsKey(kind) ? kind : "other", 1, Integer::sum);
        rows++;
        return true;
    }

    /** Hands over the list that is open, if any. */
    void finish() {
        if (list != null) {
            list.count = rows < MANY ? null : Integer.valueOf(rows);
            list.quote(HEADING + " " + list.classes);
            incidents.add(list);
        }
        list = null;
        rows = 0;
    }
}
