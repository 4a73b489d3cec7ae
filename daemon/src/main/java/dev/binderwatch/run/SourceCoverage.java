package dev.binderwatch.run;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.collect.device.WatchList;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.status.UnreadSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Which things that can leak, and which named processes, were read on schedule. Time is in any one unit, such as
 * seconds or polls. Not thread-safe.
 */
public final class SourceCoverage {
    /** The other sources only put names to what these count, so a run can do without them. */
    private enum Thing {
        PROXIES("proxies", Cadence.BINDER_STATS, Cadence.BINDER_STATE, Cadence.MEMINFO, Cadence.BINDER_PROXIES),
        SERVICES("services", Cadence.SERVICES),
        REFERENCES("references", Cadence.MEMINFO, Cadence.GLOBAL_REFS, Cadence.JNI_COUNTERS);

        final String title;

        @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable
        final Set<Cadence> countedBy;

        Thing(String title, Cadence... countedBy) {
            this.title = title;
            this.countedBy = Set.of(countedBy);
        }
    }

    private final Map<Thing, CoverageTally> things = new LinkedHashMap<>();
    private final Map<String, CoverageTally> processes = new LinkedHashMap<>();
    private final Map<String, ComparableReadings> lives = new HashMap<>();
    private final int warmup;
    private List<SourceRead> latest = List.of();
    private boolean counterCame;
    private boolean silentTrace;
    private boolean systemServerRan;
    private boolean systemServerGone;
    private double withoutSystemServer;

    public SourceCoverage(Collection<String> namedProcesses) {
        this(namedProcesses, 0);
    }

    /** After a restart of a named process, {@code warmup} readings of it do not count. */
    public SourceCoverage(Collection<String> namedProcesses, int warmup) {
        this.warmup = warmup;
        EnumSet.allOf(Thing.class)
                .forEach(thing -> things.put(thing, new CoverageTally(thing.title, Cover.Type.THING)));
        namedProcesses.forEach(this::name);
    }

    /** What a run would cover if every poll went as this one did. */
    public static List<Cover> ofRound(List<SourceRead> reads, Collection<String> namedProcesses) {
        SourceCoverage coverage = new SourceCoverage(namedProcesses);
        coverage.add(reads);
        coverage.pass(1);
        return coverage.covers(1, 1);
    }

    /** From now on, the run must also see this process. */
    public void name(String process) {
        processes.computeIfAbsent(process, unused -> new CoverageTally(process, Cover.Type.PROCESS));
        lives.computeIfAbsent(process, unused -> new ComparableReadings(warmup));
    }

    /** The run need no longer see this process. */
    public void unname(String process) {
        processes.remove(process);
        lives.remove(process);
    }

    /** Notes where the sources stand after a poll, and which life of each named process it read. */
    public void add(Sample sample) {
        add(sample.reads());
        counterCame |= !sample.snapshot().counters().isEmpty();
        silentTrace = !counterCame;
        ProcessTable table = sample.snapshot().processes();
        if (table != null) {
            boolean runs = !table.named(ProcessInfo.SYSTEM_SERVER).isEmpty();
            systemServerRan |= runs;
            systemServerGone = systemServerRan && !runs && !sample.booting();
            lives.forEach((name, life) -> life.listed(pids(table, name)));
        }
        lives.forEach((name, life) -> {
            List<Outcome> outcomes = ofProcess(name, sample.reads()).stream()
                    .map(SourceRead::outcome)
                    .toList();
            if (table != null && outcomes.contains(Outcome.READ)) {
                life.read(pids(table, name));
            } else if (outcomes.contains(Outcome.NOT_RUNNING)) {
                life.notRunning();
            }
        });
    }

    private static Set<Integer> pids(ProcessTable table, String name) {
        return WatchList.running(table, name).stream().map(ProcessInfo::pid).collect(Collectors.toSet());
    }

    /** The processes that the run must see, other than system_server. */
    public List<String> named() {
        return processes.keySet().stream()
                .filter(name -> !name.equals(ProcessInfo.SYSTEM_SERVER))
                .toList();
    }

    /** The reads that count a process's Binder objects. */
    private static List<SourceRead> ofProcess(String name, List<SourceRead> reads) {
        return reads.stream()
                .filter(read -> name.equals(read.process()) && Thing.REFERENCES.countedBy.contains(read.cadence()))
                .toList();
    }

    /** Notes where the sources stand after a poll. One that the device did not answer changes nothing. */
    public void add(List<SourceRead> reads) {
        if (reads.isEmpty()) {
            return;
        }
        latest = reads.stream().filter(read -> read.process() == null).toList();
        things.forEach((thing, tally) -> tally.add(latest.stream()
                .filter(read -> thing.countedBy.contains(read.cadence()))
                .toList()));
        processes.forEach((name, tally) -> tally.add(ofProcess(name, reads)));
    }

    /** Notes a poll that was read and then lost. Its sources are owed until they are read again. */
    void lost(List<SourceRead> reads) {
        add(reads.stream()
                .map(read -> read.outcome() != Outcome.READ
                        ? read
                        : new SourceRead(
                                read.source(),
                                read.cadence(),
                                read.process(),
                                Outcome.FAILED,
                                "a bug in binderwatch lost what was read",
                                read.everyRounds()))
                .toList());
    }

    /** Lets time go by in which the device was watched, with the sources standing as last noted. */
    public void pass(double time) {
        boolean tracing = latest.stream()
                .anyMatch(read -> read.cadence() == Cadence.JNI_COUNTERS
                        && (read.outcome() == Outcome.READ || read.outcome() == Outcome.WAITING));
        tallies().forEach(tally -> tally.pass(time, tracing));
        lives.values().forEach(life -> life.pass(time));
        withoutSystemServer += systemServerGone ? time : 0;
    }

    /** Given the share of {@code total} in which the device was watched at all. Empty until it has answered. */
    public List<Cover> covers(double deviceShare, double total) {
        if (latest.isEmpty()) {
            return List.of();
        }
        List<Cover> covers = tallies()
                .map(tally -> tally.cover(deviceShare, total, silentTrace))
                .map(cover -> cover.type() == Cover.Type.PROCESS
                        ? requireNonNull(lives.get(cover.name())).limit(cover, total)
                        : cover)
                .collect(Collectors.toCollection(ArrayList::new));
        if (systemServerGone) {
            covers.removeIf(cover -> cover.name().equals(ProcessInfo.SYSTEM_SERVER));
            covers.add(
                    0,
                    new Cover(
                            ProcessInfo.SYSTEM_SERVER,
                            Cover.Type.PROCESS,
                            Cover.State.UNSEEN,
                            total > 0 ? Math.max(0, deviceShare - withoutSystemServer / total) : 0,
                            List.of(),
                            "it has died, and has not started again. `adb logcat -b crash -d` may say why"));
        }
        return List.copyOf(covers);
    }

    /** The sources that the run now does without, and may. */
    public List<UnreadSource> unread() {
        return unread(List.of());
    }

    /** The same, each with the fix that its health gives. */
    public List<UnreadSource> unread(List<SourceHealth> health) {
        List<UnreadSource> unread = new ArrayList<>();
        for (SourceRead read : latest) {
            boolean needed = things.keySet().stream().anyMatch(thing -> thing.countedBy.contains(read.cadence()));
            if (read.outcome() == Outcome.OFF
                    || read.outcome() == Outcome.HELD_BACK
                    || read.outcome() == Outcome.UNAVAILABLE
                    || (read.outcome() == Outcome.FAILED && !needed)) {
                String fix = health.stream()
                        .filter(source -> source.name().equals(read.source()))
                        .flatMap(source -> Stream.ofNullable(source.fix()))
                        .findFirst()
                        .orElse(null);
                unread.add(new UnreadSource(read.source(), requireNonNullElse(read.why(), "it was not read"), fix));
            }
        }
        return unread;
    }

    private Stream<CoverageTally> tallies() {
        return Stream.concat(things.values().stream(), processes.values().stream());
    }
}
