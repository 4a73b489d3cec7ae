package dev.binderwatch.terminal;

import com.google.common.primitives.Ints;
import dev.binderwatch.offline.SnapshotFigures;
import dev.binderwatch.offline.SnapshotFigures.ProcessFigures;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Units;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The figures of saved snapshots as people read them. */
public final class SnapshotText {
    private static final int SHOWN_IN_FULL = 3;
    private static final int ROWS = 8;

    private SnapshotText() {}

    public static void print(Screen screen, List<SnapshotFigures> snapshots) {
        if (snapshots.size() <= SHOWN_IN_FULL) {
            snapshots.forEach(snapshot -> print(screen, snapshot));
            return;
        }
        screen.note("Read " + Units.count(snapshots.size(), "snapshot") + ", starting with "
                + snapshots.get(0).source() + ". This is the last:");
        print(screen, snapshots.get(snapshots.size() - 1));
    }

    private static void print(Screen screen, SnapshotFigures snapshot) {
        screen.heading(snapshot.source()
                + (snapshot.sdk() == null ? "" : ", API " + snapshot.sdk())
                + (snapshot.uptimeSeconds() == null ? "" : ", up " + Units.duration(snapshot.uptimeSeconds())));
        SnapshotFigures.Kernel kernel = snapshot.binder();
        if (kernel != null) {
            screen.line("Binder driver: " + Units.count(kernel.nodes(), "object") + " (nodes) and "
                    + Units.count(kernel.refs(), "reference")
                    + (kernel.deadRefs() == null
                            ? ""
                            : ", " + Units.number(kernel.deadRefs()) + " of them to objects of dead processes"));
        }
        SnapshotFigures.Records records = snapshot.serviceRecords();
        if (records != null) {
            screen.line("Service records: " + Units.number(records.active()) + " active, "
                    + Units.number(records.destroying()) + " destroying, " + Units.number(records.restarting())
                    + " restarting, " + Units.number(records.pending()) + " pending"
                    + (records.connections() == null ? "" : "; " + Units.count(records.connections(), "connection")));
        }
        if (snapshot.registeredServices() != null) {
            screen.line("Services registered with servicemanager: " + Units.number(snapshot.registeredServices()));
        }
        largest(screen, "Proxies by the uid that sent them", snapshot.proxiesByUid());
        largest(screen, "Proxies by interface", snapshot.proxiesByInterface());
        if (snapshot.registries() != null) {
            registries(screen, snapshot.registries());
        }
        processes(
                screen,
                snapshot.processes().stream()
                        .filter(process -> snapshot.descriptors() == null || size(process) > 0)
                        .toList());
        if (snapshot.descriptors() != null) {
            descriptors(screen, snapshot.descriptors());
        }
        if (snapshot.heap() != null) {
            HeapText.print(screen, snapshot.heap());
        }
        if (snapshot.referenceTables() != null) {
            snapshot.referenceTables().forEach(table -> {
                screen.line("JNI " + (table.weak() ? "weak " : "") + "global references"
                        + (table.process() == null && table.pid() == null
                                ? ""
                                : " of " + name(table.process(), table.pid()))
                        + ":");
                HeapText.classes(screen, table.classes());
            });
        }
        screen.blank();
    }

    private static String name(@Nullable String process, @Nullable Integer pid) {
        return process != null ? process : pid != null ? ProcessInfo.unnamed(pid) : ProcessInfo.UNKNOWN;
    }

    private static void descriptors(Screen screen, List<SnapshotFigures.DescriptorFigures> processes) {
        Table table = new Table(">PID", "PROCESS", ">OPEN FILE DESCRIPTORS", "MOST OF THEM");
        processes.stream()
                .sorted(Comparator.comparingInt(SnapshotFigures.DescriptorFigures::open)
                        .reversed())
                .limit(ROWS)
                .forEach(process -> table.row(
                        process.pid() == null ? null : Integer.toString(process.pid()),
                        process.process(),
                        process.open(),
                        process.kinds().isEmpty() ? null : largest(process.kinds(), 3)));
        table.print(screen, "");
        leftOut(screen, processes.size());
    }

    private static void leftOut(Screen screen, int rows) {
        if (rows > ROWS) {
            screen.note("Left out: " + Units.number(rows - ROWS) + " with lower counts. --json lists them all.");
        }
    }

    /** The sum of its Binder and JNI counts. */
    private static long size(ProcessFigures process) {
        return Stream.of(
                        process.binderRefs(),
                        process.binderNodes(),
                        process.localBinders(),
                        process.proxyBinders(),
                        process.deathRecipients(),
                        process.globalRefs(),
                        process.weakGlobalRefs(),
                        process.tracedProxies())
                .filter(Objects::nonNull)
                .mapToLong(Integer::longValue)
                .sum();
    }

    private static void registries(Screen screen, List<SnapshotFigures.RegistryFigures> rows) {
        Map<String, Map<String, Integer>> byRegistry = new TreeMap<>();
        for (SnapshotFigures.RegistryFigures row : rows) {
            String owner = Stream.of(
                            row.process(),
                            row.packageName(),
                            row.pid() == null ? null : "pid " + row.pid(),
                            row.uid() == null ? null : "uid " + row.uid())
                    .flatMap(Stream::ofNullable)
                    .findFirst()
                    .orElse("unnamed");
            byRegistry
                    .computeIfAbsent(row.registry(), unused -> new TreeMap<>())
                    .merge(owner, row.count(), Integer::sum);
        }
        Table table = new Table("REGISTERED WITH SYSTEM_SERVER", ">TOTAL", "MOST BY");
        byRegistry.forEach((registry, counts) -> table.row(
                registry.replace('_', ' '),
                Ints.saturatedCast(
                        counts.values().stream().mapToLong(Integer::longValue).sum()),
                largest(counts, 2)));
        table.print(screen, "");
        screen.blank();
    }

    private static <K> void largest(Screen screen, String title, @Nullable Map<K, Integer> counts) {
        if (counts != null) {
            screen.line(title + ", largest first: " + largest(counts, 4));
        }
    }

    private static <K> String largest(Map<K, Integer> counts, int shown) {
        return counts.entrySet().stream()
                .sorted(Map.Entry.<K, Integer>comparingByValue().reversed())
                .limit(shown)
                .map(row -> (row.getKey().equals("") ? "no name" : row.getKey()) + " (" + Units.number(row.getValue())
                        + ")")
                .collect(Collectors.joining(", "));
    }

    private static void processes(Screen screen, List<ProcessFigures> processes) {
        if (processes.isEmpty()) {
            return;
        }
        Table table = new Table(
                ">PID",
                "PROCESS",
                ">REFS",
                ">DEAD",
                ">NODES",
                ">LOCAL",
                ">PROXIES",
                ">RECIPIENTS",
                ">GLOBALS",
                ">WEAK");

        processes.stream()
                .sorted(Comparator.comparingLong(SnapshotText::size).reversed())
                .limit(ROWS)
                .forEach(process -> table.row(
                        process.pid() == ObjectCounts.NO_PID ? null : Integer.toString(process.pid()),
                        process.name(),
                        process.binderRefs(),
                        process.binderDeadRefs(),
                        process.binderNodes(),
                        process.localBinders(),
                        process.proxyBinders() != null ? process.proxyBinders() : process.tracedProxies(),
                        process.deathRecipients(),
                        process.globalRefs(),
                        process.weakGlobalRefs()));
        table.print(screen, "");
        leftOut(screen, processes.size());
        legend(
                screen,
                processes,
                ProcessFigures::binderRefs,
                "From the Binder driver: REFS that the process holds, DEAD ones among them, and NODES that it serves.");
        legend(
                screen,
                processes,
                ProcessFigures::localBinders,
                "From meminfo: LOCAL Binders that it has sent out, PROXIES that it holds, and its death RECIPIENTS.");
        legend(
                screen,
                processes,
                ProcessFigures::globalRefs,
                "GLOBALS and WEAK are its JNI global and weak global references.");
    }

    /** Explains some columns, if the table has them. */
    private static void legend(
            Screen screen,
            List<ProcessFigures> processes,
            Function<ProcessFigures, @Nullable Integer> column,
            String words) {
        if (processes.stream().anyMatch(process -> column.apply(process) != null)) {
            screen.note(words);
        }
    }
}
