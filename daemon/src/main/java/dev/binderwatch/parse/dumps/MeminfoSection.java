package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * One process of {@code dumpsys meminfo}, or only its Objects block, or only the lines that grep left of that. Counters
 * are matched by label, since their columns differ by release.
 */
final class MeminfoSection implements Section {
    static final String LOCAL_BINDERS = "Local Binders:";
    private static final String RECIPIENTS = "Death Recipients:";
    private static final String HEADING = "MEMINFO in pid ";

    private int pid = ObjectCounts.NO_PID;
    private String process = ProcessInfo.UNKNOWN;
    private int local = -1;
    private int proxies = -1;
    private int activities = -1;
    private int recipients = ObjectCounts.NOT_READ;

    /** Whether the text has the lines around the Binder counts, and so must have the recipients too. */
    private boolean wholeBlock;

    private boolean inObjects;

    /** Markdown takes the stars around it for emphasis, and drops them. */
    static boolean isHeading(Line line) {
        return line.has(line.startsWith("** ") ? 3 : 0, HEADING);
    }

    @Override
    public Source source() {
        return Source.MEMINFO;
    }

    @Override
    public boolean accept(Line line) {
        boolean restOfBlock = line.startsWith("Parcel ") || line.startsWith(RECIPIENTS);
        if (recipients >= 0 || (local >= 0 && !wholeBlock && !restOfBlock)) {
            return false;
        }
        if (isHeading(line)) {
            pid = line.intAfter(HEADING);
            process = line.text(line.indexOf('[', 0) + 1, line.lastIndexOf("]"));
        } else if (line.is("Objects")) {
            inObjects = true;
            wholeBlock = true;
        } else if (inObjects || line.startsWith(LOCAL_BINDERS)) {
            inObjects = true;
            wholeBlock |= restOfBlock;
            activities = Math.max(activities, counter(line, "Activities:"));
            local = Math.max(local, counter(line, LOCAL_BINDERS));
            proxies = Math.max(proxies, counter(line, "Proxy Binders:"));
            recipients = counter(line, RECIPIENTS);
        }
        return true;
    }

    /** A number at the very end of the text may have lost digits. */
    private static int counter(Line line, String label) {
        int index = line.after(label, 0);
        boolean last = !line.terminated() && line.skipDigits(line.skipBlanks(index)) == line.length();
        return last ? -1 : line.intAt(index);
    }

    private boolean complete() {
        return pid >= 0 && !process.isEmpty() && local >= 0 && proxies >= 0 && (recipients >= 0 || !wholeBlock);
    }

    /** A native process has no Objects block: that is a meminfo dump with nothing in it for us. */
    @Override
    public Snapshot result() {
        return complete()
                ? Snapshot.builder()
                        .objects(
                                pid,
                                new ObjectCounts(
                                        process, local, proxies, recipients, activities < 0 ? null : activities))
                        .build()
                : Snapshot.EMPTY;
    }

    @Override
    public @Nullable String cut() {
        return inObjects && !complete()
                ? (pid > 0 ? "the Objects block of pid " + pid : "its Objects block") + " is incomplete"
                : null;
    }
}
