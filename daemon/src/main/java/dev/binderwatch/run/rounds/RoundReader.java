package dev.binderwatch.run.rounds;

import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.repeat.JavaApps;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Reads a device at the end of a round. Garbage is collected first, in system_server and in the apps involved, since a
 * proxy that is garbage in one process still pins a Binder in the other. {@code dumpsys meminfo} forces the collections.
 */
public final class RoundReader {
    /** A chain of garbage across processes needs a collection for each hop, and a busy phone never comes to rest. */
    private static final int MAX_PASSES = 6;

    /** Each costs at least three collections a round. A device with no more apps than this has them all read. */
    private static final int MAX_APPS = 16;

    /** Marks are counted by name, and a test may give each a new one. */
    private static final int MAX_NAMES = 10_000;

    /** The marks of one name, from 0, at which every app is collected. The eighth is the first to allow a verdict. */
    private static final Set<Integer> SWEPT_MARKS = Set.of(2, 7, 20, 60, 180);

    private final Involvement involvement = new Involvement();
    private final Map<String, Integer> marks = new HashMap<>();
    private boolean mayCollect;

    public static RoundReader forMarks() {
        return new RoundReader();
    }

    /**
     * Reads every source for a daemon's mark. A name that comes for the first time is a plain mark and forces nothing
     * more, and neither does any while the daemon holds meminfo back, as with gentle sampling.
     */
    public Sample read(String name, Sampler sampler, List<String> watched) {
        int earlier = marks.getOrDefault(name, 0);
        Sample sample = earlier > 0 && mayCollect
                ? collectAndRead(sampler, watched, SWEPT_MARKS.contains(earlier))
                : learnFrom(sampler.sample(Attention.NONE, watched, true));
        if (sample.seeing() && (earlier > 0 || marks.size() < MAX_NAMES)) {
            marks.put(name, earlier + 1);
        }
        return sample;
    }

    /**
     * With {@code sweep}, every app is collected and read. That finds a leak from one app into another, which only their
     * own counts show, and frees the Binders that garbage in some other app has pinned.
     */
    Sample collectAndRead(Sampler sampler, List<String> watched, boolean sweep) {
        List<Sample> collections = new ArrayList<>();
        Sample system = sampler.read(Set.of(Cadence.MEMINFO), List.of(ProcessInfo.SYSTEM_SERVER));
        collections.add(system);
        // Where system_server gives no counts, the device has no meminfo to ask the apps with.
        List<String> apps = system.snapshot().objects().isEmpty()
                ? List.of()
                : JavaApps.in(system.snapshot()).stream()
                        .map(JavaApps::seriesName)
                        .distinct()
                        .toList();
        List<String> involved = union(
                watched,
                apps.size() <= MAX_APPS
                        ? apps
                        : involvement.ranked().stream()
                                .filter(apps::contains)
                                .limit(MAX_APPS)
                                .toList());
        List<String> collected = sweep ? union(involved, apps) : involved;
        if (!apps.isEmpty()) {
            collections.addAll(collectUntilSteady(sampler, collected, involved));
        }
        return learnFrom(after(collections, sampler.sample(Attention.NONE, collected, true)));
    }

    /**
     * The meminfo that frees proxies prints a Proxy Binders that still counts some of them, and what they pinned in
     * another process may hold further proxies. So the counts are exact only once a whole pass has freed nothing.
     */
    private static List<Sample> collectUntilSteady(Sampler sampler, List<String> first, List<String> later) {
        List<Sample> passes = new ArrayList<>();
        do {
            passes.add(sampler.read(Set.of(Cadence.MEMINFO), passes.isEmpty() ? first : later));
        } while (passes.size() < 2
                || (passes.size() < MAX_PASSES
                        && anyFell(passes.get(passes.size() - 2), passes.get(passes.size() - 1))));
        return passes;
    }

    private static boolean anyFell(Sample before, Sample after) {
        return after.snapshot().objects().entrySet().stream().anyMatch(now -> {
            ObjectCounts then = before.snapshot().objects().get(now.getKey());
            return then != null
                    && (now.getValue().proxyBinders() < then.proxyBinders()
                            || now.getValue().localBinders() < then.localBinders());
        });
    }

    private Sample learnFrom(Sample sample) {
        involvement.learn(sample.snapshot());
        mayCollect = sample.reads().stream()
                .noneMatch(read -> read.cadence() == Cadence.MEMINFO
                        && (read.outcome() == SourceRead.Outcome.OFF
                                || read.outcome() == SourceRead.Outcome.HELD_BACK));
        return sample;
    }

    private static List<String> union(List<String> one, List<String> other) {
        return Stream.of(one, other).flatMap(Collection::stream).distinct().toList();
    }

    /** The counts of the collections are dropped. What a device tells only once, its build and its crashes, is kept. */
    private static Sample after(List<Sample> collections, Sample last) {
        Snapshot.Builder snapshot = Snapshot.builder();
        List<Dump> dumps = new ArrayList<>(last.dumps());
        double workSeconds = last.workSeconds();
        for (Sample collection : collections) {
            Snapshot told = collection.snapshot();
            snapshot.add(Snapshot.builder()
                    .buildInfo(told.build())
                    .packages(told.packages())
                    .build());
            told.incidents().forEach(snapshot::incident);
            collection.dumps().stream()
                    .filter(dump -> !dump.name().startsWith("meminfo")
                            && dumps.stream().noneMatch(kept -> kept.name().equals(dump.name())))
                    .toList()
                    .forEach(dumps::add);
            workSeconds += collection.workSeconds();
        }
        return new Sample(
                snapshot.add(last.snapshot()).build(),
                dumps,
                last.rejected(),
                last.seeing(),
                workSeconds,
                last.reads(),
                last.booting());
    }
}
