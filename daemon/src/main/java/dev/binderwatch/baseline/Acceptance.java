package dev.binderwatch.baseline;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.growth.Measures;
import dev.binderwatch.growth.Pace;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.growth.Series;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes what a run's counters did the new normal, such as a cache that a new build fills. The result is one more baseline,
 * which holds only the changed counters and takes the place of the earlier baselines for those.
 *
 * @param accepted the counters that the new baseline holds
 * @param stillRising the counters that were left out, because they had not levelled off by the end of the run
 */
public record Acceptance(Baseline baseline, List<Change> accepted, List<Change> stillRising) {
    /** A counter has levelled off if this last share of the run has less than half of the whole run's pace. */
    private static final double LAST_PART = 0.25;

    /**
     * What one counter gained in the run.
     *
     * @param gain beyond what it gains in the baselines
     * @param failed whether it was judged a leak, in the run or against the baselines
     */
    public record Change(String device, SeriesKey counter, int gain, boolean failed, boolean levelledOff) {
        /** Such as "com.demo's proxies in system_server (+400)". */
        public String text() {
            return Counters.title(counter) + " (+" + Units.number(gain) + ")";
        }
    }

    /** With {@code force}, counters that were still rising are accepted too. */
    public static Acceptance of(Baseline run, Baselines baselines, boolean force) {
        // A copy of the run among the baselines would make its own change look usual.
        Baselines others = baselines.without(run);
        List<SavedRun> devices = new ArrayList<>();
        List<Change> accepted = new ArrayList<>();
        List<Change> stillRising = new ArrayList<>();
        for (SavedRun device : run.devices()) {
            List<Change> changes = changes(device, others.on(device.serial(), device.build()));
            List<Change> taken = withRelated(changes.stream()
                    .filter(change -> force || change.levelledOff)
                    .toList());
            accepted.addAll(taken);
            changes.stream()
                    .filter(change -> change.failed && !taken.contains(change))
                    .forEach(stillRising::add);
            devices.add(saved(device, taken, baselines.asGivenClosestTo(device.serial(), device.build())));
        }
        return new Acceptance(new Baseline(run.name(), devices), accepted, stillRising);
    }

    /** The counters that failed, or that gained more than in the baselines. One that is already accepted does neither. */
    private static List<Change> changes(SavedRun run, Function<SeriesKey, @Nullable GoodRuns> baselines) {
        List<Change> changes = new ArrayList<>();
        for (SavedCounter counter : run.byRounds() || run.seconds() == 0 ? List.<SavedCounter>of() : run.counters()) {
            SavedFloor floor = counter.over(run.seconds());
            GoodRuns good = baselines.apply(counter.key());
            Series beyond = good == null ? floor.series() : good.beyond(floor);
            if (Counters.leak(counter.key()) == null || beyond.size() == 0) {
                continue;
            }
            int gain = Measures.gain(beyond, 0);
            boolean failed = counter.leaking() || (good != null && good.judge(floor.series(), 0) != null);
            if (gain > (failed && (good == null || good.accepted() == 0) ? 0 : GoodRuns.LEAST_EXCESS)) {
                double lately = Objects.requireNonNullElse(Pace.since(beyond, run.seconds() * (1 - LAST_PART)), 0.0);
                boolean levelledOff = lately < gain * Parameters.HOUR / run.seconds() / 2;
                changes.add(new Change(run.serial(), counter.key(), gain, failed, levelledOff));
            }
        }
        return changes;
    }

    /** Those that failed, and the others of the same processes: a total would fail next if only its part were accepted. */
    private static List<Change> withRelated(List<Change> changes) {
        Set<String> processes = changes.stream()
                .filter(Change::failed)
                .flatMap(change -> processesOf(change.counter))
                .collect(Collectors.toSet());
        return changes.stream()
                .filter(change -> processesOf(change.counter).allMatch(processes::contains))
                .toList();
    }

    private static Stream<String> processesOf(SeriesKey counter) {
        return Stream.concat(Stream.of(Counters.holder(counter)), Stream.ofNullable(Counters.owner(counter)));
    }

    private static SavedRun saved(SavedRun run, List<Change> accepted, List<SavedRun> earlier) {
        Set<SeriesKey> keys = accepted.stream().map(Change::counter).collect(Collectors.toSet());
        List<SavedCounter> counters = run.counters().stream()
                .filter(counter -> keys.contains(counter.key()))
                .map(counter -> counter.acceptedInPlaceOf(earlier.stream()
                        .flatMap(then -> then.counters().stream()
                                .filter(old -> old.key().equals(counter.key()))
                                .map(then::checksumOf))
                        .toList()))
                .toList();
        return new SavedRun(
                run.serial(), run.build(), run.seconds(), run.byRounds(), Verdict.Outcome.PASS, List.of(), counters);
    }
}
