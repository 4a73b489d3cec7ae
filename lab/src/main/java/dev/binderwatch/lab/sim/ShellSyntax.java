package dev.binderwatch.lab.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses the part of sh that binderwatch's commands use: quotes, lists, pipes, groups, redirections, variables and {@code $(...)}. */
final class ShellSyntax {
    private static final Pattern REDIRECTION = Pattern.compile("(\\d)?([<>]) ?(?:&(\\d)|/dev/null)");
    private static final Pattern ASSIGNMENT = Pattern.compile("([A-Za-z_]\\w*)=");
    private static final Pattern VARIABLE = Pattern.compile("\\$(\\?|\\w+)");

    private final String line;
    private int at;

    /** Something that can be run. */
    sealed interface Node {}

    /** Two commands with {@code ;}, {@code &&}, {@code ||} or {@code |} between them. */
    record Joined(Node left, String operator, Node right) implements Node {}

    record Command(List<List<Part>> words) implements Node {}

    /** Runs {@code body} with its descriptor {@code from} as a copy of {@code to}, or on /dev/null if that is null. */
    record Redirected(Node body, int from, @Nullable Integer to) implements Node {}

    record Assignment(String name, List<Part> value) implements Node {}

    /** A piece of a word. */
    sealed interface Part {}

    record Literal(String text) implements Part {}

    record Variable(String name) implements Part {}

    record Substitution(Node command) implements Part {}

    private ShellSyntax(String line) {
        this.line = line;
    }

    static Node parse(String line) {
        ShellSyntax syntax = new ShellSyntax(line);
        Node all = syntax.list();
        if (syntax.at < line.length()) {
            throw new IllegalArgumentException("The simulated shell cannot parse: " + line.substring(syntax.at));
        }
        return all;
    }

    private Node list() {
        Node node = conditions();
        while (take(";") || take("\n")) {
            node = new Joined(node, ";", conditions());
        }
        return node;
    }

    private Node conditions() {
        Node node = pipeline();
        while (take("&&") || take("||")) {
            node = new Joined(node, line.substring(at - 2, at), pipeline());
        }
        return node;
    }

    private Node pipeline() {
        Node node = command();
        while (!sees("||") && take("|")) {
            node = new Joined(node, "|", command());
        }
        return node;
    }

    private Node command() {
        if (take("{ ") || take("(")) {
            Node group = list();
            at += sees("}") || sees(")") ? 1 : 0;
            return redirections(group, new ArrayList<>());
        }
        Matcher assignment = take(ASSIGNMENT);
        if (assignment != null) {
            return new Assignment(assignment.group(1), word());
        }
        List<List<Part>> words = new ArrayList<>();
        return redirections(new Command(words), words);
    }

    /** Reads to the end of a command, whose other words go into {@code words}. The first redirection applies first. */
    private Node redirections(Node body, List<List<Part>> words) {
        while (!sees("}") && !atWordEnd()) {
            Matcher redirection = take(REDIRECTION);
            if (redirection == null) {
                words.add(word());
            } else if (redirection.group(2).equals(">")) {
                String from = redirection.group(1);
                String to = redirection.group(3);
                return new Redirected(
                        redirections(body, words),
                        from == null ? 1 : Integer.parseInt(from),
                        to == null ? null : Integer.valueOf(to));
            }
        }
        return body;
    }

    private List<Part> word() {
        List<Part> parts = new ArrayList<>();
        boolean quoted = false;
        while (quoted ? at < line.length() : !atWordEnd()) {
            Matcher variable = take(VARIABLE);
            if (variable != null) {
                parts.add(new Variable(variable.group(1)));
                continue;
            }
            char next = line.charAt(at++);
            if (next == '$' && line.startsWith("(", at)) {
                at++;
                parts.add(new Substitution(list()));
                at++;
            } else if (next == '"') {
                quoted = !quoted;
            } else if (next == '\'' && !quoted) {
                int end = line.indexOf('\'', at);
                parts.add(new Literal(line.substring(at, end)));
                at = end + 1;
            } else {
                boolean escapes = next == '\\' && (!quoted || "$\"\\`".indexOf(line.charAt(at)) >= 0);
                parts.add(new Literal(String.valueOf(escapes ? line.charAt(at++) : next)));
            }
        }
        return parts;
    }

    private boolean atWordEnd() {
        return at >= line.length() || " ;|&)\n".indexOf(line.charAt(at)) >= 0;
    }

    /** Skips spaces first. */
    private boolean sees(String text) {
        while (line.startsWith(" ", at)) {
            at++;
        }
        return line.startsWith(text, at);
    }

    private boolean take(String text) {
        boolean there = sees(text);
        at += there ? text.length() : 0;
        return there;
    }

    private @Nullable Matcher take(Pattern pattern) {
        Matcher found = pattern.matcher(line).region(at, line.length());
        if (!found.lookingAt()) {
            return null;
        }
        at = found.end();
        return found;
    }
}
