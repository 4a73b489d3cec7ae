package dev.binderwatch.parse.logs;

import dev.binderwatch.snapshot.ProcessInfo;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A log line, split into what its prefix says and its message.
 *
 * @param process the writer's name, where the prefix gives it whole
 * @param certain false where the prefix could also be the start of a sentence
 */
public record PrefixedLine(
        @Nullable String time,
        @Nullable Integer pid,
        @Nullable String tag,
        @Nullable String process,
        boolean certain,
        String message) {
    private static final String TIME =
            "(?<time>(?:(?:\\d{4}[-/])?\\d{1,2}[-/]\\d\\d[ T])?\\d\\d: ?\\d\\d: ?\\d\\d\\. ?\\d{3,9}|\\d{1,12}\\.\\d{3,9})"
                    + "(?: ?[+-]\\d{4}| [A-Z]{3,4})?:? +";
    private static final String ANY_TIME = "(?:" + TIME + ")?";
    private static final String UID = "(?:[\\w.]{1,20}:? +)?";
    private static final String PID = "(?<pid>\\d{1,7})";
    private static final String LEVEL = "[VDIWEFA]";
    private static final String LEVEL_WORD = "(?:Verbose|Debug|Info|Warn|Warning|Error|Fatal|Assert)";
    private static final String END = "(?: |$)";

    /** One way to print a prefix. Groups that it lacks are read as null. */
    private record Format(Pattern pattern, Set<String> groups, boolean certain) {
        private static final Pattern GROUP = Pattern.compile("\\?<(\\w+)>");

        Format(String regex, boolean certain) {
            this(
                    Pattern.compile(regex),
                    GROUP.matcher(regex).results().map(group -> group.group(1)).collect(Collectors.toSet()),
                    certain);
        }

        Format(String regex) {
            this(regex, true);
        }

        @Nullable
        String group(Matcher found, String name) {
            return groups.contains(name) ? found.group(name) : null;
        }
    }

    private static final List<Format> FORMATS = List.of(
            // threadtime, also with its time cut off
            new Format(ANY_TIME + UID + PID + " +\\d+ " + LEVEL + " (?<tag>.{0,80}?) *:" + END),
            // time and brief
            new Format(ANY_TIME + LEVEL + " ?/ ?(?<tag>[^(:]{0,80}?) *\\( *(?:\\w{1,20}: *)?" + PID + " ?\\) ?:" + END),
            // Android Studio to 2021
            new Format(ANY_TIME + PID + "-\\d+ ?/ ?(?<process>\\S+) " + LEVEL + " ?/ ?(?<tag>[^:\ufe55]{0,80})[:\ufe55]"
                    + END),
            // Android Studio from 2022
            new Format(ANY_TIME + PID + "-\\d+ +(?<tag>\\S+) +(?:(?<process>\\S+) +)?" + LEVEL + "(?: +|$)"),
            // the same with its pid column hidden
            new Format(TIME + "(?<tag>\\S+) {2,}(?:(?<process>[\\w.:]+) {2,})?" + LEVEL + " {2}"),
            // long
            new Format("\\[ ?" + TIME + UID + PID + ": *\\w+ " + LEVEL + "/(?<tag>.{0,80}?) *\\]$"),
            // Unity's logcat window
            new Format(TIME + PID + " +\\d+ " + LEVEL_WORD + " (?<tag>[^\\s:]{1,80}):?" + END),
            // process and thread
            new Format(LEVEL + "\\( *" + PID + "(?:: *\\w+)?\\) "),
            // tag
            new Format(ANY_TIME + LEVEL + "/(?<tag>[^:(]{1,80}?) *:" + END),
            // threadtime with only its level and tag left
            new Format(ANY_TIME + LEVEL + " {1,2}(?<tag>[\\w.-]{2,80}) *:" + END, false),
            // Visual Studio
            new Format("\\[(?<tag>[A-Za-z.][\\w.:-]{1,79})(?<!:\\d{1,5})\\]" + END, false));

    /** Quote marks, and the marks of a quotation in mail or Markdown. */
    private static final Pattern QUOTING = Pattern.compile("(?:b(?=['\"])|[\"'`\u201c\\s]|>(?!>> ?[\\w/.:]+ ?<))++");

    private static final Pattern TIME_AND_PID = Pattern.compile(TIME + PID);
    private static final Pattern COLOUR = Pattern.compile("\u001b\\[[0-9;]{0,20}m");
    private static final Pattern SOURCE_POSITION = Pattern.compile("[\\w/]{1,200}\\.(?:cc|cpp|h):\\d{1,6}\\] ?");
    private static final Pattern TRAILING_TAG = Pattern.compile(" {2}\\([\\w.]{1,80}\\)$");
    private static final Pattern APP = Pattern.compile("[a-z]\\w*+(?:[.:]\\w++){1,20}");

    /** ART logs under its process's name, which Android may cut to its last 14 or 15 characters. */
    private static final Set<Integer> CUT_TAG_LENGTHS = Set.of(14, 15);

    public static PrefixedLine of(String raw) {
        String text = unquoted(raw).replace('\t', ' ');
        for (Format format : FORMATS) {
            Matcher found = format.pattern().matcher(text);
            if (found.lookingAt()) {
                String pid = format.group(found, "pid");
                String tag = format.group(found, "tag");
                String message = text.substring(found.end());
                return new PrefixedLine(
                        format.group(found, "time"),
                        pid == null ? null : Integer.valueOf(pid),
                        tag,
                        writer(format.group(found, "process"), tag, message),
                        format.certain(),
                        plain(tag == null ? TRAILING_TAG.matcher(message).replaceFirst("") : message));
            }
        }
        return new PrefixedLine(null, null, null, null, false, plain(text));
    }

    /** Without a terminal's colours, and the quote marks before it. */
    static String unquoted(String raw) {
        String text = raw.indexOf('\u001b') < 0 ? raw : COLOUR.matcher(raw).replaceAll("");
        Matcher quoting = QUOTING.matcher(text);
        return quoting.lookingAt() ? text.substring(quoting.end()) : text;
    }

    private static @Nullable String writer(@Nullable String process, @Nullable String tag, String message) {
        if (Stream.of(process, tag).anyMatch(ProcessInfo.SYSTEM_SERVER::equals) || "system_process".equals(process)) {
            return ProcessInfo.SYSTEM_SERVER;
        }
        if (process != null && APP.matcher(process).matches()) {
            return process;
        }
        boolean wholeName = tag != null
                && !CUT_TAG_LENGTHS.contains(tag.length())
                && APP.matcher(tag).matches()
                && SOURCE_POSITION.matcher(message).lookingAt();
        return wholeName ? tag : null;
    }

    /** Drops the {@code runtime.cc:655]} that ART puts before each row, twice when it repeats an abort message. */
    private static String plain(String message) {
        String text = message.strip();
        Matcher position = SOURCE_POSITION.matcher(text);
        int start = 0;
        while (position.region(start, text.length()).lookingAt()) {
            start = position.end();
        }
        return text.substring(start).strip();
    }

    /** Whether the two are one prefix, which a wrap has broken at a blank. */
    static boolean isBrokenPrefix(String head, String rest) {
        return TIME_AND_PID.matcher(head).lookingAt()
                && !of(head).prefixed()
                && of(head + " " + rest).certain();
    }

    boolean prefixed() {
        return pid != null || tag != null;
    }

    /** The crash reporter writes tombstones under its own pid. */
    boolean fromCrashReporter() {
        return tag != null && (tag.equals("DEBUG") || tag.equals("AEE_AED") || tag.startsWith("crash_dump"));
    }

    PrefixedLine withMessage(String text) {
        return new PrefixedLine(time, pid, tag, process, certain, text);
    }
}
