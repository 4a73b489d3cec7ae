package dev.binderwatch.heap;

import dev.binderwatch.calls.Code;
import dev.binderwatch.snapshot.HeapSummary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import shark.HeapObject;

/** Follows each Binder that another process keeps alive to the first object of the app's own classes. */
final class StubContents {
    private static final int MAX_GROUPS = 50;
    private static final int MAX_DEPTH = 6;
    private static final int MAX_VISITED = 200;
    private static final int MAX_WRAPPED = 2;

    /** Every stub leads to these, and they lead to the whole app. */
    private static final List<String> SHARED = List.of(
            "java.lang.ClassLoader",
            "java.lang.Thread",
            "java.util.concurrent.ThreadPoolExecutor",
            "android.os.Looper",
            "android.os.MessageQueue",
            "android.app.ActivityThread",
            "android.app.LoadedApk",
            "android.app.ContextImpl",
            "android.app.Application");

    private final HeapObjects objects;
    private final ReferenceGraph graph;
    private final List<String> prefixes;
    private final Map<String, Boolean> ofApp = new HashMap<>();

    StubContents(HeapObjects objects, ReferenceGraph graph, @Nullable String process) {
        this.objects = objects;
        this.graph = graph;
        prefixes = process == null ? List.of() : Code.prefixesOf(process);
    }

    List<HeapSummary.Stubs> group(int[] globalRoots) {
        Map<HeapSummary.Stubs, Integer> counts = new HashMap<>();
        IntStream.of(globalRoots)
                .filter(root -> objects.isA(root, "android.os.Binder"))
                .forEach(stub ->
                        counts.merge(new HeapSummary.Stubs(objects.className(stub), holds(stub), 0), 1, Integer::sum));
        return counts.entrySet().stream()
                .map(group -> new HeapSummary.Stubs(
                        group.getKey().className(), group.getKey().holds(), group.getValue()))
                .sorted(Comparator.comparingInt((HeapSummary.Stubs group) -> -group.count())
                        .thenComparing(HeapSummary.Stubs::title))
                .limit(MAX_GROUPS)
                .toList();
    }

    /** An object with one reference only, such as an adapter or a lambda, says little without what it wraps. */
    private List<String> holds(int stub) {
        List<String> classes = new ArrayList<>();
        Optional<Integer> next = firstOfApp(stub);
        while (next.isPresent() && classes.size() <= MAX_WRAPPED) {
            classes.add(objects.className(next.get()));
            List<Integer> targets = targets(next.get());
            next = targets.stream()
                    .filter(target -> targets.size() == 1 && isOfApp(target))
                    .findFirst();
        }
        return classes;
    }

    /**
     * The nearest object in the app's package, or else the nearest that is not Android's or a known library's. A Context
     * or Handler is only where the callback was registered and runs, so it counts only if nothing else does.
     */
    private Optional<Integer> firstOfApp(int stub) {
        List<Integer> found = new ArrayList<>();
        Set<Integer> visited = new HashSet<>(Set.of(stub));
        List<Integer> level = List.of(stub);
        for (int depth = 0; depth < MAX_DEPTH; depth++) {
            List<Integer> next = new ArrayList<>();
            for (int object : level) {
                for (int target : targets(object)) {
                    if (visited.size() < MAX_VISITED && visited.add(target)) {
                        if (isOfApp(target)) {
                            found.add(target);
                        }
                        if (!isInPackage(target) && !isSurrounding(target)) {
                            next.add(target);
                        }
                    }
                }
            }
            level = next;
        }
        return found.stream()
                .min(Comparator.comparing(this::isSurrounding).thenComparing(object -> !isInPackage(object)));
    }

    /** Android's stubs for receivers and connections hold their dispatcher weakly, while LoadedApk keeps it alive. */
    private List<Integer> targets(int object) {
        List<Integer> targets = new ArrayList<>();
        if (objects.isA(object, "java.lang.ref.WeakReference")) {
            HeapObject referent = HeapObjects.follow(objects.get(object), "referent");
            targets.add(referent == null ? -1 : graph.numberOf(referent.getObjectId()));
        } else {
            graph.forEachTarget(object, target -> {
                if (targets.size() < MAX_VISITED) {
                    targets.add(target);
                }
            });
        }
        targets.removeIf(target ->
                target < 0 || objects.isClass(target) || SHARED.stream().anyMatch(type -> objects.isA(target, type)));
        return targets;
    }

    private boolean isOfApp(int object) {
        return ofApp.computeIfAbsent(objects.className(object), name -> Code.mayBeApp(name) && !name.endsWith("[]"));
    }

    private boolean isInPackage(int object) {
        return isOfApp(object) && prefixes.stream().anyMatch(objects.className(object)::startsWith);
    }

    private boolean isSurrounding(int object) {
        return objects.isA(object, "android.content.Context") || objects.isA(object, "android.os.Handler");
    }
}
