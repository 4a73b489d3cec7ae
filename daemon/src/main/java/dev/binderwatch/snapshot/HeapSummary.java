package dev.binderwatch.snapshot;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a heap dump shows about Binder objects.
 *
 * @param globalRoots JNI global roots, duplicates included
 * @param globalRootClasses those roots by class, largest first
 * @param stubs in an app, the Binders that other processes keep alive, largest group first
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
        List<Orphans> heldOnlyByGlobalRoot,
        List<Stubs> stubs) {

    public HeapSummary {
        globalRootClasses = Frozen.largestFirst(globalRootClasses);
        proxyGroups = List.copyOf(proxyGroups);
        orphanedCallbacks = List.copyOf(orphanedCallbacks);
        heldOnlyByGlobalRoot = List.copyOf(heldOnlyByGlobalRoot);
        // Releases up to 0.3.0 stored none.
        stubs = List.copyOf(requireNonNullElse(stubs, List.of()));
    }

    /** A summary that says nothing of stubs. */
    public HeapSummary(
            @Nullable String process,
            int instances,
            int globalRoots,
            int globalRootObjects,
            Map<String, Integer> globalRootClasses,
            int binderProxies,
            List<ProxyGroup> proxyGroups,
            List<Orphans> orphanedCallbacks,
            List<Orphans> heldOnlyByGlobalRoot) {
        this(
                process,
                instances,
                globalRoots,
                globalRootObjects,
                globalRootClasses,
                binderProxies,
                proxyGroups,
                orphanedCallbacks,
                heldOnlyByGlobalRoot,
                List.of());
    }

    /** The same for a dump whose process is known from how it was taken. */
    public HeapSummary of(String name) {
        return with(name, stubs);
    }

    /** The same with other names for the classes of its stubs and of what they hold. */
    public HeapSummary withClassNames(UnaryOperator<String> rename) {
        return with(
                process,
                stubs.stream()
                        .map(group -> new Stubs(
                                rename.apply(group.className()),
                                group.holds().stream().map(rename).toList(),
                                group.count()))
                        .toList());
    }

    private HeapSummary with(@Nullable String name, List<Stubs> otherStubs) {
        return new HeapSummary(
                name,
                instances,
                globalRoots,
                globalRootObjects,
                globalRootClasses,
                binderProxies,
                proxyGroups,
                orphanedCallbacks,
                heldOnlyByGlobalRoot,
                otherStubs);
    }

    /**
     * Binders of one class that lead to the same classes of the app.
     *
     * @param holds the first class of the app's own that each leads to, then those that this only wraps; empty if none
     */
    public record Stubs(String className, List<String> holds, int count) {
        /** Of Android's classes, the innermost name of several words, and what follows it. */
        private static final Pattern TELLING_NAME =
                Pattern.compile("android\\..*[.$]((?:[A-Z][a-z]+){2}\\w*(?:\\$.*)?)");

        public Stubs {
            holds = List.copyOf(holds);
        }

        /** Such as {@code LocationListenerTransport, each holding com.demo.MapFragment$3}, to follow a count. */
        public String title() {
            Matcher telling = TELLING_NAME.matcher(className);
            String name = telling.matches() ? telling.group(1) : className;
            return holds.isEmpty() ? name : name + ", each holding " + String.join(", which holds ", holds);
        }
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
