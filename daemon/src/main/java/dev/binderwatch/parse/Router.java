package dev.binderwatch.parse;

import dev.binderwatch.parse.dumps.Bugreport;
import dev.binderwatch.parse.dumps.Openings;
import dev.binderwatch.parse.dumps.Refusals;
import dev.binderwatch.parse.dumps.Section;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.parse.logs.LogScanner;
import dev.binderwatch.snapshot.Snapshot;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Hands each line to the dump it belongs to, and gathers the results. */
final class Router implements Consumer<Line> {
    /** The one dump that tells of past kills, and so is read as a log wherever it stands. */
    private static final String EXIT_INFO = "ACTIVITY MANAGER PROCESS EXIT INFO";

    private final boolean endSeen;
    private final Snapshot.Builder all = Snapshot.builder();
    private final Snapshot.Builder whole = Snapshot.builder();
    private final Set<Source> sources = EnumSet.noneOf(Source.class);
    private final Set<String> cuts = new LinkedHashSet<>();
    private final LogScanner log = new LogScanner();
    private final Bugreport bugreport = new Bugreport();
    private @Nullable Section section;
    private @Nullable String refusal;
    private String firstLine = "";
    private boolean terminated = true;
    private boolean inExitInfo;

    Router(boolean endSeen) {
        this.endSeen = endSeen;
    }

    @Override
    public void accept(Line line) {
        terminated = line.terminated();
        if (firstLine.isEmpty()) {
            firstLine = line.excerpt();
        }
        if (bugreport.accept(line) || Openings.closesDump(line)) {
            close(null);
            inExitInfo = line.startsWith(EXIT_INFO);
        }
        if (Refusals.interrupts(line) || (section != null && Refusals.breaksInto(section.source(), line))) {
            refuse(line);
            return;
        }
        Section opened = Openings.byHeading(line);
        if (opened != null) {
            open(opened);
            inExitInfo = false;
        }
        if (inExitInfo) {
            log.accept(line);
            return;
        }
        if (section != null) {
            if (section.accept(line)) {
                return;
            }
            close(null);
        }
        acceptLoose(line);
    }

    private void acceptLoose(Line line) {
        // Crash reports name their app as "package: NAME"; a package list has no blank there.
        Section opened = bugreport.holdsLooseText() && !line.startsWith("package: ")
                ? Openings.byFirstRow(line, bugreport.started())
                : null;
        if (opened != null) {
            open(opened);
            opened.accept(line);
        } else if (!bugreport.started() && Refusals.declines(line)) {
            refuse(line);
        } else if (bugreport.allows(Source.LOG)) {
            log.accept(line);
        }
    }

    private void open(Section opened) {
        if (section != null && section.continuesWith(opened)) {
            return;
        }
        close(null);
        section = bugreport.allows(opened.source()) ? opened : null;
    }

    private void refuse(Line line) {
        if (refusal == null && !bugreport.started()) {
            refusal = Refusals.words(line);
        }
        close("the device broke off with: " + Refusals.words(line));
    }

    void endedEarly() {
        close("the archive ends early");
        cuts.add("the archive is cut: it ends early");
    }

    private void close(@Nullable String interruption) {
        Section closing = section;
        section = null;
        if (closing == null) {
            return;
        }
        Snapshot result = closing.result();
        String cut = interruption != null ? interruption : closing.cut();
        if (cut == null && !endSeen) {
            cut = closing.likelyCut();
        }
        if (cut != null) {
            cuts.add("the " + closing.source().title() + " dump is cut: " + cut);
        }
        if (result != null) {
            sources.add(closing.source());
            all.add(result);
            if (cut == null) {
                whole.add(result);
            }
        }
    }

    Parsed finish() {
        close(null);
        Snapshot rest = log.result(!bugreport.started());
        if (log.sawLog() || (log.sawStack() && refusal == null && sources.isEmpty())) {
            sources.add(Source.LOG);
        }
        if (bugreport.started()) {
            sources.add(Source.BUGREPORT);
            rest = rest.toBuilder().uptimeSeconds(bugreport.uptimeSeconds()).build();
            if (!terminated && !bugreport.done()) {
                cuts.add("the bugreport is cut: it ends inside a line");
            }
        }
        return new Parsed(
                all.add(rest).build(),
                whole.add(rest).build(),
                sources,
                List.copyOf(cuts),
                refusal,
                firstLine,
                bugreport.takenAt());
    }
}
