package dev.binderwatch.repeat;

import dev.binderwatch.snapshot.HeapSummary;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What an early heap dump of a process lacks that the last one has, the largest gain first.
 *
 * @param fields BinderProxy objects, by the field that keeps them
 * @param orphans callbacks and records that only a JNI global root keeps, by the list they left or their component
 * @param globalRoots JNI global roots, by class
 * @param files the two dumps
 * @param stubs in an app, the Binders that other processes keep alive, by their class and the app's classes that they hold
 */
public record HeapGrowth(
        String process,
        List<Change> fields,
        List<Change> orphans,
        List<Change> globalRoots,
        List<String> files,
        List<Change> stubs) {
    private static final int MAX_CHANGES = 10;

    /** Of a process without stubs of an app. */
    public HeapGrowth(
            String process, List<Change> fields, List<Change> orphans, List<Change> globalRoots, List<String> files) {
        this(process, fields, orphans, globalRoots, files, List.of());
    }

    /** One count in both dumps. */
    public record Change(String name, int before, int after) {
        public int gain() {
            return after - before;
        }
    }

    public static HeapGrowth between(String process, HeapSummary early, HeapSummary last, List<String> files) {
        return new HeapGrowth(
                process,
                changes(early, last, HeapGrowth::byField),
                changes(early, last, HeapGrowth::orphans),
                changes(early, last, HeapSummary::globalRootClasses),
                files,
                changes(early, last, HeapGrowth::stubs));
    }

    private static Map<String, Integer> stubs(HeapSummary heap) {
        return heap.stubs().stream()
                .collect(Collectors.toMap(HeapSummary.Stubs::title, HeapSummary.Stubs::count, Integer::sum));
    }

    /** A list that takes the same proxy again and again grows while its proxies do not. */
    private static Map<String, Integer> byField(HeapSummary heap) {
        return heap.proxyGroups().stream()
                .collect(Collectors.toMap(
                        HeapSummary.ProxyGroup::field,
                        group -> group.proxies() > 1 || group.collectionSize() == null
                                ? group.proxies()
                                : Math.max(group.proxies(), group.collectionSize()),
                        Integer::sum));
    }

    private static Map<String, Integer> orphans(HeapSummary heap) {
        return Stream.concat(heap.orphanedCallbacks().stream(), heap.heldOnlyByGlobalRoot().stream())
                .collect(Collectors.toMap(
                        group -> group.className() + (group.detail() == null ? "" : " of " + group.detail()),
                        HeapSummary.Orphans::count,
                        Integer::sum));
    }

    private static List<Change> changes(
            HeapSummary early, HeapSummary last, Function<HeapSummary, Map<String, Integer>> counts) {
        Map<String, Integer> before = counts.apply(early);
        return counts.apply(last).entrySet().stream()
                .map(after -> new Change(after.getKey(), before.getOrDefault(after.getKey(), 0), after.getValue()))
                .filter(change -> change.gain() > 0)
                .sorted(Comparator.comparingInt(Change::gain).reversed().thenComparing(Change::name))
                .limit(MAX_CHANGES)
                .toList();
    }

    /** The changes that can account for a leak of proxies, or of what holds a JNI global reference. */
    List<Change> explaining(boolean proxies) {
        return proxies
                ? fields
                : Stream.of(orphans, globalRoots).flatMap(List::stream).toList();
    }
}
