package dev.binderwatch.run;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.Verdict;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The time that the sources of one thing, or of one process, have missed. */
final class CoverageTally {
    private final String name;
    private final Cover.Type type;
    private final Map<String, Source> sources = new LinkedHashMap<>();
    private long polls;
    /** Whether {@code --gentle} holds back a source, and no other is read in its place. */
    private boolean heldBack;

    private double heldBackTime;
    private double blindTime;

    private static final class Source {
        final String name;
        Outcome outcome = Outcome.WAITING;
        String why = "it has not been read yet";
        String lastMiss = "";
        boolean everRead;
        boolean missing;
        long missedPolls;
        double missedTime;

        Source(String name) {
            this.name = name;
        }

        boolean offered() {
            return everRead || outcome == Outcome.FAILED;
        }

        boolean withdrawn() {
            return everRead && outcome == Outcome.UNAVAILABLE;
        }
    }

    CoverageTally(String name, Cover.Type type) {
        this.name = name;
        this.type = type;
    }

    void add(List<SourceRead> reads) {
        polls++;
        for (SourceRead read : reads) {
            Source source = sources.computeIfAbsent(read.source(), Source::new);
            if (source.outcome == Outcome.FAILED && read.outcome() == Outcome.WAITING) {
                continue; // A failed source counts as missing until it has been read again.
            }
            source.outcome = read.outcome();
            source.why = requireNonNullElse(read.why(), source.why).replaceFirst("\\.$", "");
            source.everRead |= read.outcome() == Outcome.READ;
        }
        // A source may go, as with root, while another takes over. If none does, the run has lost sight of the thing.
        boolean allGone = sources.values().stream().filter(Source::offered).allMatch(Source::withdrawn);
        for (Source source : sources.values()) {
            source.missing = source.outcome == Outcome.FAILED || (allGone && source.withdrawn());
            if (source.missing) {
                source.missedPolls++;
                source.lastMiss = source.why;
            }
        }
        heldBack = reads.stream().anyMatch(read -> read.outcome() == Outcome.HELD_BACK)
                && reads.stream()
                        .noneMatch(read -> read.cadence() != Cadence.JNI_COUNTERS
                                && (read.outcome() == Outcome.READ || read.outcome() == Outcome.WAITING));
    }

    /** While the JNI trace counters run, which {@code tracing} says, they can raise the suspicion that lifts {@code --gentle}. */
    void pass(double time, boolean tracing) {
        heldBackTime += heldBack ? time : 0;
        blindTime += heldBack && !tracing ? time : 0;
        sources.values().stream().filter(source -> source.missing).forEach(source -> source.missedTime += time);
    }

    /** A trace that has never carried a counter, which {@code silentTrace} says, could have raised no suspicion. */
    Cover cover(double deviceShare, double total, boolean silentTrace) {
        double blind = total > 0 ? (silentTrace ? heldBackTime : blindTime) / total : 0;
        return blind > 1 - Verdict.MIN_COVERAGE
                ? tooGentle(blind > Verdict.MIN_COVERAGE ? 0 : Math.max(0, deviceShare - blind))
                : bySources(deviceShare, total);
    }

    private Cover tooGentle(double share) {
        return Cover.of(
                name,
                type,
                share,
                List.copyOf(sources.keySet()),
                "--gentle reads no count until the JNI trace counters raise a suspicion, and this device gave none. Leave out --gentle, or do without these counts by setting `every: {meminfo: 0, binder_proxies: 0}` in the config");
    }

    private Cover bySources(double deviceShare, double total) {
        List<Source> offered = sources.values().stream().filter(Source::offered).toList();
        if (offered.isEmpty()) {
            return neverRead();
        }
        double worst = deviceShare;
        List<String> causes = new ArrayList<>();
        for (Source source : offered) {
            double share = source.everRead && total > 0 ? Math.max(0, deviceShare - source.missedTime / total) : 0;
            worst = Math.min(worst, share);
            // Where the device itself was away for too long, a source is blamed only if it fell short by itself too.
            boolean byItself = !source.everRead || source.missedPolls > polls * (1 - Verdict.MIN_COVERAGE);
            if (share < Verdict.MIN_COVERAGE && (byItself || deviceShare >= Verdict.MIN_COVERAGE)) {
                causes.add(source.name + " failed (" + source.lastMiss + ")");
            }
        }
        return Cover.of(
                name,
                type,
                worst,
                offered.stream().map(source -> source.name).toList(),
                causes.isEmpty() ? null : String.join(", ", causes));
    }

    /** A process that never ran is most likely misspelt. */
    private Cover neverRead() {
        for (Source source : sources.values()) {
            if (source.outcome == Outcome.NOT_RUNNING) {
                return Cover.of(name, type, 0, List.of(source.name), source.why);
            }
        }
        return Cover.none(
                name,
                type,
                sources.isEmpty()
                        ? "no source was asked for it"
                        : sources.values().stream()
                                .map(source -> source.name + " (" + source.why + ")")
                                .collect(Collectors.joining(", ")));
    }
}
