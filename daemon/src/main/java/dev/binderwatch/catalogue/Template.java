package dev.binderwatch.catalogue;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.CharMatcher;
import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A message as Android words it, with {@code {field}} for what varies and {@code [[...]]} around what may be missing.
 * Case, blanks and line breaks do not matter, because wrapping and retyping change them.
 */
public final class Template {
    private static final CharMatcher FIELD_NAME = CharMatcher.inRange('a', 'z').or(CharMatcher.is('_'));
    private static final String BLANKS = "\\s*+";

    /** What a template can capture or pass over. */
    public enum Field {
        /** A number, or ActivityManager's spelling of a uid, such as {@code u10s1000} or {@code u0a88i3}. */
        UID("(?:u\\d{1,3}(?:[as]\\d{1,5})?(?:a?i-?\\d{1,4})?|\\d{1,9})"),
        /** The uid that holds the proxies. */
        RECEIVER("\\d{1,9}"),
        /** libbinder prints its count signed, with flags in the top bits. */
        COUNT("(?:\\d{1,3}(?:,\\d{3}){1,2}|-?\\d{1,10})"),
        LIMIT("(?:\\d{1,3}(?:,\\d{3}){1,2}|\\d{1,9})"),
        AFTER_GC("(?:\\d{1,3}(?:,\\d{3}){1,2}|\\d{1,9})"),
        /** The process or package that the message blames. */
        APP("[\\w.:-]{1,200}"),
        SERVICE("[\\w.]{1,200}\\s*+/\\s*+[\\w.$]{1,300}"),
        /** A class or component. */
        NAME("[\\w.$/-]{1,300}"),
        /** The process that the message is about, where that is not the one that wrote it. */
        PID("\\d{1,7}"),
        /** The process that the message blames, by its pid. */
        SENDER("\\d{1,7}"),
        /** The Watchdog's list of blocked threads, or else the rest of the line. It keeps its blanks. */
        REASON(
                "(?:(?:,?\\s?Blocked\\sin\\s[^()]{1,300}+\\([^()]{1,80}+\\)(?:\\sfor\\s\\d{1,9}s)?){1,20}|[^\\n\"]{1,300})"),
        /** A number that says nothing. */
        N("-?\\d{1,10}"),
        /** A number from 5 up. */
        MANY("(?:\\d{2,10}|[5-9])"),
        /** A number below 100,000. */
        SMALL("\\d{1,5}"),
        /** A word that says nothing. */
        WORD("[\\w.:]{1,80}"),
        /** A remark, up to the next colon. */
        NOTE("[^:]{0,80}?"),
        /** More of the same message. */
        ANY("[^}]"),
        /** The start or the end of a word. */
        EDGE("\\b"),
        /** Frames of the same stack. Their numbers do not tell where it ends: Play Console gives every frame a 0. */
        FRAMES("(?:(?!tid[:=]|--- ---|backtrace:|\\nThread)[\\s\\S]){0,1200}?");

        private final String regex;

        Field(String regex) {
            this.regex = regex;
        }

        private String group() {
            return name().replace("_", "");
        }

        private boolean captured() {
            return compareTo(N) < 0;
        }
    }

    /** Where a template was found, and its fields without blanks. */
    public record Match(int start, int end, Map<Field, String> fields) {}

    private final Set<Field> fields = EnumSet.noneOf(Field.class);
    private final String keyword;
    private final String squeezedKeyword;
    private final Supplier<Pattern> pattern;

    /** All templates are made at the start of each {@code analyze}, and few are used, so the pattern is made on demand. */
    Template(String text) {
        List<String> parts = split(text);
        String longest = "";
        int depth = 0;
        for (String part : parts) {
            if (part.equals("[[") || part.equals("]]")) {
                depth += part.equals("[[") ? 1 : -1;
            } else if (isField(part)) {
                Field field = fieldOf(part);
                if (field.captured()) {
                    fields.add(field);
                }
            } else if (depth == 0 && part.strip().length() > longest.length()) {
                longest = part.strip();
            }
        }
        checkArgument(!longest.isEmpty(), "no fixed words in '%s'", text);
        keyword = longest;
        squeezedKeyword = squeeze(keyword);
        pattern = Suppliers.memoize(() -> compile(parts));
    }

    /** Into brackets, fields and the fixed words between them. */
    private static List<String> split(String text) {
        List<String> parts = new ArrayList<>();
        int start = 0;
        for (int at = 0; at < text.length(); ) {
            int end = text.startsWith("[[", at) || text.startsWith("]]", at) ? at + 2 : fieldEnd(text, at);
            if (end < 0) {
                at++;
            } else {
                parts.add(text.substring(start, at));
                parts.add(text.substring(at, end));
                start = end;
                at = end;
            }
        }
        parts.add(text.substring(start));
        parts.removeIf(String::isEmpty);
        return parts;
    }

    /** Where the field that starts here ends; -1 if none does. */
    private static int fieldEnd(String text, int start) {
        int end = text.charAt(start) == '{' ? FIELD_NAME.negate().indexIn(text, start + 1) : -1;
        return end > start + 1 && text.charAt(end) == '}' ? end + 1 : -1;
    }

    private static Field fieldOf(String part) {
        return Field.valueOf(part.substring(1, part.length() - 1).toUpperCase(Locale.ROOT));
    }

    private static Pattern compile(List<String> parts) {
        StringBuilder regex = new StringBuilder();
        for (int i = 0; i < parts.size(); i++) {
            String part = parts.get(i);
            if (part.equals("[[") || part.equals("]]")) {
                regex.append(part.equals("[[") ? "(?:" : ")?");
            } else if (isField(part)) {
                boolean delimited = i + 1 < parts.size() && isLiteral(parts.get(i + 1));
                regex.append(field(part, delimited, parts.get(0)));
            } else {
                regex.append(i == 0 ? "" : BLANKS).append(literal(part));
            }
        }
        // "uid 1000" is not the start of "uid 10001".
        return Pattern.compile(regex + "(?!(?<=\\d)\\d)", Pattern.CASE_INSENSITIVE);
    }

    private static boolean isField(String part) {
        return fieldEnd(part, 0) == part.length();
    }

    private static boolean isLiteral(String part) {
        return !part.isBlank() && !isField(part) && !part.equals("[[") && !part.equals("]]");
    }

    private static String literal(String words) {
        return String.join(
                BLANKS,
                squeeze(words)
                        .chars()
                        .mapToObj(c -> (Character.isLetterOrDigit(c) ? "" : "\\") + (char) c)
                        .toList());
    }

    private static String field(String part, boolean delimited, String opening) {
        Field field = fieldOf(part);
        if (field == Field.ANY) {
            // It never runs into the next message of its kind.
            return "(?:(?!" + literal(opening) + ")" + field.regex + "){0,400}?";
        }
        if (field == Field.EDGE) {
            return field.regex;
        }
        if (!field.captured()) {
            return BLANKS + field.regex;
        }
        // Only the words that follow a name can show that a line break or a blank lay inside it.
        String rest = delimited && field == Field.APP ? "(?:(?:\\n|(?<=[.:]) )" + field.regex + "){0,6}?" : "";
        // Where a name was left out, the key that follows it is none.
        String end = field == Field.APP ? "(?![\\w=])" : "";
        String start = field == Field.APP ? "(?=[A-Za-z])" : "";
        return BLANKS + start + "(?<" + field.group() + ">" + field.regex + rest + ")" + end;
    }

    /** The text in lower case and without blanks: the form in which a keyword is looked for. */
    public static String squeeze(String text) {
        StringBuilder squeezed = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > ' ') {
                squeezed.append(Character.toLowerCase(text.charAt(i)));
            }
        }
        return squeezed.toString();
    }

    /** The longest words that every such message has, as Android prints them. */
    public String keyword() {
        return keyword;
    }

    /** Every match in {@code text}, whose {@linkplain #squeeze squeezed} form spares most texts the search. */
    public List<Match> findAll(String text, String squeezed) {
        List<Match> matches = new ArrayList<>();
        if (squeezed.contains(squeezedKeyword)) {
            for (Matcher found = pattern.get().matcher(text); found.find(); ) {
                Map<Field, String> values = new EnumMap<>(Field.class);
                for (Field field : fields) {
                    String value = found.group(field.group());
                    if (value != null) {
                        values.put(
                                field,
                                field == Field.REASON ? value.replaceAll("\\s", " ") : value.replaceAll("[\\s,]", ""));
                    }
                }
                matches.add(new Match(found.start(), found.end(), values));
            }
        }
        return matches;
    }
}
