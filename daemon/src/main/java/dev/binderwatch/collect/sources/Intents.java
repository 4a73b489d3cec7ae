package dev.binderwatch.collect.sources;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Blanks what is personal in the intents of a text, before that can become evidence. */
public final class Intents {
    /** The parts of an intent or a content URI that can hold personal data, up to the next part that cannot. */
    private static final Pattern LOGGED = Pattern.compile(
            "\\b(act|cat|dat|typ|clip|url)=.*?(?= (?:flg|flags|pkg|cmp)=|\\r?$)",
            Pattern.MULTILINE | Pattern.UNIX_LINES);

    /** An intent's URI after its scheme. */
    private static final Pattern DATA = Pattern.compile(
            "(dat=(?:[\\w.+-]{1,40}:)?).*?(?= (?:typ|id|x?flg|pkg|cmp)=| -> \\d| ?}?\\r?$)",
            Pattern.MULTILINE | Pattern.UNIX_LINES);

    private Intents() {}

    public static byte[] blankInLog(byte[] log) {
        return blank(LOGGED, "$1=...", log);
    }

    /** The action stays, since it tells a service's bindings apart. */
    static byte[] blankInServices(byte[] dump) {
        return blank(DATA, "$1...", dump);
    }

    private static byte[] blank(Pattern personal, String replacement, byte[] text) {
        Matcher found = personal.matcher(new String(text, ISO_8859_1));
        return found.find() ? found.replaceAll(replacement).getBytes(ISO_8859_1) : text;
    }
}
