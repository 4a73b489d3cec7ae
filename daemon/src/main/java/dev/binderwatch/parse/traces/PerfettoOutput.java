package dev.binderwatch.parse.traces;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What a session's command printed: the trace, and then a line with perfetto's exit code and all that it wrote to stderr.
 *
 * @param stdout the trace; or the shell's own message, if perfetto did not get to write one
 */
@SuppressWarnings("ArrayRecordComponent") // passed on, never compared
public record PerfettoOutput(byte[] stdout, int exitCode, String stderr) {
    /** Starts the last part. To a reader of atrace's text it is a comment. */
    public static final String TRAILER = "# perfetto exited with ";

    private static final Pattern TRAILER_START = Pattern.compile(TRAILER + "(\\d{1,3}):");

    /** The time and source line before each message of perfetto's log. */
    private static final Pattern LOG_PREFIX = Pattern.compile("\\[[\\d.]+] +\\S+:\\d+ ");

    /** What a session that goes well says too. */
    private static final Pattern ROUTINE =
            Pattern.compile("Connected to the Perfetto|Wrote \\d+ bytes|Warning: No PTY");

    private static final int MAX_WORDS_LENGTH = 300;

    /** {@code exitCode} is the whole command's, which stands in where the shell did not reach the trailer. */
    public static PerfettoOutput of(byte[] output, int exitCode) {
        MatchResult trailer = TRAILER_START
                .matcher(new String(output, ISO_8859_1))
                .results()
                .reduce((earlier, later) -> later)
                .orElse(null);
        return trailer == null
                ? new PerfettoOutput(output, exitCode, "")
                : new PerfettoOutput(
                        Arrays.copyOf(output, trailer.start()),
                        Integer.parseInt(trailer.group(1)),
                        new String(output, trailer.end(), output.length - trailer.end(), UTF_8).strip());
    }

    public boolean hasTrace() {
        return Traces.recognises(stdout);
    }

    public Traces.Result trace() {
        try {
            return Traces.read(new ByteArrayInputStream(stdout));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What perfetto or the shell complained of, on one line; empty if nothing. */
    public String complaint() {
        String printed = new String(stdout, UTF_8);
        boolean text = !hasTrace() && printed.chars().noneMatch(c -> c < '\t');
        String words = LOG_PREFIX
                .matcher(stderr + "\n" + (text ? printed : ""))
                .replaceAll("")
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !ROUTINE.matcher(line).lookingAt())
                .collect(Collectors.joining("; "));
        return words.length() > MAX_WORDS_LENGTH ? words.substring(0, MAX_WORDS_LENGTH) + "..." : words;
    }

    /** The same output with the trace reduced to its counters, as atrace's text. A failed trace stays a failed one. */
    public String countersOnly() {
        Traces.Result trace = trace();
        return (trace.recording().hasReader() ? Traces.text(trace.last()) : "")
                + "# The counters of a trace of " + stdout.length + " bytes"
                + trace.warnings().stream().map(warning -> "; " + warning).collect(Collectors.joining())
                + "\n" + TRAILER + exitCode + ": " + stderr + "\n";
    }
}
