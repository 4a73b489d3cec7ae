package dev.binderwatch.parse.logs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.catalogue.Message;
import dev.binderwatch.catalogue.Template;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An incident that other parts of the text may still add to. */
final class IncidentDraft {
    private static final int MAX_TEXT = 200_000;
    private static final int MAX_MENTIONS = 1_000;
    private static final int MAX_APPS = 20;

    final Map<String, Integer> classes = new HashMap<>();
    final Map<String, Integer> instances = new HashMap<>();
    final Map<String, Integer> lastEntries = new HashMap<>();
    final Map<Integer, Integer> uids = new HashMap<>();
    final Set<String> apps = new LinkedHashSet<>();
    final @Nullable String time;
    Incident.Type type;

    /** For a table's dump: what its overflow would be, if the text says which table it is. */
    Incident.@Nullable Type table;

    /** For a table's dump: the highest index among its last entries. */
    int topIndex = -1;

    @Nullable
    Message message;

    @Nullable
    Integer pid;

    @Nullable
    String process;

    @Nullable
    Integer uid;

    @Nullable
    String subject;

    @Nullable
    String service;

    @Nullable
    String call;

    @Nullable
    Integer count;

    @Nullable
    Integer afterGc;

    @Nullable
    Integer limit;

    @Nullable
    Integer senderPid;

    @Nullable
    String reason;

    boolean hinted;

    private final NavigableSet<Long> lines = new TreeSet<>();
    private final StringBuilder text = new StringBuilder();

    IncidentDraft(Incident.Type type, Passage.Origin origin) {
        this.type = type;
        time = origin.time();
        lines.add(origin.line());
    }

    static int sum(int one, int other) {
        return (int) Math.min(Integer.MAX_VALUE, (long) one + other);
    }

    void quote(String words) {
        if (text.length() + words.length() < MAX_TEXT) {
            text.append(words).append('\n');
        }
    }

    /** Whether this incident's words include those of {@code other}. */
    boolean says(IncidentDraft other) {
        return Template.squeeze(text.toString()).contains(Template.squeeze(other.text.toString()));
    }

    /** The line of the text that first mentions it. */
    long line() {
        return lines.first();
    }

    /** The lines between {@code other} and the nearest mention of this incident. */
    long distanceTo(IncidentDraft other) {
        long line = other.line();
        return Stream.of(lines.floor(line), lines.ceiling(line))
                .filter(Objects::nonNull)
                .mapToLong(near -> Math.abs(near - line))
                .min()
                .orElseThrow();
    }

    /** Whether nothing says that the two come from different processes. The kernel keeps only the end of a long name. */
    boolean sameWriter(IncidentDraft other) {
        return (pid == null || other.pid == null || pid.equals(other.pid))
                && (process == null
                        || other.process == null
                        || process.endsWith(other.process)
                        || other.process.endsWith(process));
    }

    /** One crash is printed several times: by the runtime, in its abort message, and in the tombstone. */
    boolean repeats(IncidentDraft earlier) {
        return type == earlier.type
                && sameWriter(earlier)
                && Objects.equals(uid, earlier.uid)
                && Objects.equals(senderPid, earlier.senderPid)
                && switch (type) {
                    case TOO_MANY_BINDERS -> uid != null || Objects.equals(subject, earlier.subject) || with(earlier);
                    case GLOBAL_OVERFLOW, WEAK_GLOBAL_OVERFLOW, LOCAL_OVERFLOW, PROXY_MAP_FAILURE -> true;
                    // An issue's title repeats the start of its exception.
                    case CAP_REACHED ->
                        Objects.equals(message, earlier.message)
                                && sameAsFarAsGiven(subject, earlier.subject)
                                && sameAsFarAsGiven(service, earlier.service);
                    // Whatever a process does next fails too, each in its own words.
                    case RAN_OUT ->
                        requireNonNull(message).resource()
                                == requireNonNull(earlier.message).resource();
                    default ->
                        Objects.equals(message, earlier.message)
                                && Objects.equals(subject, earlier.subject)
                                && Objects.equals(service, earlier.service)
                                && sameAsFarAsGiven(reason, earlier.reason);
                };
    }

    private static boolean sameAsFarAsGiven(@Nullable String one, @Nullable String other) {
        return one == null || other == null || one.startsWith(other) || other.startsWith(one);
    }

    private static @Nullable String fuller(@Nullable String own, @Nullable String other) {
        return own == null || (other != null && other.startsWith(own)) ? other : own;
    }

    /** Whether both were logged in the same second, as the kills of one uid's processes are. */
    boolean with(IncidentDraft other) {
        return time != null && other.time != null && second(time).equals(second(other.time));
    }

    private static String second(String time) {
        return time.substring(0, time.lastIndexOf('.'));
    }

    /** Takes from another mention, or from a dump that belongs to it, whatever this one lacks. */
    void complete(IncidentDraft other) {
        pid = pid != null ? pid : other.pid;
        subject = subject == null || type == Incident.Type.CAP_REACHED ? fuller(subject, other.subject) : subject;
        service = fuller(service, other.service);
        call = call != null ? call : other.call;
        reason = fuller(reason, other.reason);
        hinted |= other.hinted;
        boolean larger =
                type == Incident.Type.RAN_OUT && requireNonNullElse(other.count, 0) > requireNonNullElse(count, 0);
        count = count == null || larger ? other.count : count;
        afterGc = afterGc != null ? afterGc : other.afterGc;
        limit = limit != null ? limit : other.limit;
        name(other.process);
        if (other.type == type && other.message != null && (message == null || rank(other.message) < rank(message))) {
            message = other.message;
        }
        if (other.classes.size() > classes.size()) {
            replace(classes, other.classes);
            replace(instances, other.instances);
        }
        if (lastEntries.isEmpty()) {
            lastEntries.putAll(other.lastEntries);
        }
        other.uids.forEach(uids::putIfAbsent);
        other.apps.stream().limit(Math.max(0, MAX_APPS - apps.size())).forEach(apps::add);
        if (other.type == type && lines.size() < MAX_MENTIONS) {
            lines.addAll(other.lines);
        }
        quote(other.text.toString().stripTrailing());
    }

    /** The catalogue lists the fullest wording of an incident first. */
    private static int rank(Message message) {
        return Catalogue.messages().indexOf(message);
    }

    private static void replace(Map<String, Integer> rows, Map<String, Integer> by) {
        rows.clear();
        rows.putAll(by);
    }

    /** Takes a name for the writer, if it has none or only a part of this one. */
    void name(@Nullable String name) {
        if (process == null || (name != null && name.contains(process))) {
            process = name;
        }
    }

    Incident build() {
        return new Incident(
                type,
                time,
                pid,
                process == null ? null : ProcessInfo.canonical(process),
                uid,
                subject,
                count,
                limit,
                classes,
                uids,
                text.toString(),
                new Incident.Details(
                        message == null ? null : message.id(),
                        List.copyOf(apps),
                        service,
                        instances,
                        lastEntries,
                        afterGc,
                        call,
                        senderPid,
                        reason,
                        hinted),
                false);
    }
}
