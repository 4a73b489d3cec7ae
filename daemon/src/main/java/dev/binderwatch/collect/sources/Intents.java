package dev.binderwatch.collect.sources;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.binderwatch.transcript.AppText;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Blanks what is personal in the intents and notifications of a text, before that can become evidence. */
public final class Intents {
    /** The parts of an intent or a content URI that can hold personal data, up to the next part that cannot. */
    private static final Pattern LOGGED = Pattern.compile(
            "\\b(act|cat|dat|typ|clip|url)=.*?(?= (?:flg|flags|pkg|cmp)=|\\r?$)",
            Pattern.MULTILINE | Pattern.UNIX_LINES);

    private Intents() {}

    public static byte[] blankInLog(byte[] log) {
        Matcher found = LOGGED.matcher(new String(log, ISO_8859_1));
        return found.find() ? found.replaceAll("$1=...").getBytes(ISO_8859_1) : log;
    }

    static byte[] blankInServices(byte[] dump) {
        return AppText.replace(new String(dump, ISO_8859_1), (kind, value) -> "...")
                .getBytes(ISO_8859_1);
    }
}
