package dev.binderwatch.transcript;

import com.google.common.base.Splitter;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds what apps wrote into the intents and notifications that Android prints. It can be anything, and so personal. */
public final class AppText {
    private static final int MODE = Pattern.MULTILINE | Pattern.UNIX_LINES;

    /** What follows a part of an intent: its next part, or what stands around an intent. */
    private static final String PART_END =
            "(?= (?:cat|dat|typ|id|x?flg|pkg|cmp|bnds|clip|extras|sel)=| \\(has extras\\)| -> [\\d:]| };| ?}?\\r?$)";

    /** A clip and a Bundle have braces of their own, and so can the text in them. */
    private static final String BRACES_END = "(?=}(?: \\(has extras\\)| extras=| sel=| };| ?}?\\r?$)|\\r?$)";

    /** Constants from an app's code tell its bindings apart, and say nothing of its user. */
    private static final String CONSTANT = "(?:[a-z]\\w*+(?:\\.\\w++){1,30}|[A-Z][A-Z0-9_]*+|\\d{1,7})";

    private static final String NOTIFICATION_END =
            "(?= (?:shortcut|pri|contentView|groupKey|sortKey|actions|vis)=| (?:tick )?defaults=|\\r?$)";

    /**
     * One kind of value, which is the pattern's group.
     *
     * @param after words that must stand before it in its line
     * @param kept the values that need no blanking
     */
    private record Field(String kind, String after, Pattern pattern, Pattern kept) {
        Field(String kind, String after, String regex, String kept) {
            this(kind, after, Pattern.compile(regex, MODE), Pattern.compile(kept));
        }
    }

    private static final List<Field> FIELDS = List.of(
            new Field("text", "clip={", "\\bclip=\\{(.*?)" + BRACES_END, "\\.\\.\\."),
            new Field("text", "extras={", "\\bextras=\\{(.*?)" + BRACES_END, ""),
            new Field("data", "dat=", "\\bdat=(?:[\\w.+-]{1,40}:)?(.*?)" + PART_END, ""),
            new Field("text", "act=", "(?<![^ {=])act=(.*?)" + PART_END, CONSTANT),
            new Field("text", "cat=[", "\\bcat=\\[(.*?)]" + PART_END, CONSTANT + "(?:," + CONSTANT + "){0,20}"),
            new Field("text", "typ=", "\\btyp=(.*?)" + PART_END, "[a-z*.]++/[a-z0-9*.+_-]++"),
            new Field("text", "ntent", "(?<![^ {])id=(.*?)" + PART_END, ""),
            new Field("text", "tempAllowListReason:<", "tempAllowListReason:<(.*?)(?=,reasonCode:|>;|\\r?$)", "|null"),
            new Field(
                    "text",
                    "Notification(",
                    "\\b(?:channel|shortcut|sound|category|groupKey|sortKey)=(.*?)" + NOTIFICATION_END,
                    "null|default"));

    private AppText() {}

    /** The text with each such value replaced. {@code standIn} gets its kind, "data" or "text", and the value. */
    public static String replace(String text, BinaryOperator<String> standIn) {
        StringBuilder result = new StringBuilder(text.length());
        String lineEnd = "";
        for (String line : Splitter.on('\n').split(text)) {
            String blanked = line;
            for (Field field : FIELDS) {
                blanked = replace(blanked, field, standIn);
            }
            result.append(lineEnd).append(blanked);
            lineEnd = "\n";
        }
        return result.toString();
    }

    private static String replace(String line, Field field, BinaryOperator<String> standIn) {
        int from = line.indexOf(field.after());
        if (from < 0) {
            return line;
        }
        StringBuilder result = new StringBuilder();
        int copied = 0;
        Matcher found =
                field.pattern().matcher(line).region(from, line.length()).useTransparentBounds(true);
        while (found.find()) {
            if (!field.kept().matcher(found.group(1)).matches()) {
                result.append(line, copied, found.start(1)).append(standIn.apply(field.kind(), found.group(1)));
                copied = found.end(1);
            }
        }
        return result.append(line, copied, line.length()).toString();
    }
}
