package dev.binderwatch.heap;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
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
        Map<Integer, List<Integer>> reached = new HashMap<>();
        IntStream.of(globalRoots)
                .filter(root -> objects.isA(root, "android.os.Binder"))
                .forEach(stub -> reached.put(stub, appObjectsNear(stub)));
        Multiset<Integer> stubsPerObject = HashMultiset.create();
        reached.values().forEach(stubsPerObject::addAll);
        // A Context or Handler is only where a callback was registered and runs, and so is an executor that stubs
        // share.
        Comparator<Integer> mostTelling = Comparator.comparing(this::isSurrounding)
                .thenComparing(object -> !isInPackage(object))
                .thenComparing(object -> stubsPerObject.count(object) > 1);
        Map<HeapSummary.Stubs, Integer> counts = new HashMap<>();
        reached.forEach((stub, near) -> counts.merge(
                new HeapSummary.Stubs(
                        objects.className(stub), withWrapped(near.stream().min(mostTelling)), 0),
                1,
                Integer::sum));
        return counts.entrySet().stream()
                .map(group -> new HeapSummary.Stubs(
                        group.getKey().className(), group.getKey().holds(), group.getValue()))
                .sorted(Comparator.comparingInt((HeapSummary.Stubs group) -> -group.count())
                        .thenComparing(HeapSummary.Stubs::title))
                .limit(MAX_GROUPS)
                .toList();
    }

    /** An object with one reference only, such as an adapter or a lambda, says little without what it wraps. */
    private List<String> withWrapped(Optional<Integer> first) {
        List<String> classes = new ArrayList<>();
        Optional<Integer> next = first;
        while (next.isPresent() && classes.size() <= MAX_WRAPPED) {
            classes.add(objects.className(next.get()));
            List<Integer> targets = targets(next.get());
            next = targets.stream()
                    .filter(target -> targets.size() == 1 && isOfApp(target))
                    .findFirst();
        }
        return classes;
    }

    /** The objects that are neither Android's nor a known library's, the nearest first. The app's package ends a path. */
    private List<Integer> appObjectsNear(int stub) {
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
        return found;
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
