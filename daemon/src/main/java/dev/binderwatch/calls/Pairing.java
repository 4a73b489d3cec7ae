package dev.binderwatch.calls;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToIntFunction;

/**
 * Shares out a family's undos among the lines that register. A dump has no arguments, so this goes by the code: an undo
 * belongs to the lines of its own class, then to those whose callers share a class with its own, and last to any.
 */
final class Pairing {
    private static final int UNRELATED = Integer.MAX_VALUE;

    private Pairing() {}

    /** The lines of a family that are not Android's own. */
    static List<Site> sites(String process, Family family) {
        Map<List<?>, Site> byLine = new LinkedHashMap<>();
        for (Call call : family.registers()) {
            byLine.computeIfAbsent(call.line(), unused -> new Site(process, family))
                    .stacks
                    .add(call);
        }
        List<Site> sites = List.copyOf(byLine.values());
        share(family.undos(), sites);
        return sites.stream().filter(site -> site.call().author() != null).toList();
    }

    private static void share(List<Call> undos, List<Site> sites) {
        int[] unspent = undos.stream().mapToInt(Call::count).toArray();
        // By distance, then by the lines that an undo is that near to.
        Map<Integer, Map<List<Site>, List<Integer>>> claims = new TreeMap<>();
        for (int i = 0; i < undos.size(); i++) {
            Map<Integer, List<Site>> near = new TreeMap<>();
            for (Site site : sites) {
                near.computeIfAbsent(distance(undos.get(i), site), unused -> new ArrayList<>())
                        .add(site);
            }
            for (Map.Entry<Integer, List<Site>> equallyNear : near.entrySet()) {
                claims.computeIfAbsent(equallyNear.getKey(), unused -> new LinkedHashMap<>())
                        .computeIfAbsent(equallyNear.getValue(), unused -> new ArrayList<>())
                        .add(i);
            }
        }
        claims.forEach((distance, groups) -> groups.forEach((near, indices) -> {
            int spent = undo(near, sum(indices, index -> unspent[index]), distance == 0);
            for (int index : indices) {
                int part = Math.min(spent, unspent[index]);
                unspent[index] -= part;
                spent -= part;
            }
        }));
    }

    /** 0 for the same class. What Android undoes by itself is nearest to what it registers by itself. */
    private static int distance(Call undo, Site site) {
        List<String> undoing = undo.classes();
        int least = UNRELATED;
        for (Call stack : site.stacks) {
            List<String> registering = stack.classes();
            if (undoing.isEmpty() && registering.isEmpty()) {
                return 0;
            }
            for (int depth = 0; depth < registering.size(); depth++) {
                int other = undoing.indexOf(registering.get(depth));
                least = other < 0 ? least : Math.min(least, depth + other);
            }
        }
        return least;
    }

    /** Gives undos to lines that have the same claim to them, and returns how many they needed. */
    private static int undo(List<Site> near, int undos, boolean sameClass) {
        Set<Site> claiming = new LinkedHashSet<>();
        near.stream().filter(site -> site.left() > 0).forEach(site -> claiming.addAll(site.rivals));
        if (undos == 0 || claiming.isEmpty()) {
            return 0;
        }
        List<Site> rivals = List.copyOf(claiming);
        int shared = sum(rivals, site -> site.rivals.get(0) == site ? site.sharedUndos : 0);
        int open = sum(rivals, Site::open);
        int spent = Math.min(undos, open - shared);
        int left = open - shared - spent;
        for (Site site : rivals) {
            // A line cannot have left more than all of them did together.
            int certain = Math.max(0, site.open() - left);
            site.undone += certain;
            site.undoneInClass += sameClass ? certain : 0;
        }
        for (Site site : rivals) {
            site.rivals = left == 0 ? List.of(site) : rivals;
            site.sharedUndos = sum(rivals, Site::open) - left;
        }
        return spent;
    }

    static <T> int sum(Collection<T> items, ToIntFunction<T> count) {
        return Ints.saturatedCast(items.stream().mapToLong(count::applyAsInt).sum());
    }
}
