package dev.binderwatch.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.ReaderInputStream;

/** Reads text as editors and shells save it. */
public final class Encodings {
    private static final int SNIFFED_BYTES = 512;

    private Encodings() {}

    /** The same text as UTF-8 without a byte-order mark. Bytes of other 8-bit encodings pass through unchanged. */
    public static InputStream asUtf8(InputStream raw) throws IOException {
        BOMInputStream marked = BOMInputStream.builder()
                .setInputStream(raw)
                .setByteOrderMarks(
                        ByteOrderMark.UTF_8,
                        ByteOrderMark.UTF_16LE,
                        ByteOrderMark.UTF_16BE,
                        ByteOrderMark.UTF_32LE,
                        ByteOrderMark.UTF_32BE)
                .get();
        InputStream in = new BufferedInputStream(marked, SNIFFED_BYTES);
        Charset charset = marked.hasBOM() ? Charset.forName(marked.getBOMCharsetName()) : sniff(in);
        if (charset.equals(UTF_8)) {
            return in;
        }
        return ReaderInputStream.builder()
                .setReader(new InputStreamReader(in, charset))
                .setCharset(UTF_8)
                .get();
    }

    /** UTF-16 without a mark shows as ASCII with a zero in every other byte. */
    private static Charset sniff(InputStream in) throws IOException {
        in.mark(SNIFFED_BYTES);
        byte[] head = in.readNBytes(SNIFFED_BYTES);
        in.reset();
        int[] zeros = new int[2];
        for (int i = 0; i < head.length; i++) {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }
        int most = head.length * 2 / 5;
        if (zeros[1] > most && zeros[0] * 10 < most) {
            return StandardCharsets.UTF_16LE;
        }
        return zeros[0] > most && zeros[1] * 10 < most ? StandardCharsets.UTF_16BE : UTF_8;
    }
}
