package dev.binderwatch.status.judge;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.status.UnreadSource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Says which leaks a run could not have seen for want of a source, and how to get it. */
public final class BlindSpots {
    /** A leak that only these sources can show. */
    private record Spot(String leak, Set<String> sources) {}

    private static final List<Spot> SPOTS = List.of(
            new Spot("any leak of Binder proxies", Set.of("binder_stats", "binder_state", "meminfo", "binder_proxies")),
            new Spot("JNI references that native code leaks", Set.of("jni_counters", "global_refs")),
            new Spot("leaked death recipients", Set.of("meminfo", "jni_counters", "global_refs")),
            new Spot("proxies that pile up in a process that is not watched", Set.of("binder_stats", "binder_state")),
            new Spot("which app sent system_server its proxies", Set.of("binder_proxies", "binder_state")),
            new Spot("leaked service bindings and stuck services", Set.of("services")),
            new Spot("leaked file descriptors", Set.of("descriptors")),
            new Spot("deadlocks and full transaction buffers", Set.of("binder_transactions")),
            new Spot("a system service that disappears", Set.of("service_list")));

    private BlindSpots() {}

    /** A line for the leaks that each fix would bring into view. A source that another one stands in for is not mentioned. */
    public static List<String> of(List<UnreadSource> unread) {
        Set<String> missing = unread.stream().map(UnreadSource::source).collect(Collectors.toSet());
        Map<String, List<String>> leaksByFix = new LinkedHashMap<>();
        Set<String> told = new HashSet<>();
        for (UnreadSource source : unread) {
            String fix = requireNonNullElse(source.fix(), source.source() + ": " + source.why());
            spotsOf(source.source()).stream()
                    .filter(spot -> missing.containsAll(spot.sources()) && told.add(spot.leak()))
                    .forEach(spot -> leaksByFix
                            .computeIfAbsent(fix, unused -> new ArrayList<>())
                            .add(spot.leak()));
        }
        return leaksByFix.entrySet().stream()
                .map(leaks -> "Not covered: " + String.join("; ", leaks.getValue()) + ". " + leaks.getKey() + ".")
                .toList();
    }

    /** A source that is not listed, such as a registry, is named after what it counts. */
    private static List<Spot> spotsOf(String source) {
        List<Spot> listed =
                SPOTS.stream().filter(spot -> spot.sources().contains(source)).toList();
        return listed.isEmpty() ? List.of(new Spot(source.replace('_', ' '), Set.of(source))) : listed;
    }
}
