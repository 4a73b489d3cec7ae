package dev.binderwatch.heap;

import dev.binderwatch.snapshot.HeapSummary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Groups BinderProxy instances by the field that retains them. */
final class ProxyRetainers {
    private static final int MAX_GROUPS = 50;
    private static final int MAX_CHAIN = 64;

    /** How many objects of the app's own may stand between a collection and the proxy: a record, and a part of it. */
    private static final int MAX_WRAPPERS = 2;

    private final HeapObjects objects;
    private final Reachability paths;
    private final Map<Long, String> fieldNames = new HashMap<>();

    /** The reference from {@code owner} to {@code held} is the retaining field; they are equal for a bare root. */
    private record Retainer(
            int proxy, int owner, int held, @Nullable String interfaceName) {}

    ProxyRetainers(HeapObjects objects, Reachability paths) {
        this.objects = objects;
        this.paths = paths;
    }

    List<HeapSummary.ProxyGroup> group(int[] proxies) {
        Map<String, List<Retainer>> byField = new TreeMap<>();
        for (int proxy : proxies) {
            if (paths.reached(proxy)) {
                Retainer retainer = retainerOf(proxy);
                byField.computeIfAbsent(fieldOf(retainer), unused -> new ArrayList<>())
                        .add(retainer);
            }
        }
        return byField.entrySet().stream()
                .sorted(Comparator.comparingInt(entry -> -entry.getValue().size()))
                .limit(MAX_GROUPS)
                .map(entry -> describe(entry.getKey(), entry.getValue()))
                .toList();
    }

    /** The field that holds the nearest collection on the path, or else the nearest field. */
    private Retainer retainerOf(int proxy) {
        List<Integer> chain = upToStaticField(paths.chain(proxy, MAX_CHAIN));
        String interfaceName = chain.size() > 1 ? HeapObjects.interfaceOf(objects.className(chain.get(1))) : null;
        int nearest = Math.min(chain.size() - 1, interfaceName == null ? 1 : 2);
        int step = nearest;
        while (step < chain.size() && step < nearest + MAX_WRAPPERS && !objects.isCollection(chain.get(step))) {
            step++;
        }
        int owner = step;
        while (owner < chain.size() && objects.isCollection(chain.get(owner))) {
            owner++;
        }
        if (owner == MAX_CHAIN) {
            // A linked collection, whose entries each hold the next.
            return new Retainer(
                    proxy, paths.headOf(chain.get(MAX_CHAIN - 1), objects::isCollection), -1, interfaceName);
        }
        owner = owner > step && owner < chain.size() ? owner : nearest;
        return new Retainer(proxy, chain.get(owner), chain.get(Math.max(0, owner - 1)), interfaceName);
    }

    /** A static field is the end of the search. What holds its class, such as the loader's table, holds every class. */
    private List<Integer> upToStaticField(List<Integer> chain) {
        int end = IntStream.range(0, chain.size())
                .filter(step -> objects.isClass(chain.get(step)))
                .findFirst()
                .orElse(chain.size() - 1);
        return chain.subList(0, end + 1);
    }

    private int[] edge(Retainer retainer) {
        if (retainer.held() >= 0) {
            return new int[] {retainer.owner(), retainer.held()};
        }
        List<Integer> above = paths.chain(retainer.owner(), 2);
        return new int[] {above.get(above.size() - 1), retainer.owner()};
    }

    private String fieldOf(Retainer retainer) {
        int[] edge = edge(retainer);
        return edge[0] == edge[1]
                ? "(a GC root)"
                : fieldNames.computeIfAbsent(
                        (long) edge[0] << 32 | edge[1], unused -> objects.reference(edge[0], edge[1]));
    }

    private HeapSummary.ProxyGroup describe(String field, List<Retainer> members) {
        List<Integer> holders = members.stream().map(member -> edge(member)[1]).toList();
        int held = commonest(holders).orElseThrow();
        Retainer sample = members.stream()
                .filter(member -> edge(member)[1] == held)
                .min(Comparator.comparingInt(
                        member -> paths.chain(member.proxy(), MAX_CHAIN).size()))
                .orElseThrow();
        List<Integer> chain = paths.chain(sample.proxy(), MAX_CHAIN);
        List<String> path = new ArrayList<>();
        path.add(paths.isRoot(chain.get(chain.size() - 1)) ? "GC root" : "...");
        for (int i = chain.size() - 1; i > 0; i--) {
            path.add(objects.reference(chain.get(i), chain.get(i - 1)));
        }
        path.add(objects.className(sample.proxy()));
        List<String> interfaces = members.stream()
                .flatMap(member -> Stream.ofNullable(member.interfaceName()))
                .toList();
        String interfaceName = commonest(interfaces).orElse(null);
        return new HeapSummary.ProxyGroup(
                field,
                members.size(),
                interfaceName,
                path,
                objects.isCollection(held) ? HeapObjects.sizeOf(objects.get(held)) : null);
    }

    private static <T extends Comparable<T>> Optional<T> commonest(List<T> values) {
        Map<T, Long> counts =
                values.stream().collect(Collectors.groupingBy(value -> value, TreeMap::new, Collectors.counting()));
        return counts.entrySet().stream().max(Map.Entry.comparingByValue()).map(Map.Entry::getKey);
    }
}
