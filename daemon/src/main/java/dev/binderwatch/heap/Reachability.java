package dev.binderwatch.heap;

import com.carrotsearch.hppc.IntArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Who keeps what alive. */
final class Reachability {
    private static final int ROOT = -1;
    private static final int UNREACHED = -2;

    private final ReferenceGraph graph;
    private final int[] parents;
    private final Map<Integer, Integer> heads = new HashMap<>();

    /**
     * Finds shortest paths, from one group of roots after the other. With the JNI global roots last, a callback is
     * explained by the list that holds it rather than by its own death registration.
     */
    Reachability(ReferenceGraph graph, List<int[]> rootGroups) {
        this.graph = graph;
        this.parents = new int[graph.size()];
        Arrays.fill(parents, UNREACHED);
        IntArrayDeque queue = new IntArrayDeque();
        for (int[] roots : rootGroups) {
            for (int root : roots) {
                reach(root, ROOT, queue);
            }
            while (!queue.isEmpty()) {
                int object = queue.removeFirst();
                graph.forEachTarget(object, target -> reach(target, object, queue));
            }
        }
    }

    private void reach(int object, int parent, IntArrayDeque queue) {
        if (parents[object] == UNREACHED) {
            parents[object] = parent;
            queue.addLast(object);
        }
    }

    boolean reached(int object) {
        return parents[object] != UNREACHED;
    }

    /** The object, what holds it, and so on towards a root, up to {@code limit} steps. */
    List<Integer> chain(int object, int limit) {
        List<Integer> chain = new ArrayList<>();
        for (int step = object; step >= 0 && chain.size() < limit; step = parents[step]) {
            chain.add(step);
        }
        return chain;
    }

    /** The topmost object of the unbroken run of {@code members} that leads to {@code object}. Shared runs are walked once. */
    int headOf(int object, IntPredicate members) {
        List<Integer> walked = new ArrayList<>();
        int head = object;
        while (!heads.containsKey(head) && parents[head] >= 0 && members.test(parents[head])) {
            walked.add(head);
            head = parents[head];
        }
        int found = heads.getOrDefault(head, head);
        walked.forEach(step -> heads.put(step, found));
        return found;
    }

    boolean isRoot(int object) {
        return parents[object] == ROOT;
    }

    /**
     * The global roots that no other root leads to. Each object is marked with up to two of the roots that reach it,
     * which is enough to tell "only itself" from "also another" in linear time.
     */
    BitSet heldOnlyByThemselves(int[] otherRoots, int[] globalRoots) {
        int others = graph.size();
        int[] first = new int[graph.size()];
        Arrays.fill(first, UNREACHED);
        BitSet shared = new BitSet();
        IntArrayDeque queue = new IntArrayDeque();
        BiConsumer<Integer, Integer> seed = (object, origin) -> mark(object, origin, first, shared, queue);
        IntStream.of(globalRoots).forEach(root -> seed.accept(root, root));
        IntStream.of(otherRoots).forEach(root -> seed.accept(root, others));
        while (!queue.isEmpty()) {
            int origin = queue.removeFirst();
            graph.forEachTarget(queue.removeFirst(), target -> mark(target, origin, first, shared, queue));
        }
        BitSet alone = new BitSet();
        IntStream.of(globalRoots).filter(root -> !shared.get(root)).forEach(alone::set);
        return alone;
    }

    private static void mark(int object, int origin, int[] first, BitSet shared, IntArrayDeque queue) {
        if (first[object] == origin || shared.get(object)) {
            return;
        }
        if (first[object] == UNREACHED) {
            first[object] = origin;
        } else {
            shared.set(object);
        }
        queue.addLast(origin);
        queue.addLast(object);
    }
}
