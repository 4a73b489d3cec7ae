package dev.binderwatch.parse.logs;

import com.google.common.base.Suppliers;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.parse.lines.RecentLines;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds incidents in logcat, tombstones, dropbox entries and pasted text. Lines are sorted into a {@link Passage} for
 * each pid and tag, so that those of other writers can stand between the rows of a dump.
 */
public final class LogScanner {
    /**
     * A pasted text, whose keywords may be wrapped or retyped, is no longer than this and is read whole. Further down
     * a file, only the lines around a keyword are, which keeps a large log fast.
     */
    private static final int PASTE_LINES = 1_000;

    /** How many lines after a keyword the rest of its message or dump may come. */
    private static final int LOOK_AHEAD = 400;

    /** How many lines before a keyword the header of its report may stand. */
    private static final int LOOK_BACK = 200;

    /** logd cuts its entries here. */
    private static final int LONGEST_PASSED_OVER = 4_096;

    /** Passages are read, and begun again, when together they hold this many characters. */
    private static final int MAX_HELD = 4_000_000;

    /** What shows that a line without a log prefix is of a log or a crash report, even one without an incident. */
    private static final Pattern REPORT_LINE = Pattern.compile("\\*\\*\\* \\*\\*\\* \\*\\*\\*|-{9} beginning of"
            + "|ACTIVITY MANAGER PROCESS EXIT|ApplicationExitInfo|[Aa]bort ?[Mm]essage: |pid: \\d+, tid: |signal:? \\d+ \\(SIG"
            + "|SIG(?:ABRT|SEGV|BUS)\\b|backtrace:|(?:native: )?#\\d\\d +pc |(?i:fatal exception)|JNI (?:DETECTED )?ERROR"
            // The rule above a dropbox entry, the kernel's log, and Android Studio's banner.
            + "|={40}$|(?:<\\d{1,3}>)?\\[ {0,5}\\d{1,9}\\.\\d{6}]|-{3,40} PROCESS (?:STARTED|ENDED) "
            // The kernel's log as syslog and `dmesg -T` print it.
            + "|\\[?(?:[A-Z][a-z]{2} {1,2}){1,2}\\d\\d? [\\d:]{8} (?:\\S{1,80} kernel: |\\d{4}] )");

    /** A prefix that could also start a sentence shows a log if so many lines in a row have one. */
    private static final int UNCERTAIN_PREFIXES = 3;

    /** A failed command may print a stack too. Crashlytics, Bugsnag and Sentry leave out the "at" of a frame. */
    private static final Pattern STACK_FRAME = Pattern.compile("at [\\w.$<>-]{3,300}+ ?\\("
            + "|[\\w$]{1,80}+(?:\\.[\\w$<>-]{1,200}+){1,30} ?\\((?:[\\w$-]{1,200}+\\.(?:java|kt)\\b|SourceFile|Unknown Source|Native Method|r8-map-id)"
            + "|\\d{1,3} {1,40}\\S{1,200}\\.(?:so|oat|odex) {1,80}(?:0x\\p{XDigit}|\\(Missing\\))");

    private record Key(@Nullable Integer pid, @Nullable String tag) {}

    private final Map<Key, Passage> passages = new LinkedHashMap<>();
    private final List<HardWrap.Row> paste = new ArrayList<>();
    private final Supplier<RecentLines> passedOver =
            Suppliers.memoize(() -> new RecentLines(LOOK_BACK, LONGEST_PASSED_OVER));
    private final IncidentList incidents = new IncidentList();
    private final OpenFiles openFiles = new OpenFiles(incidents);
    private final SamsungWatchdog samsung = new SamsungWatchdog();
    private @Nullable PrefixedLine lastPrefix;
    private long lines;
    private long watchUntil;
    private int pasteLength;
    private boolean pasteRead;
    private int held;
    private int prefixedInARow;
    private boolean sawLog;
    private boolean sawStack;

    public void accept(Line line) {
        if (!pasteRead) {
            paste.add(new HardWrap.Row(line.indent(), line.text()));
            pasteLength += line.length();
            if (paste.size() == PASTE_LINES || pasteLength > MAX_HELD) {
                readPaste();
            }
            return;
        }
        lines++;
        int keywords = LogKeywords.in(line);
        if ((keywords & LogKeywords.CRASH) != 0) {
            List<String> before = passedOver.get().drain();
            for (int i = 0; i < before.size(); i++) {
                add(before.get(i), lines - before.size() + i);
            }
            watchUntil = lines + LOOK_AHEAD;
        }
        if (lines <= watchUntil) {
            add(line.text(), lines);
            return;
        }
        if ((keywords & LogKeywords.MESSAGE) != 0) {
            // The long format has this line's prefix on the line before.
            Optional.ofNullable(passedOver.get().last()).map(PrefixedLine::of).ifPresent(last -> lastPrefix = last);
            add(line.text(), lines);
        } else {
            passOver(line, keywords != 0);
        }
        readPassages();
    }

    private void passOver(Line line, boolean namesPid) {
        openFiles.passOver(line);
        if (namesPid) {
            PrefixedLine naming = PrefixedLine.of(line.text(0, LONGEST_PASSED_OVER));
            Passage passage = new Passage(naming);
            passage.add(naming, lines);
            incidents.names().read(passage, passage.text());
        }
        passedOver.get().add(line);
    }

    private void readPaste() {
        pasteRead = true;
        for (String line : HardWrap.undo(paste)) {
            add(line, ++lines);
        }
        paste.clear();
        watchUntil = lines + LOOK_AHEAD;
    }

    private void add(String line, long number) {
        Escapes.lines(line).forEach(part -> add(PrefixedLine.of(part), number));
    }

    private void add(PrefixedLine read, long number) {
        prefixedInARow = read.prefixed() ? prefixedInARow + 1 : 0;
        sawLog = sawLog
                || read.certain()
                || prefixedInARow >= UNCERTAIN_PREFIXES
                || REPORT_LINE.matcher(read.message()).lookingAt();
        sawStack = sawStack || (!sawLog && STACK_FRAME.matcher(read.message()).lookingAt());
        // The long format and Android Studio print one prefix for all lines of a message, and so does wrapping.
        PrefixedLine line = read.prefixed() || lastPrefix == null ? read : lastPrefix.withMessage(read.message());
        lastPrefix = line;
        if (openFiles.accept(line, number)) {
            watchUntil = Math.max(watchUntil, lines + LOOK_AHEAD);
            return;
        }
        if (samsung.accept(line)) {
            sawLog = true;
            return;
        }
        Key key = new Key(line.pid(), line.tag());
        Passage passage = passages.computeIfAbsent(key, unused -> new Passage(line));
        held -= passage.length();
        passage.add(line, number);
        held += passage.length() + 1;
        if (held > MAX_HELD) {
            readPassages();
        }
    }

    private void readPassages() {
        if (!passages.isEmpty()) {
            passages.values().forEach(passage -> PassageReader.read(passage, incidents));
            passages.clear();
            held = 0;
            lastPrefix = null;
        }
    }

    public boolean sawLog() {
        return sawLog;
    }

    public boolean sawStack() {
        return sawStack;
    }

    /** The counts that the log gave over time, the oldest first. Call it after {@link #result}, which holds the last. */
    public List<LoggedCount> counts() {
        return samsung.counts();
    }

    /** With {@code histogramsAreCounts}, a histogram with no failure beside it also stands for the present proxies. */
    public Snapshot result(boolean histogramsAreCounts) {
        readPaste();
        readPassages();
        openFiles.finish();
        List<Incident> found = incidents.finish();
        sawLog |= incidents.sawAny();
        // After a kill, the proxies that were listed are gone.
        boolean present = histogramsAreCounts
                && found.stream().noneMatch(incident -> incident.type() == Incident.Type.TOO_MANY_BINDERS);
        Snapshot.Builder snapshot = Snapshot.builder();
        List<LoggedCount> counts = counts();
        if (!counts.isEmpty()) {
            snapshot.add(counts.get(counts.size() - 1).snapshot());
        }
        for (Incident incident : found) {
            snapshot.incident(incident);
            if (present && incident.type() == Incident.Type.PROXY_HISTOGRAM) {
                Map<Integer, ProxyCounts.Uid> byUid = new HashMap<>();
                incident.uids().forEach((uid, count) -> byUid.put(uid, new ProxyCounts.Uid(count, List.of())));
                snapshot.proxies(new ProxyCounts(byUid, incident.classes(), incident.count()));
            }
        }
        return snapshot.build();
    }
}
