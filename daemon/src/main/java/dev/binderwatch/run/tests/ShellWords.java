package dev.binderwatch.run.tests;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits and unquotes words as a POSIX shell does, on the host or on the device. */
final class ShellWords {
    private static final Pattern WORD = Pattern.compile(
            "(?:'[^']*+'|\"(?:\\\\.|[^\"\\\\])*+\"|\\\\.|[^\\s'\"\\\\;&|<>])++|[;&|<>\\n]++", Pattern.DOTALL);
    private static final Pattern QUOTED =
            Pattern.compile("'([^']*+)'|\"((?:\\\\.|[^\"\\\\])*+)\"|\\\\(.)", Pattern.DOTALL);
    private static final Pattern OPERATOR = Pattern.compile("[;&|<>\\n]+");

    private ShellWords() {}

    /** The words and operators of a command line, each still with its quotes. */
    static List<String> split(String line) {
        return WORD.matcher(line).results().map(MatchResult::group).toList();
    }

    static boolean isOperator(String word) {
        return OPERATOR.matcher(word).matches();
    }

    /** Whether the shell would put a variable's value or a command's output into the word. */
    static boolean expands(String word) {
        String active = QUOTED.matcher(word)
                .replaceAll(part -> part.group(2) == null
                        ? ""
                        : Matcher.quoteReplacement(part.group(2).replaceAll("\\\\.", "")));
        return active.contains("$") || active.contains("`");
    }

    static String unquoted(String word) {
        return QUOTED.matcher(word)
                .replaceAll(part -> Matcher.quoteReplacement(
                        part.group(2) != null
                                ? part.group(2).replaceAll("\\\\([\"\\\\$`])", "$1")
                                : requireNonNullElse(part.group(1), part.group(3))));
    }
}
