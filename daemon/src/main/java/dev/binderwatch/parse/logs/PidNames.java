package dev.binderwatch.parse.logs;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.parse.logs.Writers.Writer;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The names that a log gives to pids, wherever in it they stand. Pids are reused, so a name holds from its line on. */
final class PidNames {
    private static final int MAX_NAMES = 200_000;
    private static final String NAME = "(?<name>[A-Za-z][\\w.:@-]{0,200}?)";
    private static final String PID = "(?<pid>\\d{1,7})";

    /** In a long log, a line is searched for names only if it has one of these. */
    static final List<String> KEYWORDS = List.of("Start proc ", "am_proc_start", "PROCESS STARTED", ") has died");

    /** ActivityManager since 5.1 and before it, its event, and Android Studio. */
    private static final List<Pattern> STARTS = List.of(
            Pattern.compile("Start\\sproc\\s" + PID + ":" + NAME + "/"),
            Pattern.compile("Start\\sproc\\s" + NAME + "\\sfor\\s[^=]{1,500}?:\\spid=" + PID),
            Pattern.compile("\\[(?:\\d{1,3},)?" + PID + ",\\d{4,9}," + NAME + ",[a-z][a-z -]{2,40},"),
            Pattern.compile("PROCESS\\sSTARTED\\s\\(" + PID + "\\)\\sfor\\spackage\\s" + NAME + "\\s"));

    private static final List<Pattern> MENTIONS = List.of(
            Pattern.compile("Process\\s" + NAME + "\\s\\(pid\\s" + PID + "\\)\\shas\\sdied"),
            Pattern.compile("Killing\\s" + PID + ":" + NAME + "/"),
            Pattern.compile("ProcessRecord\\{\\w{1,16}\\s" + PID + ":" + NAME + "/"),
            Pattern.compile("ANR\\sin\\s" + NAME + "(?:\\s\\([^)]{1,300}\\))?\\sPID:\\s" + PID),
            Pattern.compile("PROCESS\\sENDED\\s\\(" + PID + "\\)\\sfor\\spackage\\s" + NAME + "\\s"));

    /** Only system_server writes under these tags. */
    private static final Set<String> SERVER_TAGS = Set.of("SystemServer", "am_proc_start", "am_kill", "am_crash");

    private record Naming(String name, boolean starts) {}

    private final Map<Integer, NavigableMap<Long, Naming>> byPid = new HashMap<>();
    private int size;

    void read(Passage passage, String text) {
        boolean startsProcesses = find(STARTS, true, passage, text);
        find(MENTIONS, false, passage, text);
        String tag = requireNonNullElse(passage.prefix.tag(), "");
        if (SERVER_TAGS.contains(tag) || (startsProcesses && tag.equals("ActivityManager"))) {
            learn(
                    new Writer(passage.prefix.pid(), ProcessInfo.SYSTEM_SERVER),
                    passage.originOf(0).line());
        }
    }

    private boolean find(List<Pattern> forms, boolean starts, Passage passage, String text) {
        boolean any = false;
        for (Pattern form : forms) {
            for (Matcher found = form.matcher(text); found.find(); any = true) {
                put(
                        Integer.parseInt(found.group("pid")),
                        passage.originOf(found.start()).line(),
                        new Naming(found.group("name"), starts));
            }
        }
        return any;
    }

    void learn(Writer writer, long line) {
        if (writer.pid() != null && writer.name() != null) {
            put(writer.pid(), line, new Naming(writer.name(), false));
        }
    }

    private void put(int pid, long line, Naming naming) {
        if (size++ < MAX_NAMES) {
            byPid.computeIfAbsent(pid, unused -> new TreeMap<>()).merge(line, naming, PidNames::fuller);
        }
    }

    /** The kernel keeps only a part of a long name. */
    private static Naming fuller(Naming known, Naming told) {
        return known.name().contains(told.name()) ? known : told;
    }

    /** The name that a pid had at a line: from its last start before that line up to its next. */
    @Nullable
    String nameAt(@Nullable Integer pid, long line) {
        NavigableMap<Long, Naming> namings = byPid.get(pid);
        Naming best = null;
        for (Map.Entry<Long, Naming> entry : namings == null ? Set.<Map.Entry<Long, Naming>>of() : namings.entrySet()) {
            Naming naming = entry.getValue();
            if (naming.starts() && entry.getKey() > line) {
                break;
            }
            // After the line, another name can only make the known one fuller.
            if (best == null || naming.starts()) {
                best = naming;
            } else if (entry.getKey() <= line || naming.name().contains(best.name())) {
                best = fuller(best, naming);
            }
        }
        return best == null ? null : ProcessInfo.canonical(best.name());
    }
}
