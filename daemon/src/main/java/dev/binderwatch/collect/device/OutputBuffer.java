package dev.binderwatch.collect.device;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CommandRunner;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a command's output in a variable of the device's shell until the command has ended. A service that holds a lock
 * while it writes then never waits for the host, and no file is needed, so none can be left behind or lack room.
 *
 * @param printer the builtin that prints the variable; an external program could not take so long an argument
 * @param grepStrings if there are any, only the lines that hold one of them are sent
 */
public record OutputBuffer(String printer, List<String> grepStrings) {
    /** The variable that holds the command's exit code. */
    public static final String EXIT_CODE = "$code";

    /** mksh, Android's shell from 4.0, whose echo would expand backslashes; other POSIX shells; the ash of 2.3. */
    private static final List<String> PRINTERS = List.of("print -r --", "printf '%s\\n'", "echo");

    /** Returns null if the shell takes none of the forms. */
    public static @Nullable OutputBuffer probe(CommandRunner runner) throws CollectionFailure {
        for (String printer : PRINTERS) {
            OutputBuffer buffer = new OutputBuffer(printer, List.of());
            String said = runner.run("shell", buffer.around("echo held") + "; echo \"" + EXIT_CODE + "\"")
                    .text();
            if (said.lines().filter(line -> !line.isEmpty()).toList().equals(List.of("held", "0"))) {
                return buffer;
            }
        }
        return null;
    }

    public OutputBuffer sendingOnly(List<String> strings) {
        return new OutputBuffer(printer, strings);
    }

    public String around(String command) {
        return "out=$(" + command + " 2>&1); code=$?; " + printer + " \"$out\"" + filter();
    }

    /**
     * Android's grep gets no regular expression: it reads only 1 MB/s with one, and on x86_64 from Android 14 a bracket
     * range crashes it at any non-ASCII byte. On 8 to 10 it needs {@code -a} to print lines of text that holds a NUL. If it
     * fails, or finds nothing, its exit code replaces the command's.
     */
    private String filter() {
        return grepStrings.isEmpty()
                ? ""
                : grepStrings.stream()
                        .map(string -> " -e " + CommandRunner.quote(string))
                        .collect(Collectors.joining("", " | grep -a -F", " 2>&1 || code=$?"));
    }
}
