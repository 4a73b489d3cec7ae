package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.DescriptorKinds;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.Descriptors;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One process's {@code /proc/PID/status} and {@code limits}, and the size or the listing of its {@code fd} folder. */
public final class DescriptorsSection implements Section {
    /** The label of the size of {@code /proc/PID/fd}. Newer kernels give the count there, and older ones 0. */
    public static final String FOLDER_SIZE = "fd directory size ";

    private static final String TABLE_SIZE = "FDSize:";
    private static final String LIMIT = "Max open files";
    private static final int LONGEST_HEADING = 200;

    /** The heading of {@code ls}, or the command as a user pastes it above the listing. */
    private static final Pattern HEADING = Pattern.compile("(?:|.*\\bls .*)/proc/(\\d{1,9})/fd/?:?");

    /** The other rows of these files, and what the shell says of those that it may not read. */
    private static final Pattern OTHER_ROW =
            Pattern.compile("[\\w()-]+:|Max |Limit |total \\d|/proc/|/\\S*sh: |l[-r?][-w?][-x?]");

    private final Map<String, Integer> kinds = new HashMap<>();
    private int pid = -1;
    private int tableSize = -1;
    private int limit = -1;
    private int folderSize;
    private int listed;
    private boolean inListing;
    private boolean endsInsideLine;

    static boolean opens(Line line) {
        return pidOf(line) >= 0 || line.startsWith(TABLE_SIZE) || isLink(line);
    }

    /** A row of {@code ls -l} on that folder: only its links have no rights for others. */
    private static boolean isLink(Line line) {
        int arrow = line.at(0) == 'l' && line.has(4, "------ ") ? line.indexOf(" -> ", 0) : -1;
        return line.isDigit(arrow - 1);
    }

    private static int pidOf(Line line) {
        if (line.startsWith("Pid:")) {
            return line.skipDigits(line.skipBlanks(4)) == line.length() ? line.intAt(4) : -1;
        }
        if (line.length() > LONGEST_HEADING
                || !(line.endsWith("/fd:") || line.endsWith("/fd") || line.endsWith("/fd/"))) {
            return -1;
        }
        Matcher heading = HEADING.matcher(line.text());
        return heading.matches() ? Integer.parseInt(heading.group(1)) : -1;
    }

    @Override
    public Source source() {
        return Source.DESCRIPTORS;
    }

    @Override
    public boolean accept(Line line) {
        if (pid < 0 && tableSize < 0 && isLink(line)) {
            pid = ObjectCounts.NO_PID; // The listing was saved without the command above it.
            inListing = true;
        }
        int named = pidOf(line);
        // Another process, or the same one read again.
        boolean isNext = named >= 0 && pid >= 0 && (named != pid || listed > 0);
        if (isNext || (line.startsWith(TABLE_SIZE) && tableSize >= 0)) {
            return false;
        }
        if (named >= 0) {
            pid = named;
            inListing = !line.startsWith("Pid:");

        } else if (line.startsWith(TABLE_SIZE)) {
            tableSize = number(line, TABLE_SIZE);
        } else if (line.startsWith(LIMIT)) {
            limit = number(line, LIMIT);
        } else if (line.startsWith(FOLDER_SIZE)) {
            folderSize = number(line, FOLDER_SIZE);
        } else if (line.startsWith("/proc/")) {
            inListing = false; // Another folder, such as fdinfo.
        } else if (!(inListing && readEntries(line))) {
            return OTHER_ROW.matcher(line.excerpt()).lookingAt();
        }
        return true;
    }

    /** A number at the very end of the text may have lost digits. */
    private int number(Line line, String label) {
        endsInsideLine = !line.terminated() && line.skipDigits(line.skipBlanks(label.length())) == line.length();
        return endsInsideLine ? -1 : line.intAt(label.length());
    }

    /** A row of {@code ls -l}, or one of plain {@code ls}, which holds several numbers in a terminal. */
    private boolean readEntries(Line line) {
        int target = line.at(0) == 'l' ? line.after(" -> ", 0) : -1;
        if (target >= 0) {
            kinds.merge(DescriptorKinds.of(line.text(target, target + LONGEST_HEADING)), 1, Integer::sum);
            listed++;
            return true;
        }
        int numbers = 0;
        int index = 0;
        for (; line.isDigit(index); index = line.skipBlanks(line.skipDigits(index))) {
            numbers++;
        }
        boolean onlyNumbers = index == line.length();
        listed += onlyNumbers ? numbers : 0;
        return onlyNumbers;
    }

    @Override
    public @Nullable Snapshot result() {
        // An empty listing is one that was refused: a living process has descriptors.
        int open = folderSize > 0 ? folderSize : listed;
        if (pid < 0 || (open == 0 && tableSize < 0)) {
            return null;
        }
        return Snapshot.builder()
                .descriptors(
                        pid,
                        new Descriptors(
                                positive(open),
                                positive(tableSize),
                                positive(limit),
                                kinds,
                                pid == ObjectCounts.NO_PID ? ProcessInfo.UNKNOWN : null))
                .build();
    }

    private static @Nullable Integer positive(int value) {
        return value > 0 ? Integer.valueOf(value) : null;
    }

    @Override
    public @Nullable String cut() {
        return endsInsideLine ? "it ends inside a line" : null;
    }
}
