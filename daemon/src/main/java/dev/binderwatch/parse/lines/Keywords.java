package dev.binderwatch.parse.lines;

import com.carrotsearch.hppc.IntObjectHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Tells whether a line holds any of some words, so that most log lines never meet a pattern. It is the search of Wu and
 * Manber: the last two bytes of a window say how far it can move before a word could fill it.
 */
public final class Keywords {
    /** The words that can fill a window, by its last two bytes. */
    private final IntObjectHashMap<List<String>> candidates = new IntObjectHashMap<>();

    private final int window;
    private final byte[] shifts = new byte[1 << 16];

    /** The words are ASCII, of two bytes or more. The longer the shortest is, the faster the search. */
    public Keywords(List<String> words) {
        window = words.stream().mapToInt(String::length).reduce(Byte.MAX_VALUE, Math::min);
        Arrays.fill(shifts, (byte) (window - 1));
        for (String word : words) {
            for (int end = 1; end < window; end++) {
                int pair = word.charAt(end - 1) << 8 | word.charAt(end);
                shifts[pair] = (byte) Math.min(shifts[pair], window - 1 - end);
            }
            int last = word.charAt(window - 2) << 8 | word.charAt(window - 1);
            candidates.putIfAbsent(last, new ArrayList<>());
            candidates.get(last).add(word);
        }
    }

    public boolean anyIn(Line line) {
        for (int end = window - 1; end < line.length(); ) {
            int pair = line.at(end - 1) << 8 | line.at(end);
            int shift = shifts[pair];
            if (shift == 0 && anyAt(candidates.get(pair), line, end - window + 1)) {
                return true;
            }
            end += Math.max(1, shift);
        }
        return false;
    }

    private static boolean anyAt(List<String> words, Line line, int index) {
        for (String word : words) {
            if (line.has(index, word)) {
                return true;
            }
        }
        return false;
    }
}
