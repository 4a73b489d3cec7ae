package dev.binderwatch.parse.logs;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.snapshot.ProcessInfo;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Which process each part of a passage is about, as the headers of crash reports say. */
final class Writers {
    private static final String NAME = "(?<name>[\\w.:/@-]{1,200}+)";
    private static final String PID = "(?<pid>\\d{1,7})";
    private static final String NO_PID = "(?<pid>\\b\\B)?";

    /** A word after "process:" in a sentence is no name. */
    private static final String PROCESS_NAME =
            "(?=[\\w-]{0,80}+[./]\\w|system(?:_server)?\\b|\\w{1,80}+,\\sPID)" + NAME;

    /** A pattern, and words of which each match has one. Few passages have them, and the patterns are slow to search for. */
    private record Form(List<String> words, Pattern pattern) {
        Form(List<String> words, String regex) {
            this(words, Pattern.compile(regex));
        }

        Matcher in(String text) {
            return pattern.matcher(words.stream().anyMatch(text::contains) ? text : "");
        }
    }

    private static final List<Form> HEADERS = List.of(
            new Form(
                    List.of(">>>"),
                    "(?:pid:\\s?" + PID + "[,\\s][^>]{0,100}+)?(?<!>)>>>\\s?" + NAME + "[^<>]{0,200}+<<<"),
            new Form(List.of("CRASH:"), "\\bCRASH:\\s" + NAME + "\\s\\(pid\\s" + PID), // the monkey's
            new Form(List.of("line:"), "(?m)^[Cc]md ?line:\\s?" + NAME + "$" + NO_PID),
            new Form(
                    List.of("rocess", "line"),
                    "\\b(?:[Pp]rocess(?: ?[Nn]ame)?|[Cc]md ?line)\"?\\s?:\\s?[\"']?" + PROCESS_NAME + "(?:,?\\sPID:\\s?"
                            + PID + ")?"),
            // libc's "Fatal signal" has the main thread's name, which need not be that of the process.
            new Form(
                    List.of("),"), "\\),\\spid\\s" + PID + "\\s\\((?!main\\)|:|[Bb]inder:|app_process)" + NAME + "\\)"),
            new Form(
                    List.of("Exception,", "Error,"),
                    "\\[" + PID + ",\\d{1,3}," + NAME + ",-?\\d{1,10},[\\w.$]{1,200}(?:Exception|Error),"),
            new Form(List.of("FATAL"), "FATAL\\sEXCEPTION\\sIN\\s(?<name>SYSTEM)\\sPROCESS" + NO_PID));

    /** What names the app, which is its process unless a header says otherwise. */
    private static final Form APP = new Form(
            List.of("ackage", "PACKAGE", "App", "Unable"),
            "(?:\\bPACKAGE_NAME\"?\\s?[=:]\\s?\"?|(?:\\bApp\\sID|#\\sApplication|\\b[Pp]ackage(?: ?[Nn]ame)?)\"?\\s?:\\s?[\"']?|\\bUnable\\sto\\s[a-z]{4,7}\\sactivity\\s(?:ComponentInfo)?\\{)"
                    + "(?<name>[A-Za-z]\\w{0,80}+(?:\\.\\w{1,80}+){1,20})");

    /** Frames of code that runs in no other process. Some of com.android.server does, such as Wi-Fi's tethering. */
    private static final Pattern SERVER_FRAME = Pattern.compile(
            "(?:\\bat\\s|(?m:^)(?=[\\w.$]{1,300}+\\s?\\()|services\\.(?:odex|jar)\\s\\()com\\.android\\.server\\.(?:SystemServer|ServiceThread|Watchdog|[A-Z]\\w{1,60}Service|TelephonyRegistry"
                    + "|am|wm|pm|accessibility|alarm|appop|audio|content|display|input|inputmethod|job|location|media"
                    + "|notification|power)[.$]|#\\d\\d\\spc\\s\\S{1,20}\\s/system/lib(?:64)?/libandroid_servers\\.so");

    /** An app's exception quotes the frames of the system service that threw it, under these words. */
    private static final Pattern REMOTE_STACK = Pattern.compile("Remote\\sstack\\strace");

    /** The rule above a tombstone, and above a dropbox entry. */
    private static final Pattern NEXT_REPORT = Pattern.compile("(?:\\*\\*\\* ){8}|={40}");

    /** A process, as far as it is known. */
    record Writer(@Nullable Integer pid, @Nullable String name) {}

    private final Writer ofPrefix;
    private final NavigableMap<Integer, Writer> headers = new TreeMap<>();
    private final NavigableMap<Integer, Writer> apps = new TreeMap<>();
    private final NavigableMap<Integer, Writer> serverFrames = new TreeMap<>();
    private final NavigableMap<Integer, Integer> reports = new TreeMap<>(Map.of(0, 0));

    /** {@code startsText} tells whether the passage starts at the first line of its file. */
    Writers(PrefixedLine prefix, String text, boolean startsText) {
        ofPrefix = new Writer(prefix.fromCrashReporter() ? null : prefix.pid(), prefix.process());
        for (Form header : HEADERS) {
            for (Matcher found = header.in(text); found.find(); ) {
                String pid = found.group("pid");
                String name = found.group("name");
                // Play Console reports every crash as pid 0.
                headers.put(
                        found.start(),
                        new Writer(
                                pid == null || pid.equals("0") ? ofPrefix.pid() : Integer.valueOf(pid),
                                name.equals("SYSTEM") ? ProcessInfo.SYSTEM_SERVER : name));
            }
        }
        APP.in(text).results().forEach(app -> apps.put(app.start(), new Writer(ofPrefix.pid(), app.group(1))));
        NEXT_REPORT.matcher(text).results().forEach(rule -> reports.put(rule.start(), rule.end()));
        // Play Console prints the abort message above the rule, and the header below it.
        Integer firstRule = reports.higherKey(0);
        if (startsText
                && firstRule != null
                && text.startsWith("pid: 0,", text.indexOf('\n', firstRule) + 1)
                && nearest(headers, 0) == null) {
            reports.subMap(firstRule, text.indexOf('\n', firstRule)).clear();
        }
        // The pattern is slow to search for, and few passages have such frames.
        if (text.contains("android.server") || text.contains("android_servers")) {
            findServerFrames(text);
        }
    }

    private void findServerFrames(String text) {
        for (int start : reports.keySet()) {
            int end = reportEnd(start, text.length());
            Matcher frame = SERVER_FRAME.matcher(text).region(start, end);
            if (frame.find()
                    && !REMOTE_STACK.matcher(text).region(start, frame.start()).find()
                    && namesNoOther(frame.start())) {
                serverFrames.put(frame.start(), new Writer(ofPrefix.pid(), ProcessInfo.SYSTEM_SERVER));
            }
        }
    }

    private boolean namesNoOther(int offset) {
        return ofPrefix.name() == null && nearest(headers, offset) == null && nearest(apps, offset) == null;
    }

    /** The writer that the prefix gives. */
    Writer ofPrefix() {
        return ofPrefix;
    }

    /** The writers that headers and frames name, by offset. */
    Map<Integer, Writer> named() {
        Map<Integer, Writer> named = new TreeMap<>(serverFrames);
        named.putAll(headers);
        return named;
    }

    /** Where the report that holds this offset ends, in a text of that length. */
    int reportEnd(int offset, int length) {
        return requireNonNullElse(reports.higherKey(offset), length);
    }

    /** Where the report that holds this offset starts. */
    int reportStart(int offset) {
        Integer rule = reports.floorKey(offset);
        return rule == null ? 0 : rule;
    }

    Writer at(int offset) {
        Writer header = nearest(headers, offset);
        Writer app = header != null || ofPrefix.name() != null ? null : nearest(apps, offset);
        return header != null
                ? header
                : app != null ? app : requireNonNullElse(nearest(serverFrames, offset), ofPrefix);
    }

    /** The last before this offset in its report, or else the first after it. */
    private @Nullable Writer nearest(NavigableMap<Integer, Writer> named, int offset) {
        Map.Entry<Integer, Writer> before = named.floorEntry(offset);
        if (before != null && before.getKey() >= reportStart(offset)) {
            return before.getValue();
        }
        Map.Entry<Integer, Writer> after = named.ceilingEntry(offset);
        return after != null && reportStart(after.getKey()) == reportStart(offset) ? after.getValue() : null;
    }
}
