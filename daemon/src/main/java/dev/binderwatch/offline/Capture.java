package dev.binderwatch.offline;

import dev.binderwatch.parse.Moment;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What some saved files hold about one moment of one device, and about the moments that led up to it.
 *
 * @param whole the snapshot without the dumps that are visibly cut
 * @param takenAt the date of a bugreport's header or of a script's own line, in seconds
 * @param realtime the time since boot in meminfo's header, in seconds
 * @param steps the readings of a trace or a log that lead up to this moment
 * @param earlier the moments before this one, where the files repeat a dump
 */
record Capture(
        String device,
        String source,
        Snapshot snapshot,
        Snapshot whole,
        Set<Source> sources,
        @Nullable Long takenAt,
        @Nullable Double realtime,
        boolean cut,
        Steps steps,
        List<Capture> earlier) {

    static Capture of(String source, Snapshot snapshot, Source... sources) {
        return new Capture(
                Analysis.DEVICE, source, snapshot, snapshot, Set.of(sources), null, null, false, Steps.NONE, List.of());
    }

    /** The moments of one text. */
    static Capture of(String source, List<Moment> moments) {
        List<Capture> captures = new ArrayList<>();
        for (Moment moment : moments) {
            Parsed parsed = moment.parsed();
            Steps logged = Steps.ofLog(moment.logged());
            captures.add(new Capture(
                    Analysis.DEVICE,
                    moments.size() == 1
                            ? source
                            : source + " (dump " + (captures.size() + 1) + " of " + moments.size() + ")",
                    parsed.snapshot(),
                    parsed.whole(),
                    parsed.sources(),
                    parsed.takenAt(),
                    moment.realtimeSeconds() != null ? moment.realtimeSeconds() : logged.endSeconds(),
                    !parsed.cuts().isEmpty(),
                    logged,
                    List.of()));
        }
        return inTurn(captures);
    }

    /** Each counter of a cut trace is still exact, so it does not count as cut. */
    static Capture ofTrace(String source, List<Snapshot> steps) {
        Snapshot last = steps.isEmpty() ? Snapshot.EMPTY : steps.get(steps.size() - 1);
        return new Capture(
                Analysis.DEVICE,
                source,
                last,
                last,
                Set.of(Source.TRACE_COUNTERS),
                null,
                null,
                false,
                Steps.ofTrace(steps),
                List.of());
    }

    /** The last of the captures, with all before it as its earlier moments. */
    private static Capture inTurn(List<Capture> captures) {
        List<Capture> all = captures.stream().flatMap(Capture::eachMoment).toList();
        return all.get(all.size() - 1).after(all.subList(0, all.size() - 1));
    }

    /** Joins captures into one. A file that holds the clock outranks a bugreport's own header, and that a trace's. */
    static Capture join(String source, List<Capture> parts) {
        Snapshot.Builder snapshot = Snapshot.builder();
        Snapshot.Builder whole = Snapshot.builder();
        Set<Source> sources = EnumSet.noneOf(Source.class);
        Long takenAt = null;
        Double realtime = null;
        Steps steps = Steps.NONE;
        for (Capture part : parts.stream()
                .sorted(Comparator.comparing((Capture each) -> each.sources.contains(Source.CLOCK))
                        .thenComparing(each -> !each.sources.contains(Source.TRACE_COUNTERS)))
                .toList()) {
            snapshot.add(part.snapshot);
            whole.add(part.whole);
            sources.addAll(part.sources);
            takenAt = part.sources.contains(Source.CLOCK) ? null : part.takenAt != null ? part.takenAt : takenAt;
            // A log's time since boot is only an estimate.
            realtime = part.realtime != null && (realtime == null || !part.isOnlyLog()) ? part.realtime : realtime;
            steps = steps.or(part.steps);
        }
        return new Capture(
                Analysis.DEVICE,
                source,
                snapshot.build(),
                whole.build(),
                sources,
                takenAt,
                realtime,
                parts.stream().anyMatch(Capture::cut),
                steps,
                joinEarlier(parts));
    }

    /** A script may append each kind of dump to a file of its own. Their moments are paired up from the last. */
    private static List<Capture> joinEarlier(List<Capture> parts) {
        int longest = parts.stream().mapToInt(part -> part.earlier.size()).max().orElse(0);
        Snapshot.Builder context = Snapshot.builder();
        parts.stream().filter(part -> part.earlier.isEmpty()).forEach(part -> context.add(part.context()));
        List<Capture> joined = new ArrayList<>();
        for (int back = longest; back > 0; back--) {
            List<Capture> together = new ArrayList<>();
            for (Capture part : parts) {
                if (part.earlier.size() >= back) {
                    together.add(part.earlier.get(part.earlier.size() - back));
                }
            }
            joined.add(join(together.get(0).source, together).describedBy(context.build()));
        }
        return joined;
    }

    /** One capture for each device among the files. Files that repeat a dump are read in turn. */
    static List<Capture> ofEachDevice(String source, List<Capture> files) {
        List<Capture> captures = new ArrayList<>();
        files.stream()
                .collect(Collectors.groupingBy(Capture::device, LinkedHashMap::new, Collectors.toList()))
                .forEach((device, own) -> {
                    List<List<Capture>> moments = moments(own);
                    boolean oneName = moments.size() == 1 && device.equals(Analysis.DEVICE);
                    captures.add(inTurn(moments.stream()
                                    .map(parts -> join(oneName ? source : parts.get(0).source, parts))
                                    .toList())
                            .onDevice(device));
                });
        return captures;
    }

    /** Starts a new group of files wherever one repeats a reading of the group before, as a second bugreport does. */
    private static List<List<Capture>> moments(List<Capture> files) {
        List<List<Capture>> moments = new ArrayList<>();
        for (Capture file : files) {
            if (moments.isEmpty() || moments.get(moments.size() - 1).stream().anyMatch(file::repeatsReadingOf)) {
                moments.add(new ArrayList<>());
            }
            moments.get(moments.size() - 1).add(file);
        }
        return moments;
    }

    Capture onDevice(String name) {
        return new Capture(
                name,
                source,
                snapshot,
                whole,
                sources,
                takenAt,
                realtime,
                cut,
                steps,
                earlier.stream().map(moment -> moment.onDevice(name)).toList());
    }

    /** For a single moment that was read from inside this archive. */
    Capture inside(String archive) {
        return new Capture(
                device, archive + "!" + source, snapshot, whole, sources, takenAt, realtime, cut, steps, earlier);
    }

    private Capture after(List<Capture> moments) {
        return new Capture(device, source, snapshot, whole, sources, takenAt, realtime, cut, steps, moments);
    }

    /** For a dump that is known to be cut, although its text does not show it. */
    Capture asCut() {
        return new Capture(device, source, snapshot, Snapshot.EMPTY, sources, takenAt, realtime, true, steps, earlier);
    }

    /** What describes the device rather than this moment. */
    Snapshot context() {
        return Snapshot.builder()
                .buildInfo(whole.build())
                .packages(whole.packages())
                .processes(whole.processes())
                .build();
    }

    /** Whether it holds more than the device's description, its clock and its log. */
    boolean hasCounts() {
        Snapshot.Builder rest =
                context().toBuilder().uptimeSeconds(snapshot.uptimeSeconds()).bootId(snapshot.bootId());
        snapshot.incidents().forEach(rest::incident);
        return !rest.build().equals(snapshot);
    }

    /** With more readings of its last moment. */
    Capture with(Snapshot more) {
        return describedBy(more).after(earlier);
    }

    Capture describedBy(Snapshot context) {
        return new Capture(
                device,
                source,
                context.with(snapshot),
                context.with(whole),
                sources,
                takenAt,
                realtime,
                cut,
                steps,
                earlier.stream().map(moment -> moment.describedBy(context)).toList());
    }

    /** Each of its moments by itself, the oldest first. */
    Stream<Capture> eachMoment() {
        return Stream.concat(earlier.stream(), Stream.of(after(List.of())));
    }

    /** The readings of its trace or its log that lead up to this moment, moved onto this moment's clock. */
    List<Capture> earlierSteps() {
        Double uptime = snapshot.uptimeSeconds();
        List<Capture> moments = new ArrayList<>();
        for (Steps.Step step : steps.beforeLast()) {
            double back = step.secondsBeforeLast();
            if (uptime == null || uptime >= back) {
                Snapshot moved = context().toBuilder()
                        .add(step.snapshot())
                        .uptimeSeconds(uptime == null ? null : Double.valueOf(uptime - back))
                        .build();
                Double stepRealtime = uptime != null || realtime == null ? null : Double.valueOf(realtime - back);
                moments.add(new Capture(
                        device,
                        source,
                        moved,
                        moved,
                        Set.of(steps.source()),
                        null,
                        stepRealtime,
                        false,
                        Steps.NONE,
                        List.of()));
            }
        }
        return moments;
    }

    /** Whether it is only a log. That may give a count, but too few of them to show that nothing leaks. */
    boolean isOnlyLog() {
        return sources.equals(Set.of(Source.LOG)) && snapshot.proxies() == null;
    }

    /** Whether both have a reading of the same thing, and so cannot have been taken at the same time. */
    private boolean repeatsReadingOf(Capture other) {
        if (!device.equals(other.device)) {
            return false;
        }
        boolean states =
                Stream.of(snapshot.graph(), other.snapshot.graph()).allMatch(graph -> graph != null && graph.whole());
        boolean heaps = snapshot.heap() != null && other.snapshot.heap() != null;
        // A dump that was saved beside a bugreport stands in for the bugreport's own.
        boolean alike = !Collections.disjoint(sources, other.sources)
                && sources.contains(Source.BUGREPORT) == other.sources.contains(Source.BUGREPORT);
        return states
                || heaps
                || (alike && (sources.contains(Source.BUGREPORT) || Moment.overlap(snapshot, other.snapshot)));
    }
}
