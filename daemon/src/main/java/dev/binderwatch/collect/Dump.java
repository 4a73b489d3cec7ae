package dev.binderwatch.collect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.parse.Dumps;
import dev.binderwatch.parse.Parsed;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import org.apiguardian.api.API;

/** The raw output of one command, under the file name it gets as evidence. */
public final class Dump {
    private static final int EXCERPT_BYTES = 1_000_000;

    private final String name;
    private final byte[] bytes;
    private final int length;
    private final int exitCode;

    @API(status = API.Status.INTERNAL)
    public Dump(String name, byte[] bytes, int length, int exitCode) {
        this.name = name;
        this.bytes = bytes;
        this.length = length;
        this.exitCode = exitCode;
    }

    public static Dump of(String name, byte[] bytes) {
        return new Dump(name, bytes, bytes.length, 0);
    }

    public String name() {
        return name;
    }

    public int length() {
        return length;
    }

    @API(status = API.Status.INTERNAL)
    public int exitCode() {
        return exitCode;
    }

    public void writeTo(OutputStream out) throws IOException {
        out.write(bytes, 0, length);
    }

    @API(status = API.Status.INTERNAL)
    public Parsed parse() {
        return Dumps.ofOutput(bytes, length);
    }

    public byte[] bytes() {
        return Arrays.copyOf(bytes, length);
    }

    public String text() {
        return new String(bytes, 0, length, UTF_8);
    }

    /** The start of the output, to keep when it could not be used. */
    @API(status = API.Status.INTERNAL)
    public byte[] excerpt() {
        return Arrays.copyOf(bytes, Math.min(length, EXCERPT_BYTES));
    }
}
