package dev.binderwatch.offline;

import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What some saved files hold about one moment.
 *
 * @param whole the snapshot without the dumps that are visibly cut
 * @param takenAt a bugreport's header time, in seconds
 */
record Capture(
        String source,
        Snapshot snapshot,
        Snapshot whole,
        Set<Source> sources,
        @Nullable Long takenAt,
        boolean cut) {
    private static final Set<Source> ONE_PER_MOMENT =
            EnumSet.of(Source.BUGREPORT, Source.BINDER_STATS, Source.SERVICES, Source.SERVICE_LIST);

    static Capture of(String source, Snapshot snapshot) {
        return new Capture(source, snapshot, snapshot, Set.of(), null, false);
    }

    /** Joins captures into one. A file that holds the clock outranks a bugreport's own header. */
    static Capture join(String source, List<Capture> parts) {
        Snapshot.Builder snapshot = Snapshot.builder();
        Snapshot.Builder whole = Snapshot.builder();
        Set<Source> sources = EnumSet.noneOf(Source.class);
        Long takenAt = null;
        for (Capture part : parts.stream()
                .sorted(Comparator.comparing(each -> each.sources.contains(Source.CLOCK)))
                .toList()) {
            snapshot.add(part.snapshot);
            whole.add(part.whole);
            sources.addAll(part.sources);
            takenAt = part.sources.contains(Source.CLOCK) ? null : part.takenAt != null ? part.takenAt : takenAt;
        }
        return new Capture(
                source,
                snapshot.build(),
                whole.build(),
                sources,
                takenAt,
                parts.stream().anyMatch(Capture::cut));
    }

    /** Whether both tell the same thing about the whole device, and so cannot be of one moment. */
    boolean rivals(Capture other) {
        boolean states =
                Stream.of(snapshot.graph(), other.snapshot.graph()).allMatch(graph -> graph != null && graph.whole());
        boolean sameProcess = snapshot.objects().keySet().stream().anyMatch(other.snapshot.objects()::containsKey)
                && sources.equals(other.sources);
        return states
                || sameProcess
                || ONE_PER_MOMENT.stream()
                        .anyMatch(kind -> sources.contains(kind)
                                && other.sources.contains(kind)
                                && sources.contains(Source.BUGREPORT) == other.sources.contains(Source.BUGREPORT));
    }
}
