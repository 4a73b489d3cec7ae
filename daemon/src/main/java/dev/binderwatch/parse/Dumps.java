package dev.binderwatch.parse;

import dev.binderwatch.parse.lines.Lines;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apiguardian.api.API;

/** Reads any mix of dumps, logs and bugreports, recognising each part by its content. */
public final class Dumps {
    /** The Rust driver prints all refs of a process on one line: about 45 bytes each. */
    public static final int MAX_LINE_BYTES = 16_000_000;

    private Dumps() {}

    /** Reads a command's output, which is known to have arrived up to its end. */
    public static Parsed ofOutput(byte[] bytes, int length) {
        Router router = new Router(Router.Text.OUTPUT);
        new Lines(router).read(bytes, length);
        return router.finish().get(0).parsed();
    }

    /** Reads saved UTF-8 text as one snapshot. An archive that ends early counts as cut. */
    public static Parsed ofFile(InputStream in) throws IOException {
        return read(in, Router.Text.FILE).get(0).parsed();
    }

    /** Reads saved UTF-8 text in which dumps may repeat, as they do where a script appended them. Never empty. */
    @API(status = API.Status.INTERNAL)
    public static List<Moment> momentsOfFile(InputStream in) throws IOException {
        return read(in, Router.Text.SERIES);
    }

    private static List<Moment> read(InputStream in, Router.Text kind) throws IOException {
        SavedText text = new SavedText(kind);
        try {
            new Lines(text).read(in);
        } catch (EOFException e) {
            text.endedEarly();
        }
        return text.finish();
    }
}
