package dev.binderwatch.parse;

import dev.binderwatch.parse.dumps.Bugreport;
import dev.binderwatch.parse.dumps.Openings;
import dev.binderwatch.parse.dumps.Refusals;
import dev.binderwatch.parse.dumps.Section;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.parse.logs.LogScanner;
import dev.binderwatch.parse.logs.ReportHeader;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Hands each line to the dump it belongs to, and gathers the results. */
final class Router implements Consumer<Line> {
    /** The one dump that tells of past kills, and so is read as a log wherever it stands. */
    private static final String EXIT_INFO = "ACTIVITY MANAGER PROCESS EXIT INFO";

    /** The dumps that are plain lists, which the first line that is no row ends. A property's value may have any lines. */
    private static final Set<Source> LISTS = Set.of(Source.PROCESSES, Source.PACKAGES);

    /** What is read. */
    enum Text {
        /** A command's output, which is known to have arrived up to its end. */
        OUTPUT,
        /** A file, as one snapshot. */
        FILE,
        /** A file, in which a dump that comes again starts another moment. */
        SERIES
    }

    private final Text text;
    private final List<Moment> earlier = new ArrayList<>();
    private final LogScanner log = new LogScanner();
    private final Bugreport bugreport = new Bugreport();
    private MomentBuilder moment = new MomentBuilder();
    private TimeLines time = TimeLines.NONE;
    private @Nullable Section section;
    private TimeLines sectionTime = TimeLines.NONE;

    /** The pid and tag under which the open dump was written to a log; null for a dump that stands by itself. */
    private @Nullable String sectionWriter;

    /** A list in a command's output that the line before this one ended, and that line. */
    private @Nullable Section endedList;

    private String endedBy = "";
    private ReportHeader header = ReportHeader.NONE;
    private @Nullable String refusal;
    private String firstLine = "";
    private boolean terminated = true;
    private boolean inExitInfo;

    Router(Text text) {
        this.text = text;
    }

    @Override
    public void accept(Line line) {
        if (!offer(line)) {
            log(line);
        }
    }

    /** Gives a line to the dumps. Returns false if it may be a line of a log. */
    boolean offer(Line line) {
        terminated = line.terminated();
        if (firstLine.isEmpty()) {
            firstLine = line.excerpt();
        }
        if (section == null && endedList == null && isPlainlyLogged(line)) {
            return false;
        }
        if (bugreport.accept(line) || Openings.closesDump(line)) {
            close(null);
            inExitInfo = line.startsWith(EXIT_INFO);
        }
        if (text != Text.OUTPUT && !bugreport.started()) {
            time = time.after(line);
            if (section != null && Openings.startsOtherOutput(line)) {
                close(null);
            }
        }
        if (Refusals.interrupts(line) || (section != null && Refusals.breaksInto(section.source(), line))) {
            refuse(line);
            return true;
        }
        Section opened = Openings.byHeading(line);
        if (opened != null) {
            open(opened, null);
            inExitInfo = false;
        }
        return !inExitInfo && (continues(line) ? sectionWriter == null : offerLoose(line));
    }

    /** A line that starts with logcat's date or level opens no dump, and a long log is spared the search for one. */
    private static boolean isPlainlyLogged(Line line) {
        return line.isDigit(0)
                ? line.at(2) == '-' || (line.at(4) == '-' && line.length() > TimeLines.LONGEST)
                : line.at(1) == '/' && line.at(0) >= 'A' && line.at(0) <= 'W';
    }

    /**
     * Gives the message of a log line to the dumps, since a test may log a dump line by line. Returns false if the log's
     * reader needs it too. It nearly always does, because most dumps have no last line and would take a crash for a row.
     */
    boolean offerLogged(Line message, String writer) {
        if (!bugreport.started()) {
            readLogged(message, writer);
        }
        // The log's reader would count these rows a second time.
        return section != null && section.source() == Source.PROXIES && writer.equals(sectionWriter);
    }

    private void readLogged(Line message, String writer) {
        time = time.after(message);
        Section opened = Openings.byHeading(message);
        if (opened != null) {
            open(opened, writer);
        }
        if ((writer.equals(sectionWriter) && continues(message)) || inDump()) {
            return;
        }
        opened = Openings.byFirstRow(message, false);
        // Any app may log two numbers, or a word after "package:".
        if (opened != null && opened.source() != Source.CLOCK && opened.source() != Source.PACKAGES) {
            open(opened, writer);
            opened.accept(message);
        }
    }

    void log(Line line) {
        if (inExitInfo || bugreport.allows(Source.LOG)) {
            log.accept(line);
        }
    }

    boolean inDump() {
        return section != null;
    }

    boolean inBugreport() {
        return bugreport.started();
    }

    /** Whether the open dump takes the line. If it does not, it has ended. */
    private boolean continues(Line line) {
        if (endedList != null && section == null && endedList.accept(line)) {
            moment.cuts.add("the " + endedList.source().title() + Parsed.UNKNOWN_ROW + endedBy);
        }
        endedList = null;
        if (section != null && !section.accept(line)) {
            // If the list goes on below this line, it was one of its rows. A saved file may have any text there.
            if (text == Text.OUTPUT && LISTS.contains(section.source())) {
                endedList = section;
                endedBy = line.excerpt();
            }
            close(null);
        }
        return section != null;
    }

    private boolean offerLoose(Line line) {
        // Crash reports name their app as "package: NAME"; a package list has no blank there.
        Section opened = bugreport.holdsLooseText() && !line.startsWith("package: ")
                ? Openings.byFirstRow(line, bugreport.started())
                : null;
        if (opened == null && !bugreport.started()) {
            header = header.after(line);
            opened = Openings.inReport(line, header);
        }
        if (opened != null) {
            open(opened, null);
            opened.accept(line);
        } else if (!bugreport.started() && Refusals.declines(line)) {
            refuse(line);
        } else {
            return false;
        }
        return true;
    }

    private void open(Section opened, @Nullable String writer) {
        if (section != null && section.continuesWith(opened)) {
            return;
        }
        close(null);
        section = bugreport.allows(opened.source()) ? opened : null;
        sectionWriter = writer;
        sectionTime = time;
    }

    private void refuse(Line line) {
        if (refusal == null && !bugreport.started()) {
            refusal = Refusals.words(line);
        }
        close("the device broke off with: " + Refusals.words(line));
    }

    void endedEarly() {
        close("the archive ends early");
        moment.cuts.add("the archive is cut: it ends early");
    }

    private void close(@Nullable String interruption) {
        Section closing = section;
        section = null;
        if (closing == null) {
            return;
        }
        Snapshot result = closing.result();
        String cut = interruption != null ? interruption : closing.cut();
        if (cut == null && text != Text.OUTPUT) {
            cut = closing.likelyCut();
        }
        closing.earlierResults().forEach(dump -> add(closing.source(), dump, false));
        String unknownRow = closing.unknownRow();
        if (result != null) {
            add(closing.source(), result, cut != null || unknownRow != null);
        }
        if (unknownRow != null && interruption == null && (result != null || sectionWriter == null)) {
            moment.cuts.add("the " + closing.source().title() + Parsed.UNKNOWN_ROW + unknownRow);
        }
        // Words in a log that look like a heading are no dump that was cut.
        if (cut != null && (result != null || sectionWriter == null)) {
            moment.cuts.add("the " + closing.source().title() + " dump is cut: " + cut);
        }
    }

    private void add(Source source, Snapshot dump, boolean cut) {
        // A bugreport is one moment, although it has some dumps twice.
        if (text == Text.SERIES && !bugreport.started() && moment.isRepeatedBy(dump, sectionTime)) {
            earlier.add(moment.build(Snapshot.EMPTY, List.of(), null, firstLine, null));
            moment = new MomentBuilder();
        }
        moment.add(source, dump, cut, sectionTime);
    }

    /** The moments in their order, at least one. What the log told belongs to the last. */
    List<Moment> finish() {
        close(null);
        Snapshot rest = log.result(!bugreport.started());
        if (log.sawLog() || (log.sawStack() && refusal == null && moment.sources.isEmpty())) {
            moment.sources.add(Source.LOG);
        }
        if (bugreport.started()) {
            moment.sources.add(Source.BUGREPORT);
            rest = rest.toBuilder().uptimeSeconds(bugreport.uptimeSeconds()).build();
            if (!terminated && !bugreport.done()) {
                moment.cuts.add("the bugreport is cut: it ends inside a line");
            }
        }
        earlier.add(moment.build(rest, log.counts(), refusal, firstLine, bugreport.takenAt()));
        return earlier;
    }
}
