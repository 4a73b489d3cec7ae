package dev.binderwatch.status.judge;

import dev.binderwatch.status.UnreadSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
            new Spot("a system service that disappears", Set.of("service_list")));

    private BlindSpots() {}

    /** A line for each such leak. A source that another one stands in for is not mentioned. */
    public static List<String> of(List<UnreadSource> unread) {
        Set<String> missing = unread.stream().map(UnreadSource::source).collect(Collectors.toSet());
        Stream<String> known = SPOTS.stream()
                .filter(spot -> missing.containsAll(spot.sources()))
                .map(spot -> line(
                        spot.leak(),
                        unread.stream()
                                .filter(source -> spot.sources().contains(source.source()))
                                .toList()));
        Stream<String> others = unread.stream()
                .filter(source ->
                        SPOTS.stream().noneMatch(spot -> spot.sources().contains(source.source())))
                .collect(Collectors.groupingBy(UnreadSource::why, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(alike -> line(
                        alike.stream()
                                .map(source -> source.source().replace('_', ' '))
                                .collect(Collectors.joining(", ")),
                        alike));
        return Stream.concat(known, others).toList();
    }

    /** Any one source would do, so the reason and the fix of the first are enough. */
    private static String line(String leak, List<UnreadSource> sources) {
        UnreadSource first = sources.get(0);
        return "Not covered: " + leak + " (" + first.source() + ": "
                + first.why().replaceFirst("\\.$", "") + ")." + (first.fix() == null ? "" : " " + first.fix() + ".");
    }
}
