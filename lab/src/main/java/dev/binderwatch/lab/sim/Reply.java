package dev.binderwatch.lab.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * What a program printed, and its exit code.
 *
 * @param output goes to stdout, or to stderr if the program failed
 * @param messages go to stderr in any case
 */
@SuppressWarnings("ArrayRecordComponent") // passed on, never compared
public record Reply(byte[] output, int code, String messages) {
    public Reply(byte[] output, int code) {
        this(output, code, "");
    }

    public static Reply of(byte[] output) {
        return new Reply(output, 0);
    }

    public static Reply of(String text) {
        return failed(text, 0);
    }

    public static Reply failed(String text, int code) {
        return new Reply(text.getBytes(UTF_8), code);
    }
}
