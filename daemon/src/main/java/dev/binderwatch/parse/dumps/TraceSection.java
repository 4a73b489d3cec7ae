package dev.binderwatch.parse.dumps;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.parse.logs.ReportHeader;
import dev.binderwatch.snapshot.GlobalRefs;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import org.jspecify.annotations.Nullable;

/** One process of a SIGQUIT dump, as {@code debuggerd -j}, an ANR file or a bugreport holds it. */
final class TraceSection implements Section {
    static final String HEADING = "----- pid ";

    private static final String TABLES = "JNI: CheckJNI";

    private final UnknownRow unknown = new UnknownRow();
    private int pid = -1;
    private @Nullable String process;
    private @Nullable GlobalRefs refs;
    private boolean headed = true;
    private boolean ended;
    private boolean last;

    /**
     * The line with the counts, in a text without the heading and end line that tombstoned adds: an xCrash report, or a
     * pasted part of a dump. Null for any other line.
     */
    static @Nullable Section withoutHeading(Line line, ReportHeader header) {
        if (!line.startsWith(TABLES)) {
            return null;
        }
        TraceSection section = new TraceSection();
        section.pid = requireNonNullElse(header.pid(), ObjectCounts.NO_PID);
        section.process = requireNonNullElse(header.process(), ProcessInfo.UNKNOWN);
        section.headed = false;
        return section;
    }

    @Override
    public Source source() {
        return Source.TRACES;
    }

    @Override
    public boolean accept(Line line) {
        if (ended) {
            return false;
        }
        last = !line.terminated();
        if (line.startsWith(HEADING)) {
            pid = line.intAt(HEADING.length());
        } else if (line.startsWith("Cmd line: ") && process == null) {
            process = line.text(10, line.wordEnd(10));
        } else if (line.startsWith(TABLES)) {
            readTables(line);
            ended = !headed;
        } else if (line.startsWith("----- end ")) {
            ended = true;
        }
        return true;
    }

    private void readTables(Line line) {
        int globals = line.intAfter("globals=");
        int weak = line.intAfter("(plus ");
        if (globals < 0) {
            unknown.note(line);
        } else if (line.terminated() || line.endsWith(" weak)")) {
            refs = new GlobalRefs(process, globals, weak < 0 ? null : Integer.valueOf(weak));
        }
    }

    @Override
    public @Nullable String unknownRow() {
        return unknown.first();
    }

    @Override
    public Snapshot result() {
        return refs == null || pid < 0
                ? Snapshot.EMPTY
                : Snapshot.builder().globals(pid, refs).build();
    }

    /** Real files hold blocks that were never finished; that matters only where a count or the text's end is at stake. */
    @Override
    public @Nullable String cut() {
        return !ended && (refs != null || last) ? "pid " + pid + " has no end line" : null;
    }
}
