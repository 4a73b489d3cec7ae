package dev.binderwatch.heap;

import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.UserError;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import shark.CloseableHeapGraph;
import shark.GcRoot;
import shark.HeapGraph;
import shark.HeapObject;
import shark.HprofHeapGraph;
import shark.HprofRecordTag;

/** Digs out of a heap dump what people otherwise look for in a heap viewer. */
public final class HeapAnalyzer {
    /** Every hprof file starts with this. */
    public static final String MAGIC = "JAVA PROFILE ";

    private static final String SERVICE_RECORD = "com.android.server.am.ServiceRecord";
    private static final String CALLBACK_LIST = "android.os.RemoteCallbackList";
    private static final int MAX_ROWS = 200;

    private final HeapGraph heap;
    private final ReferenceGraph graph;
    private final HeapObjects objects;
    private final List<GcRoot> globals;
    private final int[] globalRoots;
    private final int[] otherRoots;
    private final Reachability paths;

    private HeapAnalyzer(File file, HeapGraph heap) {
        this.heap = heap;
        graph = ReferenceGraph.read(file, heap);
        objects = new HeapObjects(heap, graph);
        globals = heap.getGcRoots().stream()
                .filter(root -> root instanceof GcRoot.JniGlobal)
                .toList();
        globalRoots = numbers(globals.stream());
        otherRoots = numbers(heap.getGcRoots().stream()
                .filter(root -> !(root instanceof GcRoot.JniGlobal) && !(root instanceof GcRoot.Unreachable)));
        List<int[]> groups = new ArrayList<>();
        groups.add(otherRoots);
        // The rarest classes first: a service is rooted once, and the things it holds many times.
        IntStream.of(globalRoots)
                .boxed()
                .collect(Collectors.groupingBy(objects::className, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .sorted(Comparator.comparingInt(List::size))
                .forEach(roots ->
                        groups.add(roots.stream().mapToInt(Integer::intValue).toArray()));
        paths = new Reachability(graph, groups);
    }

    public static HeapSummary analyze(Path file) throws IOException {
        try (CloseableHeapGraph heap =
                HprofHeapGraph.Companion.openHeapGraph(file.toFile(), null, HprofRecordTag.Companion.getRootTags())) {
            return new HeapAnalyzer(file.toFile(), heap).summary();
        } catch (EOFException e) {
            throw new UserError("the heap dump is cut. Take it again, and pull it only after it is complete.", e);
        } catch (RuntimeException e) {
            throw new UserError(
                    "the heap dump is damaged or cut (" + Printable.line(String.valueOf(e.getMessage()))
                            + "). Take it again with `am dumpheap`.",
                    e);
        }
    }

    private int[] numbers(Stream<GcRoot> roots) {
        return roots.mapToInt(root -> graph.numberOf(root.getId()))
                .filter(number -> number >= 0)
                .distinct()
                .toArray();
    }

    private HeapSummary summary() {
        Map<String, Integer> classes = new HashMap<>();
        for (GcRoot root : globals) {
            HeapObject object = heap.findObjectByIdOrNull(root.getId());
            classes.merge(object == null ? "(not in the dump)" : HeapObjects.className(object), 1, Integer::sum);
        }
        int[] proxies = objects.instancesOf("android.os.BinderProxy").toArray();
        int distinct =
                (int) globals.stream().mapToLong(GcRoot::getId).distinct().count();
        String process = process();
        return new HeapSummary(
                process,
                heap.getInstanceCount(),
                globals.size(),
                distinct,
                classes,
                proxies.length,
                new ProxyRetainers(objects, paths).group(proxies),
                orphanedCallbacks(),
                heldOnlyByGlobalRoot(),
                ProcessInfo.SYSTEM_SERVER.equals(process)
                        ? List.of()
                        : new StubContents(objects, graph, process).group(globalRoots));
    }

    private @Nullable String process() {
        if (Stream.of("com.android.server.am.ActivityManagerService", SERVICE_RECORD)
                .anyMatch(name -> objects.instancesOf(name).findAny().isPresent())) {
            return ProcessInfo.SYSTEM_SERVER;
        }
        OptionalInt bound =
                objects.instancesOf("android.app.ActivityThread$AppBindData").findFirst();
        return bound.isPresent() ? HeapObjects.string(objects.get(bound.getAsInt()), "processName") : null;
    }

    /** Registering a callback again replaces its map entry, while the old entry's death registration keeps it rooted. */
    private List<HeapSummary.Orphans> orphanedCallbacks() {
        BitSet listed = new BitSet();
        Deque<Integer> pending =
                objects.instancesOf(CALLBACK_LIST).boxed().collect(Collectors.toCollection(ArrayDeque::new));
        while (!pending.isEmpty()) {
            graph.forEachTarget(pending.pop(), target -> {
                if (!listed.get(target) && objects.isCollection(target)) {
                    listed.set(target);
                    if (!isCallback(target)) {
                        pending.push(target);
                    }
                }
            });
        }
        Map<Long, String> listNames = new HashMap<>();
        return count(IntStream.of(globalRoots).filter(root -> isCallback(root) && !listed.get(root)), callback -> {
            HeapObject entry = objects.get(callback);
            HeapObject list = HeapObjects.follow(entry, "this$0");
            HeapObject target = HeapObjects.follow(entry, "mCallback", "mInterface");
            String interfaceName = target == null ? null : HeapObjects.interfaceOf(HeapObjects.className(target));
            String field =
                    list == null ? CALLBACK_LIST : listNames.computeIfAbsent(list.getObjectId(), this::fieldHolding);
            return interfaceName == null ? field : field + " (" + interfaceName + ")";
        });
    }

    private boolean isCallback(int object) {
        String name = objects.className(object);
        return name.equals(CALLBACK_LIST + "$Callback") || name.equals(CALLBACK_LIST + "$Interface");
    }

    private String fieldHolding(long id) {
        int list = graph.numberOf(id);
        List<Integer> chain = list < 0 ? List.of() : paths.chain(list, 2);
        return chain.size() < 2 || isCallback(chain.get(1)) ? CALLBACK_LIST : objects.reference(chain.get(1), list);
    }

    private List<HeapSummary.Orphans> heldOnlyByGlobalRoot() {
        IntStream alone = paths.heldOnlyByThemselves(otherRoots, globalRoots).stream()
                .filter(root -> objects.isA(root, "android.os.Binder") || objects.isA(root, SERVICE_RECORD));
        return count(
                alone,
                stub -> objects.isA(stub, SERVICE_RECORD)
                        ? HeapObjects.string(objects.get(stub), "shortInstanceName", "shortName")
                        : null);
    }

    private List<HeapSummary.Orphans> count(IntStream members, IntFunction<@Nullable String> detail) {
        Map<HeapSummary.Orphans, Integer> counts = new LinkedHashMap<>();
        members.forEach(member -> counts.merge(
                new HeapSummary.Orphans(objects.className(member), detail.apply(member), 0), 1, Integer::sum));
        return counts.entrySet().stream()
                .map(entry -> new HeapSummary.Orphans(
                        entry.getKey().className(), entry.getKey().detail(), entry.getValue()))
                .sorted(Comparator.comparingInt(orphans -> -orphans.count()))
                .limit(MAX_ROWS)
                .toList();
    }
}
