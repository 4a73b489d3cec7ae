package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ServiceRecord;
import dev.binderwatch.snapshot.ServiceRecord.State;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * {@code dumpsys activity services}. Entries are told by their prefix, never by indentation: 2.3 and 14 both print
 * parts of a record's body at the margin.
 */
final class ServicesSection implements Section {
    private static final String RECORD = "ServiceRecord{";
    private static final String CONNECTION = "* ConnectionRecord{";
    private static final Map<String, State> ENTRIES = Map.of(
            "* ",
            State.ACTIVE,
            "* Destroy ",
            State.DESTROYING,
            "* Stopping ",
            State.DESTROYING,
            "* Restarting ",
            State.RESTARTING,
            "* Pending ",
            State.PENDING);

    /** Lists that only repeat active records. */
    private static final List<String> REPEATS = List.of("* Delayed start ", "* Starting bg ");

    private final boolean headed;
    private final UnknownRow unknown = new UnknownRow();
    private final List<ServiceRecord> records = new ArrayList<>();
    private final List<ConnectionRecord> connections = new ArrayList<>();
    private final Map<Integer, String> processNames = new HashMap<>();
    private final Map<String, String> names = new HashMap<>();
    private @Nullable Draft record;
    private @Nullable ConnectionRecord connection;
    private boolean empty;
    private boolean shortForm;
    private boolean perProcess;
    private int connectionsInBodies;
    private boolean entryUnfinished;
    private boolean earlierEntryFinished;
    private boolean lastLineOpen;
    private @Nullable String cut;

    /** A record whose body is still being read. */
    private static final class Draft {
        final State state;
        final String hash;
        final String component;
        final int user;

        @Nullable
        String process;

        @Nullable
        Integer pid;

        int nesting;

        @Nullable
        Long destroying;

        @Nullable
        Long executing;

        Draft(State state, String hash, String component, int user) {
            this.state = state;
            this.hash = hash;
            this.component = component;
            this.user = user;
        }
    }

    ServicesSection(boolean headed) {
        this.headed = headed;
    }

    static boolean opens(Line line) {
        return line.startsWith("* ") && (line.startsWith(CONNECTION) || stateOf(line) != null);
    }

    private static @Nullable State stateOf(Line line) {
        int brace = line.indexOf('{', 0);
        int name = brace + 1 - RECORD.length();
        return line.has(name, RECORD) ? ENTRIES.get(line.text(0, name)) : null;
    }

    @Override
    public Source source() {
        return Source.SERVICES;
    }

    @Override
    public boolean accept(Line line) {
        lastLineOpen = !line.terminated();
        if (line.at(0) == '*') {
            readStarred(line);
        } else if (line.startsWith(RECORD)
                || line.endsWith(" services:")
                || line.startsWith("Active foreground apps")) {
            // A bare record is the frozen text of the last ANR.
            finishEntry();
            empty |= line.is("Active services:");
        } else if (connection != null) {
            readBinding(connection, line);
        } else if (record != null) {
            readBody(record, line);
        } else {
            empty |= line.is("(nothing)") || line.startsWith("No services match");
        }
        return true;
    }

    private void readStarred(Line line) {
        if (line.startsWith("* Client ")) {
            readProcess(line);
            return;
        }
        if (line.startsWith("* IntentBindRecord")) {
            return;
        }
        earlierEntryFinished = !entryUnfinished && (line.startsWith(CONNECTION) ? connection != null : record != null);
        finishEntry();
        State state = stateOf(line);
        if (line.indexOf('}', 0) < 0) {
            entryUnfinished = !line.terminated();
        } else if (state != null) {
            int hash = line.indexOf('{', 0) + 1;
            int next = line.wordEnd(hash) + 1;
            boolean hasUser = isUser(line, next);
            int component = hasUser ? line.wordEnd(next) + 1 : next;
            int end = Math.min(line.wordEnd(component), line.indexOf('}', hash));
            record = new Draft(
                    state, line.text(hash, next - 1), name(line, component, end), hasUser ? line.intAt(next + 1) : 0);
            entryUnfinished = true;
        } else if (line.startsWith(CONNECTION)) {
            startConnection(line);
        } else if ((line.indexOf(RECORD, 0) >= 0 || line.indexOf("ConnectionRecord{", 0) >= 0)
                && REPEATS.stream().noneMatch(line::startsWith)) {
            unknown.note(line);
        }
    }

    private static boolean isUser(Line line, int word) {
        return line.at(word) == 'u' && line.isDigit(word + 1) && line.at(line.skipDigits(word + 1)) == ' ';
    }

    /** The flags between the hash and the component are an open set, so the component is found by its ":@". */
    private void startConnection(Line line) {
        int marker = line.indexOf(":@", 0);
        if (marker < 0) {
            cut = "this line is incomplete: " + line.excerpt();
            return;
        }
        int component = marker;
        while (line.at(component - 1) > ' ') {
            component--;
        }
        int end = Math.min(line.wordEnd(marker), line.indexOf('}', marker));
        int dead = line.indexOf(" DEAD ", 0);
        int user = line.wordEnd(CONNECTION.length()) + 1;
        connection = new ConnectionRecord(
                line.text(CONNECTION.length(), line.wordEnd(CONNECTION.length())),
                name(line, component, marker),
                null,
                line.text(marker + 2, end),
                dead >= 0 && dead < component,
                isUser(line, user) ? line.intAt(user + 1) : 0);
        entryUnfinished = true;
    }

    private void readBinding(ConnectionRecord open, Line line) {
        if (line.startsWith("binding=") && line.endsWith("}")) {
            // It reads COMPONENT:CLIENT, and both can have colons: after an instance's class, and in a process's name.
            int component = line.wordEnd(0) + 1;
            int skipped = line.has(component, open.component())
                    ? component + open.component().length()
                    : line.indexOf('/', 0);
            String client = ProcessInfo.canonical(name(line, line.indexOf(':', skipped) + 1, line.length() - 1));
            connection = new ConnectionRecord(
                    open.hash(), open.component(), client, open.connectionObject(), open.dead(), open.user());
        } else if (line.startsWith("conn=")) {
            entryUnfinished = !line.terminated() && line.indexOf("flags=0x", 0) < 0;
        }
    }

    private void readBody(Draft draft, Line line) {
        if (line.startsWith("processName=")) {
            draft.process = ProcessInfo.canonical(name(line, 12, line.length()));
        } else if (line.startsWith("app=")) {
            draft.pid = readProcess(line);
            if (draft.process == null && draft.pid != null) {
                draft.process = processNames.get(draft.pid);
            }
        } else if (line.startsWith("ConnectionRecord{")) {
            connectionsInBodies += perProcess && draft.state == State.ACTIVE ? 1 : 0;
        } else if (line.endsWith("Connections:")) {
            perProcess = line.at(0) == 'P';
        } else if (line.startsWith("created=")) {
            shortForm = true;
            entryUnfinished = false;
        } else if (line.startsWith("destroy")) {
            draft.destroying = Ages.millisAt(line, line.after("destroyTime=", 0));
            entryUnfinished = !line.terminated() && draft.destroying == null;
        } else if (line.startsWith("execut") || line.startsWith("lastActivity=") || line.startsWith("createTime=")) {
            draft.nesting = line.startsWith("executeNesting=") ? Math.max(0, line.intAt(15)) : draft.nesting;
            int start = draft.state == State.DESTROYING ? line.after("executingStart=", 0) : -1;
            draft.executing = start < 0 ? draft.executing : Ages.millisAt(line, start);
            entryUnfinished = !line.terminated();
        }
    }

    /** Reads {@code ProcessRecord{HASH PID:NAME/UID}} and returns its pid. */
    private @Nullable Integer readProcess(Line line) {
        int hash = line.after("ProcessRecord{", 0);
        int pid = hash < 0 ? -1 : line.intAt(line.wordEnd(hash));
        int slash = line.indexOf('/', hash);
        if (pid <= 0 || slash < 0) {
            return null;
        }
        processNames.put(pid, ProcessInfo.canonical(name(line, line.indexOf(':', hash) + 1, slash)));
        return pid;
    }

    /** Tens of thousands of records share a few names. */
    private String name(Line line, int from, int to) {
        return names.computeIfAbsent(line.text(from, to), text -> text);
    }

    private void finishEntry() {
        if (record != null) {
            // Before Android 6 there is no destroyTime; the unanswered stop is then the oldest call still executing.
            Long age = record.destroying != null ? record.destroying : record.executing;
            records.add(new ServiceRecord(
                    record.state,
                    record.hash,
                    record.component,
                    record.user,
                    record.process,
                    record.pid,
                    record.nesting,
                    record.state == State.DESTROYING ? age : null));
        }
        if (connection != null) {
            connections.add(connection);
        }
        record = null;
        connection = null;
    }

    @Override
    public @Nullable String unknownRow() {
        return unknown.first();
    }

    @Override
    public @Nullable Snapshot result() {
        finishEntry();
        if (records.isEmpty() && connections.isEmpty() && !empty) {
            return null;
        }
        boolean listed = !connections.isEmpty() || (headed && !shortForm && connectionsInBodies == 0);
        return Snapshot.builder()
                .services(new ServiceRecords(records, listed ? connections : null, processNames))
                .build();
    }

    @Override
    public @Nullable String cut() {
        if (cut == null && headed && connections.isEmpty() && connectionsInBodies > 0) {
            return "it ends before its connection bindings";
        }
        return cut;
    }

    @Override
    public @Nullable String likelyCut() {
        // Judged by the entries before it, since what a whole one holds differs by release and vendor.
        if (entryUnfinished && (lastLineOpen || earlierEntryFinished)) {
            return "it ends inside an entry";
        }
        boolean few = headed && connections.size() < connectionsInBodies;
        return few
                ? "it lists " + connections.size() + " of " + Units.count(connectionsInBodies, "connection binding")
                : null;
    }
}
