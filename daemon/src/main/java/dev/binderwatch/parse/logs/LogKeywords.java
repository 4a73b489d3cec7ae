package dev.binderwatch.parse.logs;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.catalogue.Message;
import dev.binderwatch.catalogue.Template;
import dev.binderwatch.parse.lines.Keywords;
import dev.binderwatch.parse.lines.Line;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** The words for which a line of a long log is read. They are gathered on first use, which a short text spares itself. */
final class LogKeywords {
    /** The line may name a pid. */
    static final int NAME = 1;

    /** The line may be a whole message, of a kind that healthy devices log all day. */
    static final int MESSAGE = 2;

    /** The line may be part of a crash, whose other parts stand around it. */
    static final int CRASH = 4;

    private static final Keywords ALL = gather();

    private LogKeywords() {}

    /** The sum of the kinds of word that the line has. */
    static int in(Line line) {
        return ALL.flagsIn(line);
    }

    private static Keywords gather() {
        Map<String, Integer> words = new HashMap<>();
        PidNames.KEYWORDS.forEach(word -> add(words, word, NAME));
        add(words, SamsungWatchdog.KEYWORD, MESSAGE);
        Stream.concat(TableRows.KEYWORDS.stream(), Stream.of(PassageReader.BLOCKED_IN, OpenFiles.HEADING))
                .forEach(word -> add(words, word, CRASH));
        for (Message message : Catalogue.messages()) {
            int kind = message.note() == null || !message.marks().isEmpty() ? CRASH : MESSAGE;
            Stream.concat(message.texts().stream(), message.marks().stream())
                    .map(Template::keyword)
                    // A message may start a sentence or stand inside one: "Too many", "Still too many".
                    .forEach(word -> add(
                            words,
                            word.startsWith("Too ") || word.startsWith("too ") ? word.substring(1) : word,
                            kind));
        }
        return new Keywords(words);
    }

    private static void add(Map<String, Integer> words, String word, int kind) {
        words.merge(word, kind, (one, other) -> one | other);
    }
}
