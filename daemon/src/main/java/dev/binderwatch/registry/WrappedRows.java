package dev.binderwatch.registry;

import com.google.common.base.CharMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A tally of long rows, which a terminal or a bug tracker may have wrapped. A row goes on while a bracket is open. */
abstract class WrappedRows implements Tally {
    private static final CharMatcher OPENING = CharMatcher.anyOf("[{");
    private static final CharMatcher CLOSING = CharMatcher.anyOf("]}");

    /** What can follow a row's last bracket, as "callback flags: 0 order: 2147483647" does; or the dots for lines left out. */
    private static final Pattern TAIL = Pattern.compile("[a-z \\d:]*\\d|\\.{3}");

    /** A row that was cut never closes its brackets, and must not swallow the text after it. */
    private static final int MAX_PIECES = 24;

    private final String rowStart;
    private final List<String> rows = new ArrayList<>();
    private int openBrackets;
    private int pieces;

    WrappedRows(String rowStart) {
        this.rowStart = rowStart;
    }

    @Override
    public boolean accept(String line) {
        if (line.startsWith(rowStart)) {
            rows.add(line);
            openBrackets = 0;
            pieces = 1;
        } else if (!rows.isEmpty()
                && pieces++ < MAX_PIECES
                && (openBrackets > 0 || TAIL.matcher(line).matches())) {
            rows.add(rows.remove(rows.size() - 1) + line);
        } else {
            return false;
        }
        openBrackets += OPENING.countIn(line) - CLOSING.countIn(line);
        return true;
    }

    @Override
    public boolean canEndWith(String line) {
        return openBrackets <= 0;
    }

    /** The rows, each on one line. The blank at which one was wrapped is lost. */
    List<String> joined() {
        return rows;
    }
}
