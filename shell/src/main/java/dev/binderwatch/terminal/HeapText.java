package dev.binderwatch.terminal;

import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.text.Units;
import java.util.List;
import java.util.Map;

/** A heap summary as people read it. */
public final class HeapText {
    private static final int ROWS = 10;
    private static final int PATHS = 3;

    private HeapText() {}

    public static void classes(Screen screen, Map<String, Integer> counts) {
        Table table = new Table(">COUNT", "CLASS");
        counts.entrySet().stream()
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .limit(ROWS)
                .forEach(row -> table.row(row.getValue(), row.getKey()));
        table.print(screen, "None.");
    }

    public static void print(Screen screen, HeapSummary heap) {
        screen.heading(Units.count(heap.globalRoots(), "JNI global root") + ", to "
                + Units.count(heap.globalRootObjects(), "object")
                + (heap.process() == null ? "" : " in " + heap.process()));
        classes(screen, heap.globalRootClasses());
        screen.blank();
        if (!heap.stubs().isEmpty()) {
            screen.heading("Binders that other processes keep alive, and the app's classes that they hold");
            heap.stubs().stream()
                    .limit(ROWS)
                    .forEach(group -> screen.wrapped(
                            Screen.Style.PLAIN, "  ", Units.number(group.count()) + " " + group.title()));
            screen.blank();
        }
        screen.heading(Units.count(heap.binderProxies(), "BinderProxy instance") + ", by the field that retains them");
        Table groups = new Table(">PROXIES", "FIELD", ">ENTRIES", "INTERFACE");
        heap.proxyGroups().stream()
                .limit(ROWS)
                .forEach(group ->
                        groups.row(group.proxies(), group.field(), group.collectionSize(), group.interfaceName()));
        groups.print(screen, "None is retained.");
        heap.proxyGroups().stream()
                .limit(PATHS)
                .forEach(group -> screen.wrapped(Screen.Style.DIM, "  ", String.join(" → ", group.path())));
        orphans(
                screen,
                "Callbacks that are rooted but no longer in their RemoteCallbackList",
                "LIST",
                heap.orphanedCallbacks());
        orphans(
                screen,
                "ServiceRecords and stubs held only by a JNI global root",
                "COMPONENT",
                heap.heldOnlyByGlobalRoot());
    }

    private static void orphans(Screen screen, String title, String detail, List<HeapSummary.Orphans> rows) {
        screen.blank();
        screen.heading(title);
        Table table = new Table(">COUNT", "CLASS", detail);
        rows.stream().limit(ROWS).forEach(row -> table.row(row.count(), row.className(), row.detail()));
        table.print(screen, "None.");
    }
}
