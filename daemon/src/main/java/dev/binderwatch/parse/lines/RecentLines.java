package dev.binderwatch.parse.lines;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Copies of the last lines that were added. Nearly all are dropped unread, so their bytes are not decoded until then. */
public final class RecentLines {
    private final byte[][] lines;
    private final int[] lengths;
    private int next;
    private int size;

    /** Of a line that is longer than {@code longest} bytes, the start is kept. */
    public RecentLines(int count, int longest) {
        lines = new byte[count][longest];
        lengths = new int[count];
    }

    public void add(Line line) {
        lengths[next] = Math.min(line.length(), lines[next].length);
        System.arraycopy(line.bytes, line.start, lines[next], 0, lengths[next]);
        next = next + 1 == lines.length ? 0 : next + 1;
        size = Math.min(size + 1, lines.length);
    }

    public @Nullable String last() {
        return size == 0 ? null : text(1);
    }

    /** Takes them all out, the oldest first. */
    public List<String> drain() {
        List<String> all = new ArrayList<>();
        for (; size > 0; size--) {
            all.add(text(size));
        }
        return all;
    }

    private String text(int back) {
        int index = Math.floorMod(next - back, lines.length);
        return new String(lines[index], 0, lengths[index], UTF_8);
    }
}
