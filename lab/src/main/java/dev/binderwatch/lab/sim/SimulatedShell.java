package dev.binderwatch.lab.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.lab.sim.ShellSyntax.Assignment;
import dev.binderwatch.lab.sim.ShellSyntax.Command;
import dev.binderwatch.lab.sim.ShellSyntax.Joined;
import dev.binderwatch.lab.sim.ShellSyntax.Literal;
import dev.binderwatch.lab.sim.ShellSyntax.Node;
import dev.binderwatch.lab.sim.ShellSyntax.Part;
import dev.binderwatch.lab.sim.ShellSyntax.Redirected;
import dev.binderwatch.lab.sim.ShellSyntax.Substitution;
import dev.binderwatch.lab.sim.ShellSyntax.Variable;
import dev.binderwatch.lab.wire.LabDevice.Session;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs one command line. The stages of a pipe run one after the other, and a program that fails prints only errors. */
final class SimulatedShell {
    private static final byte[] NO_INPUT = {};
    private static final int STDOUT = 1;
    private static final int STDERR = 2;

    private final Programs programs;
    private final Session connection;
    private final Map<String, String> variables = new HashMap<>();
    private int code;

    /** Starts a program. */
    interface Programs {
        Reply run(List<String> words, byte[] stdin, Session out) throws IOException, InterruptedException;
    }

    private SimulatedShell(Programs programs, Session connection) {
        this.connection = connection;
        this.programs = programs;
    }

    /** Returns the exit code. */
    static int run(String line, Programs programs, Session out) throws IOException, InterruptedException {
        SimulatedShell shell = new SimulatedShell(programs, out);
        shell.run(ShellSyntax.parse(line), NO_INPUT, Map.of(STDOUT, out, STDERR, out));
        return shell.code;
    }

    /** {@code out} says where each open descriptor leads. */
    private void run(Node node, byte[] stdin, Map<Integer, Session> out) throws IOException, InterruptedException {
        if (node instanceof Joined pipe && pipe.operator().equals("|")) {
            run(pipe.right(), capture(pipe.left(), stdin, out), out);
        } else if (node instanceof Joined list) {
            run(list.left(), stdin, out);
            if (list.operator().equals(";") || list.operator().equals(code == 0 ? "&&" : "||")) {
                run(list.right(), stdin, out);
            }
        } else if (node instanceof Redirected redirected) {
            Session target = redirected.to() == null
                    ? into(OutputStream.nullOutputStream())
                    : requireNonNull(out.get(redirected.to()));
            run(redirected.body(), stdin, with(out, redirected.from(), target));
        } else if (node instanceof Assignment assignment) {
            variables.put(assignment.name(), expand(assignment.value(), out));
        } else if (node instanceof Command command && !command.words().isEmpty()) {
            List<String> words = new ArrayList<>();
            for (List<Part> word : command.words()) {
                words.add(expand(word, out));
            }
            Reply reply = programs.run(words, stdin, requireNonNull(out.get(STDOUT)));
            code = reply.code();
            if (!reply.messages().isEmpty()) {
                requireNonNull(out.get(STDERR)).write(reply.messages().getBytes(UTF_8));
            }
            requireNonNull(out.get(code == 0 ? STDOUT : STDERR)).write(reply.output());
        }
    }

    private String expand(List<Part> word, Map<Integer, Session> caller) throws IOException, InterruptedException {
        StringBuilder text = new StringBuilder();
        for (Part part : word) {
            if (part instanceof Literal literal) {
                text.append(literal.text());
            } else if (part instanceof Variable variable) {
                text.append(variable.name().equals("?") ? code : variables.getOrDefault(variable.name(), ""));
            } else if (part instanceof Substitution inner) {
                byte[] output = capture(inner.command(), NO_INPUT, caller);
                int end = output.length;
                while (end > 0 && output[end - 1] == '\n') {
                    end--;
                }
                text.append(new String(output, 0, end, UTF_8));
            }
        }
        return text.toString();
    }

    private byte[] capture(Node node, byte[] stdin, Map<Integer, Session> caller)
            throws IOException, InterruptedException {
        ByteArrayOutputStream captured = new ByteArrayOutputStream();
        run(node, stdin, with(caller, STDOUT, into(captured)));
        return captured.toByteArray();
    }

    private static Map<Integer, Session> with(Map<Integer, Session> descriptors, int descriptor, Session target) {
        Map<Integer, Session> changed = new HashMap<>(descriptors);
        changed.put(descriptor, target);
        return changed;
    }

    private Session into(OutputStream sink) {
        return new Session() {
            @Override
            public void write(byte[] bytes) throws IOException {
                sink.write(bytes);
            }

            @Override
            public boolean open() {
                return connection.open();
            }
        };
    }
}
