package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.CrashDumpCopies;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code ps} from toolbox, toybox or busybox, with any columns. Threads are dropped. */
final class PsSection implements Section {
    private static final Set<String> NAME_COLUMNS = Set.of("NAME", "CMD", "COMMAND", "ARGS", "CMDLINE", "COMM");
    private static final Set<String> POLICIES =
            Set.of("fg", "bg", "ta", "un", "er", "rs", "sy", "aa", "as", "rt", "wi");
    private static final Map<String, Integer> USERS =
            Map.of("root", 0, "system", 1000, "radio", 1001, "bluetooth", 1002, "nfc", 1027, "shell", 2000);
    private static final Pattern APP_USER = Pattern.compile("(?:u(\\d{1,4})_a|app_)(\\d{1,4})");

    private final Map<Integer, ProcessInfo> byPid = new HashMap<>();
    private List<String> columns = List.of();
    private final Map<String, Integer> positions = new HashMap<>();
    private int lastPid = -1;
    private String lastSize = "";
    private boolean cut;

    static boolean opens(Line line) {
        if (line.length() > 400 || line.at(0) < 'A' || line.at(0) > 'Z' || line.indexOf("PID ", 0) < 0) {
            return false;
        }
        List<String> words = words(line);
        return words.contains("PID") && NAME_COLUMNS.contains(words.get(words.size() - 1));
    }

    private static List<String> words(Line line) {
        List<String> words = new ArrayList<>();
        for (int index = 0; index < line.length(); ) {
            int end = Math.max(line.wordEnd(index), index + 1);
            words.add(line.text(index, end));
            index = line.skipBlanks(end);
        }
        return words;
    }

    @Override
    public Source source() {
        return Source.PROCESSES;
    }

    @Override
    public boolean accept(Line line) {
        List<String> row = words(line);
        if (columns.isEmpty()) {
            columns = row;
            row.forEach(column -> positions.putIfAbsent(column, row.indexOf(column)));
            return true;
        }
        Integer pid = number(cell(row, "PID"));
        int name = nameIndex(row);
        if (pid == null || name >= row.size()) {
            cut |= pid != null && !line.terminated();
            // Errors about a process that exited while ps ran can stand between the rows.
            return pid != null || line.startsWith("ps: ") || line.startsWith("bad ");
        }
        Integer parent = number(cell(row, "PPID"));
        if (!isThread(row, pid, parent)) {
            lastPid = pid;
            lastSize = cell(row, "VSIZE");
            String user = positions.containsKey("UID") ? cell(row, "UID") : cell(row, "USER");
            byPid.put(pid, new ProcessInfo(pid, parent, uid(user), name(row.subList(name, row.size()))));
        }
        return true;
    }

    /** toolbox lists a thread under its process, with its own id as PID and the same size. */
    private boolean isThread(List<String> row, int pid, @Nullable Integer parent) {
        if (positions.containsKey("TID")) {
            return !Objects.equals(number(cell(row, "TID")), pid);
        }
        return positions.containsKey("PRIO")
                && parent != null
                && parent == lastPid
                && !lastSize.equals("0")
                && lastSize.equals(cell(row, "VSIZE"));
    }

    private int nameIndex(List<String> row) {
        int last = columns.size() - 1;
        int state = position("S");
        boolean toolbox = state < 0 && positions.containsKey("PC");
        if (!toolbox && state < 0) {
            return last;
        }
        // WCHAN and PCY can be blank, and toolbox gives its state column no heading: count from the state letter.
        int index = Math.max(position("PID"), position("PPID")) + 1;
        if (state >= 0 && state < index) {
            return last;
        }
        while (index < row.size()
                && !(row.get(index).length() == 1
                        && Character.isLetter(row.get(index).charAt(0)))) {
            index++;
        }
        index++;
        for (int column = state + 1; !toolbox && column < last; column++) {
            boolean blank = columns.get(column).equals("PCY")
                    && index < row.size()
                    && !POLICIES.contains(row.get(index))
                    && row.get(index).length() != 2;
            index += blank ? 0 : 1;
        }
        return index;
    }

    private String name(List<String> words) {
        String column = columns.get(columns.size() - 1);
        if (column.equals("NAME") || column.equals("COMM") || positions.containsKey("TID")) {
            return String.join(" ", words);
        }
        // A command line. busybox puts the kernel's name first, in braces, where the two differ.
        return words.get(words.size() > 1 && words.get(0).startsWith("{") ? 1 : 0);
    }

    /** Where a column stands; -1 if there is none. */
    private int position(String column) {
        return positions.getOrDefault(column, -1);
    }

    private String cell(List<String> row, String column) {
        int index = position(column);
        return index < 0 || index >= row.size() ? "" : row.get(index);
    }

    private static @Nullable Integer number(String word) {
        if (word.isEmpty() || word.length() > 9) {
            return null;
        }
        for (int i = 0; i < word.length(); i++) {
            if (word.charAt(i) < '0' || word.charAt(i) > '9') {
                return null;
            }
        }
        return Integer.valueOf(word);
    }

    private static @Nullable Integer uid(String user) {
        Integer uid = USERS.containsKey(user) ? USERS.get(user) : number(user);
        if (uid != null) {
            return uid;
        }
        Matcher app = APP_USER.matcher(user);
        if (!app.matches()) {
            return null;
        }
        return (app.group(1) == null ? 0 : Integer.parseInt(app.group(1))) * 100_000
                + 10_000
                + Integer.parseInt(app.group(2));
    }

    @Override
    public @Nullable Snapshot result() {
        return byPid.isEmpty()
                ? null
                : Snapshot.builder()
                        .processes(CrashDumpCopies.removedFrom(new ProcessTable(byPid)))
                        .build();
    }

    @Override
    public @Nullable String cut() {
        return cut ? "it ends inside a row" : null;
    }
}
