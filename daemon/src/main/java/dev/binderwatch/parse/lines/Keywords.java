package dev.binderwatch.parse.lines;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells which of some words a line holds, so that most log lines never meet a pattern. Each word has at least six
 * bytes, so it is enough to look at the four bytes at every third position: one such look falls inside any word.
 */
public final class Keywords {
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int STRIDE = 3;
    private static final int SHORTEST = Integer.BYTES + STRIDE - 1;
    private static final int HASH_BITS = 15;

    /** A word that has the four bytes at {@code offset}, and the next such word. */
    private record Candidate(
            String word, int offset, int flags, @Nullable Candidate next) {}

    private final @Nullable Candidate[] byHash = new Candidate[1 << HASH_BITS];

    /** The words are ASCII. Each has flags of the caller's choice, which are not 0. */
    public Keywords(Map<String, Integer> flagsByWord) {
        flagsByWord.forEach((word, flags) -> {
            checkArgument(word.length() >= SHORTEST, "'%s' is too short to search a log for", word);
            byte[] bytes = word.getBytes(ISO_8859_1);
            // Bytes on both sides of a blank are rarer in a log than those inside a word.
            int first =
                    Math.max(0, Math.min(word.lastIndexOf(' ', word.length() - STRIDE) - 2, word.length() - SHORTEST));
            for (int offset = first; offset < first + STRIDE; offset++) {
                int hash = hash(bytes, offset);
                byHash[hash] = new Candidate(word, offset, flags, byHash[hash]);
            }
        });
    }

    private static int hash(byte[] bytes, int index) {
        return ((int) INTS.get(bytes, index) * 0x9e3779b1) >>> (Integer.SIZE - HASH_BITS);
    }

    /** The flags of all the words in the line; 0 if it has none. */
    public int flagsIn(Line line) {
        byte[] bytes = line.bytes;
        int last = line.start + line.length() - Integer.BYTES;
        int flags = 0;
        for (int index = line.start; index <= last; index += STRIDE) {
            for (Candidate each = byHash[hash(bytes, index)]; each != null; each = each.next) {
                flags |= line.has(index - line.start - each.offset, each.word) ? each.flags : 0;
            }
        }
        return flags;
    }
}
