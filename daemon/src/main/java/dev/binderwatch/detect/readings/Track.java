package dev.binderwatch.detect.readings;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.growth.FloorAnalysis;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.growth.Load;
import dev.binderwatch.growth.Measures;
import dev.binderwatch.growth.Pace;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.growth.RiseOutcome;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.growth.Series;
import dev.binderwatch.growth.TestedRise;
import dev.binderwatch.leak.Count;
import dev.binderwatch.leak.Tables;
import dev.binderwatch.snapshot.NodeIds;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One series during one life of the process that holds its objects, and what the growth test makes of it. */
public final class Track implements Count {
    /** A series that stays level is tested again after this long, and one that moves after this share of its load. */
    private static final double TEST_EVERY_SECONDS = 900;

    private static final double TEST_EVERY_SHARE = 0.03;

    /** A count that beats its earlier peak by so many objects always asks for the costly sources. */
    private static final int NEW_HIGH = 100;

    /** A known leak must beat its peak by this share of what has leaked, so that it asks for them less and less often. */
    private static final double NEW_HIGH_SHARE = 0.1;

    /** The process list may show a death before the count does, or after it. */
    private static final int READINGS_AROUND_A_DEATH = 3;
    /** For a counter that the growth test does not judge, such as stuck records. */
    private static final int LEAST_ORDINARY_LOAD = 10;

    public final SeriesKey key;

    @Nullable
    Integer holderPid;

    /** The process that sends the objects, if the series says; its pid, and since when that has run. */
    final @Nullable String owner;

    @Nullable
    Integer ownerPid;

    double ownerSince = Double.NEGATIVE_INFINITY;

    private @Nullable Integer limit;

    /** When it was last large enough to follow. */
    double lastLarge;

    private Series series;

    private @Nullable GoodRuns goodRuns;
    private @Nullable FloorRise aboveBaselines;
    private Tested tested = new Tested(0, 0, null, null);
    private @Nullable LastLeak leak;
    private @Nullable NewHighs highs;

    /** The last test: when it was, on which reading, against which load, and what it found. */
    public record Tested(
            double at,
            int value,
            @Nullable Load load,
            @Nullable TestedRise judgement) {
        /** The judgement, if it is of a clear rise that is not yet a leak. */
        @Nullable
        TestedRise pending() {
            return judgement == null || judgement.climb().sustained() ? null : judgement;
        }
    }

    /** The last rise that was judged a leak, and what has become of it. */
    public record LastLeak(
            @JsonProperty("climb") FloorRise rise,
            RiseOutcome outcome,
            @JsonProperty("cohort") @Nullable ObjectSample sample) {}

    /** A track as a checkpoint holds it. */
    public record Saved(
            SeriesKey key,
            @Nullable Integer holderPid,
            List<Double> times,
            List<Integer> values,
            double lastLarge,
            @Nullable Tested tested,
            @Nullable LastLeak leak,
            @Nullable NewHighs highs,
            @Nullable Integer ownerPid,
            @Nullable Double ownerSince,
            @Nullable Integer limit,
            @Nullable FloorRise aboveBaselines) {
        /** From a format that kept nothing but the readings. */
        public static Saved ofReadings(SeriesKey key, @Nullable Integer holderPid, double[] times, int[] values) {
            return new Saved(
                    key,
                    holderPid,
                    Arrays.stream(times).boxed().toList(),
                    Arrays.stream(values).boxed().toList(),
                    Arrays.stream(times).max().orElse(0),
                    null,
                    null,
                    null,
                    null,
                    null,
                    null,
                    null);
        }
    }

    Track(SeriesKey key) {
        this(key, new Series());
    }

    private Track(SeriesKey key, Series series) {
        this.key = key;
        this.series = series;
        owner = Counters.ownerProcess(key);
    }

    Saved save() {
        return new Saved(
                key,
                holderPid,
                IntStream.range(0, series.size()).mapToObj(series::time).toList(),
                IntStream.range(0, series.size()).mapToObj(series::value).toList(),
                lastLarge,
                tested,
                leak,
                highs,
                ownerPid,
                Double.isFinite(ownerSince) ? Double.valueOf(ownerSince) : null,
                limit,
                aboveBaselines);
    }

    static Track restore(Saved saved) {
        Track track = new Track(saved.key());
        for (int i = 0; i < saved.times().size(); i++) {
            track.add(saved.times().get(i), saved.values().get(i));
        }
        track.holderPid = saved.holderPid();
        track.lastLarge = saved.lastLarge();
        track.tested = saved.tested() == null ? track.tested : saved.tested();
        track.leak = saved.leak();
        track.highs = saved.highs();
        track.ownerPid = saved.ownerPid();
        track.ownerSince = requireNonNullElse(saved.ownerSince(), track.ownerSince);
        track.limit = saved.limit();
        track.aboveBaselines = saved.aboveBaselines();
        return track;
    }

    void add(double seconds, int value) {
        series.add(seconds, value);
    }

    /**
     * Starts again if the owner of a leak has died and its objects went with it. The test would take that fall for healthy
     * load, and measure the next rise across both lives. Objects that outlive their owner stay one series.
     */
    void beginNewLifeIfFreed() {
        if (leak == null || leak.outcome.disproves() || ownerSince < timeBefore(READINGS_AROUND_A_DEATH)) {
            return;
        }
        for (int back = 0; back < READINGS_AROUND_A_DEATH; back++) {
            if (before(back + 1) - before(back) > leak.rise.rise() / 2) {
                series = series.since(timeBefore(back));
                tested = new Tested(0, 0, tested.load, null);
                leak = null;
                highs = null;
                aboveBaselines = null;
                return;
            }
        }
    }

    /** Call once after each reading. */
    void judge(Observation poll) {
        Load load = Loads.of(this, poll);
        if (load == null) {
            return;
        }
        int margin = Math.max(
                Math.min(NEW_HIGH, load.ordinary()), leak == null ? 1 : (int) (leak.rise.rise() * NEW_HIGH_SHARE));
        highs = (highs == null ? NewHighs.startingAt(lastTime(), before(1)) : highs).after(series, margin);
        boolean due = series.size() <= 2 * Parameters.FEWEST_READINGS
                || isDecidableAt(lastTime())
                || lastTime() - tested.at >= TEST_EVERY_SECONDS
                || Math.abs(value() - tested.value) >= load.largest() * TEST_EVERY_SHARE;
        if (due) {
            FloorRise known = leak == null || leak.outcome.disproves() ? null : leak.rise;
            TestedRise judgement = FloorAnalysis.judge(series, load, known);
            judgement = judgement != null ? judgement : stillUndecided();
            follow(poll, load, judgement == null ? null : judgement.climb());
            if (judgement != null && judgement.climb().sustained()) {
                judgement = new TestedRise(Pace.ofLeak(series, judgement.climb()), 0);
            }
            tested = new Tested(lastTime(), value(), load, judgement);
            limit = judgement == null ? null : new Tables(poll).nearestLimit(key);
        }
    }

    void useBaselines(@Nullable GoodRuns floors) {
        goodRuns = floors;
    }

    /** Call it after {@link #judge}. It tests only in the polls in which that did. */
    void judgeAgainst(@Nullable GoodRuns good, double runStart) {
        goodRuns = good;
        if (tested.at == lastTime()) {
            aboveBaselines = good == null ? null : good.judge(series, runStart);
        }
    }

    /** Whether it has risen further than in the baselines, and is no leak without them. */
    public boolean isLeakByBaselinesOnly() {
        return aboveBaselines != null && (tested.judgement == null || tested.pending() != null);
    }

    /** Noise can hide a clear rise from one test, and a run that ends just then must not pass. */
    private @Nullable TestedRise stillUndecided() {
        TestedRise last = tested.pending();
        return last != null && last.climb().mayGoOn(series) ? last : null;
    }

    private void follow(Observation poll, Load load, @Nullable FloorRise climb) {
        if (climb != null && climb.sustained()) {
            NodeIds members = ObjectSample.members(key, poll);
            leak = new LastLeak(
                    climb,
                    RiseOutcome.RISING,
                    members == null ? null : ObjectSample.of(members, leak == null ? null : leak.sample));
        } else if (leak != null) {
            RiseOutcome outcome = leak.outcome.then(series, leak.rise, load);
            // It has not levelled off while it is part of a longer rise.
            if (climb != null && !leak.outcome.disproves() && outcome != RiseOutcome.CAME_DOWN) {
                outcome = RiseOutcome.UNCLEAR;
            }
            leak = new LastLeak(
                    leak.rise,
                    outcome == RiseOutcome.STOPPED && turnedOver(leak, poll) ? RiseOutcome.FILLED : outcome,
                    leak.sample);
        }
    }

    private boolean turnedOver(LastLeak ended, Observation poll) {
        NodeIds members = ObjectSample.members(key, poll);
        return members != null
                && ended.sample != null
                && ended.sample.lasting()
                && ended.sample.survivors(members) < ended.rise.rise() / 2.0;
    }

    /** The leak, or the clear rise that is not yet decided; null while the series is within its load. */
    public @Nullable FloorRise growth() {

        return tested.judgement == null ? null : tested.judgement.climb();
    }

    /** The rise that only the baselines show to be a leak; null if there is none. */
    public @Nullable FloorRise growthAboveBaselines() {
        return isLeakByBaselinesOnly() ? aboveBaselines : null;
    }

    /** Its {@link #growth}, or else its {@link #growthAboveBaselines}. */
    public @Nullable FloorRise growthByAnyTest() {
        return growth() != null ? growth() : aboveBaselines;
    }

    /** What became of the rise that began at {@code from}. */
    public RiseOutcome hindsight(double from) {
        if (leak != null && (leak.outcome == RiseOutcome.RISING || leak.rise.from() + leak.rise.seconds() >= from)) {
            return leak.outcome;
        }
        // This series was blamed for another's rise, or its own was never decided.
        if (growth() != null) {
            return RiseOutcome.RISING;
        }
        FloorRise climb = Measures.climbSince(series, from);
        Load load = tested.load;
        return climb == null || load == null ? RiseOutcome.UNCLEAR : RiseOutcome.UNCLEAR.then(series, climb, load);
    }

    /** The part of so many objects, gained in so many seconds, that this series' own ups and downs do not explain. */
    public int beyondLoad(int objects, double seconds) {
        return Measures.beyondLoad(series, objects, seconds);
    }

    @Nullable
    Undecided undecided(double runStart) {
        TestedRise judgement = tested.pending();
        if (judgement == null) {
            return null;
        }
        FloorRise climb = judgement.climb();
        // A rise from an earlier run keeps this one from passing only if it has gone on.
        boolean inThisRun = climb.from() >= runStart
                || Objects.requireNonNullElse(ratePerHour(runStart), 0.0) >= climb.ratePerHour() / 2;
        return inThisRun ? undecided(judgement) : null;
    }

    private Undecided undecided(TestedRise judgement) {
        FloorRise climb = judgement.climb();
        return new Undecided(
                key, climb.rise(), climb.ratePerHour(), judgement.secondsNeeded(), climb.baseline(), limit);
    }

    /** The rise that the readings since then show by themselves, if it was still going on at the last of them. */
    @Nullable
    Undecided riseSince(double from, Load load) {
        Series life = series.since(from);
        TestedRise judgement = life.size() == 0 ? null : FloorAnalysis.judge(life, load, null);
        return judgement == null ? null : undecided(judgement);
    }

    /**
     * A gain in a few equal batches, which the growth test takes for steps of load, if it is faster than a pass would
     * claim to have shown.
     */
    @Nullable
    Undecided batches(double runStart, Supplier<@Nullable Double> claimedPerHour) {
        if (tested.load == null || leak != null || rise(runStart) < tested.load.ordinary()) {
            return null;
        }
        int gain = Measures.gainInBatches(series, runStart);
        Double claimed = gain == 0 ? null : claimedPerHour.get();
        double seconds = secondsSince(runStart);
        double rate = gain * Parameters.HOUR / seconds;
        return claimed != null && rate > Math.max(claimed, requireNonNullElse(detectablePerHour(runStart), 0.0))
                ? new Undecided(key, gain, rate, seconds, value() - gain, limit)
                : null;
    }

    /** Whether the growth test applies to it, and its growth would be a leak. */
    boolean isJudged() {
        return load() > 0 && Counters.leak(key) != null;
    }

    Series series() {
        return series;
    }

    @Nullable
    GoodRuns goodRuns() {
        return goodRuns;
    }

    /** The rise below which the growth test does not wait for a decision. */
    public int ordinaryLoad() {
        return tested.load == null ? LEAST_ORDINARY_LOAD : tested.load.ordinary();
    }

    public Progress progressSince(double from) {
        return new Progress(series.since(from));
    }

    /**
     * How many objects it has gained and kept since then beyond the most that it gained in any good run; null without
     * baselines.
     */
    public @Nullable Integer keptBeyondBaselines(double from) {
        if (goodRuns == null) {
            return null;
        }
        int most = 0;
        for (SavedFloor good : goodRuns.floors()) {
            Series run = good.series();
            for (int i = 0; i < run.size(); i++) {
                most = Math.max(most, run.value(i) - run.lowest(0));
            }
        }
        return gain(from) - most;
    }

    public boolean isLeaking() {
        return tested.judgement != null && tested.pending() == null;
    }

    @Nullable
    Load judgedLoad() {
        return tested.load;
    }

    @Nullable
    Double detectablePerHour(double runStart) {
        Double alone = tested.load == null ? null : FloorAnalysis.detectablePerHour(series, tested.load, runStart);
        Double compared = goodRuns == null ? null : goodRuns.detectablePerHour(series, runStart);
        return alone == null || compared == null ? alone : Double.valueOf(Math.min(alone, compared));
    }

    /** The most that healthy load adds to it in one rise; 0 if it is not judged. */
    public int load() {
        return tested.load == null ? 0 : tested.load.largest();
    }

    /** Whether a clear rise would be decided by a reading now, had it kept its pace. */
    public boolean awaitsDecision(double now) {
        return now > lastTime() && isDecidableAt(now);
    }

    private boolean isDecidableAt(double time) {
        TestedRise judgement = tested.pending();
        return judgement != null && time - tested.at >= judgement.secondsNeeded();
    }

    /** Whether it has stood higher, or risen faster, than in the hours before at any time from then on. */
    public boolean stoodOutSince(double from) {
        return highs != null && highs.noticedAt() >= from;
    }

    /** For a count that is a leak by its size alone: the rise that brought most of it, if that was seen. */
    public @Nullable FloorRise pileUp() {
        return Measures.pileUp(series);
    }

    @Override
    public SeriesKey key() {
        return key;
    }

    @Override
    public int value() {
        return series.last();
    }

    /** The reading so many before the last, or the first if there are fewer. */
    public int before(int readings) {
        return series.before(readings);
    }

    /** When that reading was taken. */
    public double timeBefore(int readings) {
        return series.time(Math.max(0, series.size() - 1 - readings));
    }

    @Override
    public double lastTime() {
        return series.lastTime();
    }

    public double firstTime() {
        return series.time(0);
    }

    /** How long it has been followed since then. */
    double secondsSince(double from) {
        return lastTime() - Math.max(from, firstTime());
    }

    public @Nullable Double ratePerHour(double from) {
        return Pace.since(series, from);
    }

    /** The change from the reading then to the last, whatever its shape. */
    public int rise(double from) {
        return series.riseSince(from);
    }

    /** How far its floor has risen since then, steps included. */
    public int gain(double from) {
        return Measures.gain(series, from);
    }

    /** How far its floor has risen since then, steps and garbage aside. */
    public int lift(double from) {
        return Measures.lift(series, from);
    }

    /** How many readings there are since then, counting the last one before then. */
    public int readingsSince(double from) {
        return series.size() - series.indexAt(from);
    }

    /** The process whose table this series counts. */
    public String holder() {
        return Counters.holder(key);
    }
}
