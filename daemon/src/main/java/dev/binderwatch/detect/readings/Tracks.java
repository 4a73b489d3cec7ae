package dev.binderwatch.detect.readings;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.counter.Counter.Tracking;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.WatchedProcess;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The series of one device that are large enough to follow. Their number is bounded. */
public final class Tracks {
    private static final int SMALL = 24;
    private static final int MAX_TRACKS = 800;
    private static final double FORGET_AFTER_SECONDS = 6 * Parameters.HOUR;
    private static final double FORGET_UNREAD_SECONDS = 7 * Parameters.DAY;

    /** The apps in a trace of a real phone hold up to 1,120 references, most of them from their first minutes. */
    private static final int START_UP_REFERENCES = 2_000;

    private static final double START_UP_SECONDS = 600;

    private final List<Track> all = new ArrayList<>();
    private final Map<Metric, Double> readAt = new EnumMap<>(Metric.class);

    private final Map<SeriesKey, Track> byKey = new HashMap<>();

    /** Each metric's last values below {@link #SMALL}, so that a new track starts with where it came from. */
    private final Map<Metric, Map<SeriesKey, Integer>> small = new EnumMap<>(Metric.class);

    /** The last reading of each per-process series that has no track, kept only to tell history when its process dies. */
    private final Map<SeriesKey, Track> aside = new HashMap<>();

    private Set<SeriesKey> ended = new HashSet<>();

    final UnfinishedRises unfinished = new UnfinishedRises();
    private final EndedLives endedLives = new EndedLives();

    /** The time of this run's first poll; infinite until that has come. */
    private double runStart = Double.NEGATIVE_INFINITY;

    /** The time of the first poll ever. The processes that it found had started before it. */
    private double firstPoll = Double.POSITIVE_INFINITY;

    public void beginRun() {
        unfinished.clear();
        endedLives.clear();
        runStart = Double.POSITIVE_INFINITY;
    }

    /** The series that have ended since the last call. */
    public Set<SeriesKey> takeEnded() {
        Set<SeriesKey> taken = ended;
        ended = new HashSet<>();
        return taken;
    }

    public void forgetBoot() {
        all.forEach(this::lifeEnded);
        all.forEach(track -> ended.add(track.key));
        ended.addAll(aside.keySet());
        aside.clear();
        all.clear();
        byKey.clear();
        small.clear();
        readAt.clear();
    }

    /** Adds a poll's readings, and returns the tracks that it touched. */
    public List<Track> update(double now, Readings readings, Identities identities) {
        runStart = Math.min(runStart, now);
        firstPoll = Math.min(firstPoll, now);
        all.forEach(track -> followLives(track, now, identities));
        dropWhatIsOver(now, readings, identities);
        Map<Metric, Map<SeriesKey, Integer>> nowSmall = new EnumMap<>(Metric.class);
        readings.complete().forEach(metric -> nowSmall.put(metric, new HashMap<>()));
        List<SeriesKey> starting = new ArrayList<>();
        readings.values().forEach((key, value) -> {
            if (tracking(key) == Tracking.NONE || byKey.containsKey(key) || isStartingUp(key, value, now, identities)) {
                return;
            }
            if (value >= SMALL || tracking(key) == Tracking.PER_PROCESS) {
                starting.add(key);
            } else if (nowSmall.containsKey(key.metric())) {
                requireNonNull(nowSmall.get(key.metric())).put(key, value);
            }
        });
        // The order of the tracks is that of their claims, so it must not be a hash table's.
        starting.sort(Comparator.comparing(SeriesKey::metric)
                .thenComparing(SeriesKey::process)
                .thenComparing(SeriesKey::subject));
        starting.forEach(key -> start(key, now, identities));
        readings.values().forEach((key, value) -> {
            if (tracking(key).endsWithProcess() && !byKey.containsKey(key)) {
                Track reading = new Track(key);
                reading.add(now, value);
                reading.lastLarge = now;
                reading.holderPid = identities.pidOf(reading.holder());
                aside.put(key, reading);
            }
        });
        List<Track> fresh = new ArrayList<>();
        for (Track track : all) {
            Integer value = readings.values().get(track.key);
            // The interface histogram lists only its top rows: a missing one is unknown, not zero.
            boolean vanished = readings.covers(track.key) && track.key.metric() != Metric.INTERFACE_PROXIES;
            if (value != null || vanished) {
                track.add(now, requireNonNullElse(value, 0));
                track.beginNewLifeIfFreed();
                track.lastLarge =
                        track.value() >= SMALL || (value != null && tracking(track.key) == Tracking.PER_PROCESS)
                                ? now
                                : track.lastLarge;
                fresh.add(track);
            }
        }
        small.putAll(nowSmall);
        readings.complete().forEach(metric -> readAt.put(metric, now));
        shed(fresh);
        return fresh;
    }

    private static Tracking tracking(SeriesKey key) {
        return Counters.of(key).tracking();
    }

    private void followLives(Track track, double now, Identities identities) {
        boolean ownerDied = track.owner != null && hasDied(track.owner, track.ownerPid, identities);
        if (ownerDied || hasDied(track.holder(), track.holderPid, identities)) {
            lifeEnded(track);
        }
        if (track.owner != null && (ownerDied || track.ownerPid == null)) {
            track.ownerPid = identities.pidOf(track.owner);
            // A series may begin before its owner is first seen, and is then all of one life.
            track.ownerSince = ownerDied || Double.isFinite(track.ownerSince) ? now : track.ownerSince;
        }
    }

    private static boolean hasDied(String process, @Nullable Integer knownPid, Identities identities) {
        Integer pid = identities.pidOf(process);
        return knownPid != null && (pid == null ? identities.isGone(process) : !pid.equals(knownPid));
    }

    private void lifeEnded(Track track) {
        double since = Math.max(runStart, track.ownerSince);
        endedLives.add(track, Math.max(runBegan(), since));
        unfinished.lifeEnded(track, since, undecidedRises().of(track), endedLives.garbage(track.key));
    }

    private void dropWhatIsOver(double now, Readings readings, Identities identities) {
        Predicate<Track> ends = track -> {
            boolean over = isOver(track, now, identities);
            if (over && tracking(track.key).endsWithProcess()) {
                ended.add(track.key);
            }
            return over;
        };
        aside.values().removeIf(ends);
        if (all.removeIf(track -> readings.ended().contains(track.key) || ends.test(track))) {
            byKey.clear();
            all.forEach(track -> byKey.put(track.key, track));
        }
    }

    /** An app fills its JNI tables as it starts. That says nothing, and must not cost the phone any reads. */
    private boolean isStartingUp(SeriesKey key, int value, double now, Identities identities) {
        return (key.metric() == Metric.GLOBAL_REFS || key.metric() == Metric.WEAK_GLOBAL_REFS)
                && value < START_UP_REFERENCES
                && identities.lives().restartsSince(key.process(), Math.max(firstPoll, now - START_UP_SECONDS)) > 0;
    }

    private static boolean isOver(Track track, double now, Identities identities) {
        if (hasDied(track.holder(), track.holderPid, identities)) {
            return true;
        }
        track.holderPid = track.holderPid == null ? identities.pidOf(track.holder()) : track.holderPid;
        return track.value() < SMALL
                ? track.lastTime() - track.lastLarge > FORGET_AFTER_SECONDS
                : now - track.lastTime() > FORGET_UNREAD_SECONDS;
    }

    private void start(SeriesKey key, double now, Identities identities) {
        Track track = new Track(key);
        track.holderPid = identities.pidOf(track.holder());
        Map<SeriesKey, Integer> before = small.get(key.metric());
        Double then = readAt.get(key.metric());
        // A total that was not there before belongs to a new process, and did not grow from zero.
        boolean total = key.subject().isEmpty() && key.metric() != Metric.DEAD_EDGE_REFS;
        if (before != null && then != null && then < now && (!total || before.containsKey(key))) {
            track.add(then, before.getOrDefault(key, 0));
        }
        all.add(track);
        byKey.put(key, track);
        aside.remove(key);
    }

    private void shed(List<Track> fresh) {
        if (all.size() > MAX_TRACKS) {
            Set<Track> smallest = all.stream()
                    .sorted(Comparator.comparingInt(Track::value))
                    .limit(all.size() - MAX_TRACKS)
                    .collect(Collectors.toSet());
            all.removeAll(smallest);
            fresh.removeAll(smallest);
            for (Track track : smallest) {
                byKey.remove(track.key);
                if (tracking(track.key).endsWithProcess()) {
                    aside.put(track.key, track);
                }
            }
        }
    }

    @Nullable
    public Track get(SeriesKey key) {
        return byKey.get(key);
    }

    @Nullable
    public Track get(Metric metric, String process) {
        return byKey.get(SeriesKey.of(metric, process));
    }

    public List<Track> all() {
        return all;
    }

    /** The series of one metric that count objects in one holder. */
    public List<Track> of(Metric metric, String holder) {
        return all.stream()
                .filter(track -> track.key.metric() == metric && track.holder().equals(holder))
                .toList();
    }

    public boolean everRead(Metric metric) {
        return readAt.containsKey(metric);
    }

    /**
     * The tracks as a checkpoint holds them.
     *
     * @param readAt when each metric was last read for the whole device
     * @param firstPoll null before it, and where the format did not keep it
     */
    public record Saved(
            List<Track.Saved> tracks,
            Map<Metric, Double> readAt,
            @JsonProperty("first_round") @Nullable Double firstPoll,
            @Nullable List<UnfinishedRises.Rises> unfinished,
            @Nullable List<EndedLives.Best> endedLives,
            @Nullable List<Small> small) {}

    /** The last value of a series that is too small for a track. */
    public record Small(SeriesKey series, int value) {}

    public Saved save() {
        return new Saved(
                all.stream().map(Track::save).toList(),
                new EnumMap<>(readAt),
                Double.isFinite(firstPoll) ? Double.valueOf(firstPoll) : null,
                unfinished.save(),
                endedLives.save(),
                small.values().stream()
                        .flatMap(values -> values.entrySet().stream())
                        .sorted(Map.Entry.comparingByKey())
                        .map(entry -> new Small(entry.getKey(), entry.getValue()))
                        .toList());
    }

    /** {@code runStart} is null if the run had not yet read the device. */
    public static Tracks restore(Saved saved, @Nullable Double runStart) {
        Tracks restored = new Tracks();
        saved.tracks().forEach(track -> restored.all.add(Track.restore(track)));
        restored.all.forEach(track -> restored.byKey.put(track.key, track));
        restored.readAt.putAll(saved.readAt());
        restored.runStart = requireNonNullElse(runStart, Double.POSITIVE_INFINITY);
        restored.unfinished.restore(requireNonNullElse(saved.unfinished(), List.of()));
        restored.endedLives.restore(requireNonNullElse(saved.endedLives(), List.of()));
        if (saved.small() != null) {
            saved.readAt().keySet().forEach(metric -> restored.small.put(metric, new HashMap<>()));
            saved.small().forEach(each -> restored.small
                    .computeIfAbsent(each.series.metric(), unused -> new HashMap<>())
                    .put(each.series, each.value));
        }
        restored.firstPoll = requireNonNullElse(
                saved.firstPoll(),
                restored.all.stream().mapToDouble(Track::firstTime).min().orElse(restored.firstPoll));
        return restored;
    }

    /** A checkpoint does not hold the baselines, so restored tracks are given them again. */
    public Tracks withBaselines(Function<SeriesKey, @Nullable GoodRuns> baselines) {
        all.forEach(track -> track.useBaselines(baselines.apply(track.key)));
        return this;
    }

    /** Tests the tracks that a poll has added to. Call it before the detectors. */
    public void judge(Observation poll) {
        poll.fresh().forEach(track -> track.judge(poll));
        unfinished.answer(poll);
    }

    /** Tests the tracks that a poll has added to against the baselines, and returns those that only that makes leaks of. */
    public List<Track> aboveBaselines(Observation poll, Function<SeriesKey, @Nullable GoodRuns> goodRuns) {
        poll.fresh().forEach(track -> track.judgeAgainst(goodRuns.apply(track.key), runBegan()));
        return poll.fresh().stream().filter(Track::isLeakByBaselinesOnly).toList();
    }

    /** Nothing calls {@link #beginRun} for saved files, so their run begins with the first of them. */
    private double runBegan() {
        return Math.max(runStart, firstPoll);
    }

    /** The clear rises that are not yet judged, or that a restart cut short, the one that needs longest first. */
    public List<Undecided> undecided() {
        return undecidedRises().all();
    }

    private UndecidedRises undecidedRises() {
        return new UndecidedRises(this, firstPoll, runBegan());
    }

    /**
     * The slowest leak that the noisiest of the lasting series would have shown by now; null if there is none. Those are
     * system_server's where it is known, since an app that lives for minutes says nothing about the run.
     */
    public @Nullable Double detectablePerHour() {
        double began = runBegan();
        List<Track> judged = all.stream().filter(Track::isJudged).toList();
        List<Track> system = judged.stream()
                .filter(track -> track.holder().equals(ProcessInfo.SYSTEM_SERVER))
                .toList();
        List<Track> candidates = system.isEmpty() ? judged : system;
        double longest = candidates.stream()
                .mapToDouble(track -> track.secondsSince(began))
                .max()
                .orElse(0);
        return candidates.stream()
                .filter(track -> track.secondsSince(began) >= longest / 2)
                .flatMap(track -> Stream.ofNullable(track.detectablePerHour(began)))
                .max(Double::compare)
                .orElse(null);
    }

    /** The same for one process, by the lives that it has had. */
    public WatchedProcess watched(String process) {
        return endedLives.of(process, all, runBegan());
    }
}
