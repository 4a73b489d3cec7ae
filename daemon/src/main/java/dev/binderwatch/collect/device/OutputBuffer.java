package dev.binderwatch.collect.device;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CommandRunner;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a command's output in a variable of the device's shell until the command has ended. A service that holds a lock
 * while it writes then never waits for the host, and no file is needed, so none can be left behind or lack room.
 *
 * @param printer the builtin that prints the variable; an external program could not take so long an argument
 */
public record OutputBuffer(String printer) {
    /** The variable that holds the command's exit code. */
    public static final String EXIT_CODE = "$code";

    /** mksh, Android's shell from 4.0, whose echo would expand backslashes; other POSIX shells; the ash of 2.3. */
    private static final List<String> PRINTERS = List.of("print -r --", "printf '%s\\n'", "echo");

    /** Returns null if the shell takes none of the forms. */
    public static @Nullable OutputBuffer probe(CommandRunner runner) throws CollectionFailure {
        for (String printer : PRINTERS) {
            OutputBuffer buffer = new OutputBuffer(printer);
            String said = runner.run("shell", buffer.around("echo held") + "; echo \"" + EXIT_CODE + "\"")
                    .text();
            if (said.lines().filter(line -> !line.isEmpty()).toList().equals(List.of("held", "0"))) {
                return buffer;
            }
        }
        return null;
    }

    public String around(String command) {
        return "out=$(" + command + " 2>&1); code=$?; " + printer + " \"$out\"";
    }
}
