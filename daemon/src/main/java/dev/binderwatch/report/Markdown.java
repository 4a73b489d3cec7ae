package dev.binderwatch.report;

import dev.binderwatch.text.Printable;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Keeps names from devices and users from turning into Markdown, HTML or a mention of somebody. */
final class Markdown {
    /** An underscore inside a word, as in system_server, means nothing. */
    private static final Pattern SPECIAL = Pattern.compile("[\\\\`*\\[\\]<>|~&$#]|(?<!\\p{Alnum})_|_(?!\\p{Alnum})");

    private static final Pattern MENTION = Pattern.compile("(?<!\\p{Alnum})@");
    private static final Pattern BACKTICKS = Pattern.compile("`+");

    private Markdown() {}

    /** For the middle of a line. */
    static String text(String text) {
        String escaped = SPECIAL.matcher(Printable.line(text)).replaceAll("\\\\$0");
        return MENTION.matcher(escaped).replaceAll("@&#8203;");
    }

    static String code(String text) {
        int longest = BACKTICKS
                .matcher(text)
                .results()
                .mapToInt(run -> run.group().length())
                .max()
                .orElse(0);
        String fence = "`".repeat(longest + 1);
        String pad = longest > 0 ? " " : "";
        return fence + pad + Printable.line(text) + pad + fence;
    }

    /** A sentence whose commands stand in backticks. */
    static String prose(String sentence) {
        return Prose.split(sentence).stream()
                .map(piece -> piece.code() ? code(piece.text()) : text(piece.text()))
                .collect(Collectors.joining());
    }
}
