package dev.binderwatch.parse.lines;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * A reused view of one line's bytes, without its line end and the blanks around it. Indentation is dropped because
 * pasting changes it. Positions count from the first byte of the view.
 */
public final class Line {
    byte[] bytes = new byte[0];
    int start;
    private int length;
    private int indent;
    private boolean terminated;

    public void set(byte[] source, int from, int to, boolean hasLineEnd) {
        int first = from;
        int last = to;
        while (first < last && isBlank(source[first])) {
            first++;
        }
        while (last > first && isBlank(source[last - 1])) {
            last--;
        }
        bytes = source;
        start = first;
        indent = first - from;
        length = last - first;
        terminated = hasLineEnd;
    }

    /** A view of the rest of this line. */
    public Line from(int index) {
        Line rest = new Line();
        rest.set(bytes, start + Math.min(index, length), start + length, terminated);
        return rest;
    }

    private static boolean isBlank(byte value) {
        return value >= 0 && value <= ' ' && value != 0x1b;
    }

    public int length() {
        return length;
    }

    /** How many blanks stood before it. */
    public int indent() {
        return indent;
    }

    /** False for a last line without a line end, which may have been cut. */
    public boolean terminated() {
        return terminated;
    }

    /** The byte at {@code index}, or 0 outside the line. */
    public int at(int index) {
        return index >= 0 && index < length ? bytes[start + index] & 0xff : 0;
    }

    public boolean has(int index, String ascii) {
        if (index < 0 || index + ascii.length() > length) {
            return false;
        }
        for (int i = 0; i < ascii.length(); i++) {
            if (bytes[start + index + i] != ascii.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    public boolean startsWith(String ascii) {
        return has(0, ascii);
    }

    public boolean endsWith(String ascii) {
        return has(length - ascii.length(), ascii);
    }

    public boolean is(String ascii) {
        return length == ascii.length() && has(0, ascii);
    }

    public int indexOf(char wanted, int from) {
        for (int i = Math.max(from, 0); i < length; i++) {
            if (bytes[start + i] == wanted) {
                return i;
            }
        }
        return -1;
    }

    public int indexOf(String ascii, int from) {
        int index = indexOf(ascii.charAt(0), from);
        while (index >= 0 && !has(index, ascii)) {
            index = indexOf(ascii.charAt(0), index + 1);
        }
        return index;
    }

    public int lastIndexOf(String ascii) {
        int index = length - ascii.length();
        while (index >= 0 && !has(index, ascii)) {
            index--;
        }
        return Math.max(index, -1);
    }

    /** The position just past {@code ascii}, or -1. */
    public int after(String ascii, int from) {
        int index = indexOf(ascii, from);
        return index < 0 ? -1 : index + ascii.length();
    }

    public int skipBlanks(int from) {
        int index = from;
        while (at(index) == ' ' || at(index) == '\t') {
            index++;
        }
        return index;
    }

    public int skipDigits(int from) {
        int index = from;
        while (isDigit(index)) {
            index++;
        }
        return index;
    }

    public int wordEnd(int from) {
        int index = from;
        while (index >= 0 && index < length && at(index) != ' ' && at(index) != '\t') {
            index++;
        }
        return index;
    }

    public boolean isDigit(int index) {
        int value = at(index);
        return value >= '0' && value <= '9';
    }

    /** The decimal number at {@code from}, past any blanks; -1 if there is none or it is too long. */
    public long longAt(int from) {
        int first = skipBlanks(from);
        int index = first;
        long value = 0;
        for (; isDigit(index); index++) {
            value = value * 10 + (bytes[start + index] - '0');
        }
        return index == first || index - first > 18 ? -1 : value;
    }

    public int intAt(int from) {
        long value = longAt(from);
        return value > Integer.MAX_VALUE ? -1 : (int) value;
    }

    /** The number after {@code label}, or -1. */
    public int intAfter(String label) {
        return intAt(after(label, 0));
    }

    public String text(int from, int to) {
        int first = Math.max(0, from);
        int last = Math.min(to, length);
        return first >= last ? "" : new String(bytes, start + first, last - first, UTF_8);
    }

    public String text() {
        return text(0, length);
    }

    /** The start of the line, short enough for a message. */
    public String excerpt() {
        return text(0, 160) + (length > 160 ? "..." : "");
    }
}
