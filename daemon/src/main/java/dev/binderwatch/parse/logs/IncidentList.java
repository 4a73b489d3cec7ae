package dev.binderwatch.parse.logs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.snapshot.Incident;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The incidents of one text: repeats are merged into the first mention, and each dump joins the failure it explains. */
final class IncidentList {
    /** A log can hold any number of warnings; of each type, this many different ones are kept. */
    private static final int MAX_OF_A_TYPE = 200;

    /** Deleted references leave unused slots, so a table can overflow with a little under its 51,200 entries. */
    private static final int FULL_TABLE = 51_100;

    /** A pasted summary holds only its first rows; a class with this many entries came from an overflow. */
    private static final int OVERFLOW_ROW = 10_000;

    /** Listing proxies can take 20 s, in which a busy device logs about this many lines. */
    private static final int HISTOGRAM_REACH = 5_000;

    private static final Set<Incident.Type> DUMPS =
            EnumSet.of(Incident.Type.TABLE_SUMMARY, Incident.Type.PROXY_HISTOGRAM, Incident.Type.PROXY_MAP_GROWTH);
    private static final Set<Incident.Type> OVERFLOWS =
            EnumSet.of(Incident.Type.GLOBAL_OVERFLOW, Incident.Type.WEAK_GLOBAL_OVERFLOW, Incident.Type.LOCAL_OVERFLOW);

    private final Map<Incident.Type, List<IncidentDraft>> byType = new EnumMap<>(Incident.Type.class);
    private final Map<Incident.Type, Deque<IncidentDraft>> dumps = new EnumMap<>(Incident.Type.class);
    private final PidNames names = new PidNames();
    private boolean sawLocalTable;
    private boolean sawAny;

    PidNames names() {
        return names;
    }

    /** Whether the text has any message or row, even one that is no incident. */
    boolean sawAny() {
        return sawAny;
    }

    void add(IncidentDraft draft) {
        sawAny |= draft.message != null || !draft.classes.isEmpty() || !draft.uids.isEmpty() || draft.topIndex >= 0;
        if (!DUMPS.contains(draft.type)) {
            fold(draft);
        } else if (draft.count != null || draft.topIndex >= 0 || !draft.classes.isEmpty() || !draft.uids.isEmpty()) {
            Deque<IncidentDraft> newest = dumps.computeIfAbsent(draft.type, type -> new ArrayDeque<>());
            newest.add(draft);
            if (newest.size() > MAX_OF_A_TYPE) {
                newest.remove();
            }
        }
    }

    private void fold(IncidentDraft draft) {
        List<IncidentDraft> known = of(draft.type);
        for (IncidentDraft earlier : known) {
            if (draft.repeats(earlier)) {
                earlier.complete(draft);
                return;
            }
        }
        if (known.size() < MAX_OF_A_TYPE) {
            known.add(draft);
        }
    }

    private List<IncidentDraft> of(Incident.Type type) {
        return byType.computeIfAbsent(type, unused -> new ArrayList<>());
    }

    private List<IncidentDraft> dumpsOf(Incident.Type type) {
        return new ArrayList<>(dumps.getOrDefault(type, new ArrayDeque<>()));
    }

    /** Call once, when the whole text has been read. */
    List<Incident> finish() {
        List<IncidentDraft> kills = of(Incident.Type.TOO_MANY_BINDERS);
        List.copyOf(kills).stream().filter(kill -> kill.uid == null).forEach(this::placeKillWithoutUid);
        dumpsOf(Incident.Type.TABLE_SUMMARY).forEach(this::placeTable);
        dumpsOf(Incident.Type.PROXY_HISTOGRAM).forEach(this::placeHistogram);
        List<IncidentDraft> sizes = dumpsOf(Incident.Type.PROXY_MAP_GROWTH);
        Collections.reverse(sizes);
        sizes.forEach(
                size -> nearest(size, EnumSet.of(Incident.Type.PROXY_MAP_FAILURE), failure -> failure.count == null)
                        .ifPresent(failure -> failure.complete(size)));
        of(Incident.Type.RAN_OUT).removeIf(IncidentList::isOrdinaryList);
        List<IncidentDraft> unread = of(Incident.Type.UNREADABLE);
        unread.removeIf(this::isExplained);
        return byType.values().stream()
                .flatMap(List::stream)
                .map(draft -> {
                    draft.name(names.nameAt(draft.pid, draft.line()));
                    if (draft.subject == null) {
                        draft.subject = names.nameAt(draft.senderPid, draft.line());
                    }
                    return draft.build();
                })
                .toList();
    }

    private Optional<IncidentDraft> nearest(
            IncidentDraft part, Set<Incident.Type> types, Predicate<IncidentDraft> fits) {
        return types.stream()
                .flatMap(type -> of(type).stream())
                .filter(whole -> whole.sameWriter(part) && fits.test(whole))
                .min(Comparator.comparingLong(whole -> whole.distanceTo(part)));
    }

    /** Any crash report may list open files or a Bundle's keys. Unless it has joined a failure, only a long list is news. */
    private static boolean isOrdinaryList(IncidentDraft draft) {
        String entry = requireNonNull(draft.message).id();
        return entry.equals(BundleRows.ENTRY)
                || (entry.equals(OpenFiles.ENTRY) && requireNonNullElse(draft.count, 0) < OpenFiles.MANY);
    }

    /** The event log repeats a kill with the process's name but not its uid. */
    private void placeKillWithoutUid(IncidentDraft event) {
        Set<Incident.Type> kills = EnumSet.of(Incident.Type.TOO_MANY_BINDERS);
        nearest(event, kills, kill -> kill.uid != null && !Collections.disjoint(kill.apps, event.apps))
                .or(() -> nearest(event, kills, kill -> kill.uid != null && kill.apps.isEmpty() && kill.with(event)))
                .ifPresent(kill -> {
                    kill.complete(event);
                    of(Incident.Type.TOO_MANY_BINDERS).remove(event);
                });
    }

    private void placeTable(IncidentDraft dump) {
        int entries = requireNonNullElse(dump.count, dump.topIndex + 1);
        Optional<IncidentDraft> overflow = nearest(
                dump,
                dump.table == null ? OVERFLOWS : EnumSet.of(dump.table),
                // Debug.dumpReferenceTables prints tables that are far from full.
                crash -> dump.count == null || crash.limit == null || dump.count >= crash.limit / 2);
        if (overflow.isPresent()) {
            overflow.get().complete(dump);
        } else if (dump.table == Incident.Type.LOCAL_OVERFLOW) {
            sawLocalTable = true;
        } else if (entries >= FULL_TABLE
                || (dump.count == null && dump.classes.values().stream().anyMatch(rows -> rows >= OVERFLOW_ROW))) {
            // Pasted without its first line, but such a table is only ever printed on overflow.
            dump.type = requireNonNullElse(dump.table, Incident.Type.GLOBAL_OVERFLOW);
            dump.count = entries >= FULL_TABLE ? Integer.valueOf(entries) : null;
            fold(dump);
        } else if (dump.table != Incident.Type.WEAK_GLOBAL_OVERFLOW && !dump.classes.isEmpty()) {
            fold(dump);
        }
    }

    /** A ProxyMap failure takes its histogram whole. Beside a kill it also stays, as that moment's counts. */
    private void placeHistogram(IncidentDraft histogram) {
        Optional<IncidentDraft> failure = nearest(
                histogram,
                EnumSet.of(Incident.Type.PROXY_MAP_FAILURE, Incident.Type.TOO_MANY_BINDERS),
                whole -> whole.distanceTo(histogram) <= HISTOGRAM_REACH);
        failure.ifPresent(whole -> whole.complete(histogram));
        if (failure.isEmpty() || failure.get().type == Incident.Type.TOO_MANY_BINDERS) {
            fold(histogram);
        }
    }

    /** A message's words need no warning in a text that has that message, or its table, in a form that could be read. */
    private boolean isExplained(IncidentDraft mark) {
        Incident.Type type = requireNonNull(mark.message).type();
        if (OVERFLOWS.contains(type)) {
            return sawLocalTable
                    || OVERFLOWS.stream().anyMatch(overflow -> !of(overflow).isEmpty())
                    || of(Incident.Type.TABLE_SUMMARY).stream().anyMatch(table -> table.count != null);
        }
        if (type == Incident.Type.PROXY_HISTOGRAM) {
            return dumps.containsKey(type)
                    || !of(Incident.Type.PROXY_MAP_FAILURE).isEmpty()
                    || !of(Incident.Type.TOO_MANY_BINDERS).isEmpty();
        }
        // The event log and a page's title often repeat a warning or a cap in part.
        return (type == Incident.Type.EARLY_WARNING || type == Incident.Type.CAP_REACHED)
                ? Stream.concat(of(Incident.Type.EARLY_WARNING).stream(), of(Incident.Type.CAP_REACHED).stream())
                        .anyMatch(read -> read.says(mark))
                : !of(type).isEmpty();
    }
}
