package dev.binderwatch.snapshot;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a heap dump shows about Binder objects.
 *
 * @param globalRoots JNI global roots, duplicates included
 * @param globalRootClasses those roots by class, largest first
 */
public record HeapSummary(
        @Nullable String process,
        int instances,
        int globalRoots,
        int globalRootObjects,
        Map<String, Integer> globalRootClasses,
        int binderProxies,
        List<ProxyGroup> proxyGroups,
        List<Orphans> orphanedCallbacks,
        List<Orphans> heldOnlyByGlobalRoot) {

    public HeapSummary {
        globalRootClasses = Frozen.largestFirst(globalRootClasses);
        proxyGroups = List.copyOf(proxyGroups);
        orphanedCallbacks = List.copyOf(orphanedCallbacks);
        heldOnlyByGlobalRoot = List.copyOf(heldOnlyByGlobalRoot);
    }

    /** The same for a dump whose process is known from how it was taken. */
    public HeapSummary of(String name) {
        return new HeapSummary(
                name,
                instances,
                globalRoots,
                globalRootObjects,
                globalRootClasses,
                binderProxies,
                proxyGroups,
                orphanedCallbacks,
                heldOnlyByGlobalRoot);
    }

    /**
     * The BinderProxy instances that one field retains.
     *
     * @param field {@code Class.field}
     * @param path the shortest path from a root to one of them, a step an entry
     * @param collectionSize the size of the collection in that field, if it holds one
     */
    public record ProxyGroup(
            String field,
            int proxies,
            @Nullable String interfaceName,
            List<String> path,
            @Nullable Integer collectionSize) {
        public ProxyGroup {
            path = List.copyOf(path);
        }
    }

    /**
     * Objects of one class that only a JNI global root keeps alive.
     *
     * @param detail what tells them apart: a ServiceRecord's component, or the field and interface of a callback's list
     */
    public record Orphans(String className, @Nullable String detail, int count) {}
}
