package dev.binderwatch.baseline;

import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.snapshot.Build;
import java.util.ArrayList;
import java.util.Collections;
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

/** The baselines that a run was given. Each contributes the one of its devices that is most like the device at hand. */
public final class Baselines implements HealthyLoad {
    public static final Baselines NONE = new Baselines(List.of());

    private final List<Baseline> given;
    private final List<Baseline> all;

    /**
     * The lowest and the highest floor that the baselines had, in equal steps from the start of a run.
     *
     * @param runs the number of baselines that have the counter
     * @param low null in a step where none of them has a value
     */
    public record Band(int runs, double stepSeconds, List<@Nullable Integer> low, List<@Nullable Integer> high) {}

    /** The same run twice is no more evidence than once, so copies are dropped. So are the counters that an {@link Acceptance}
     * has replaced. */
    public Baselines(List<Baseline> baselines) {
        Set<List<SavedRun>> seen = new HashSet<>();
        given = baselines.stream()
                .filter(baseline -> seen.add(baseline.devices()))
                .toList();
        Set<String> replaced = given.stream()
                .flatMap(baseline -> baseline.devices().stream())
                .flatMap(run -> run.counters().stream())
                .flatMap(counter -> counter.replaces().stream())
                .collect(Collectors.toSet());
        all = replaced.isEmpty()
                ? given
                : given.stream()
                        .map(baseline -> new Baseline(
                                baseline.name(),
                                baseline.devices().stream()
                                        .map(run -> run.without(replaced))
                                        .toList()))
                        .toList();
    }

    Baselines without(Baseline run) {
        return new Baselines(given.stream()
                .filter(baseline -> !baseline.devices().equals(run.devices()))
                .toList());
    }

    /** As {@link #closestTo}, with the counters that are replaced. */
    List<SavedRun> asGivenClosestTo(String serial, @Nullable Build build) {
        return given.stream()
                .flatMap(baseline -> baseline.closestTo(serial, build).stream())
                .toList();
    }

    public List<Baseline> all() {
        return all;
    }

    /** Of each baseline, the device that is most like this one. */
    public List<SavedRun> closestTo(String serial, @Nullable Build build) {
        return all.stream()
                .flatMap(baseline -> baseline.closestTo(serial, build).stream())
                .toList();
    }

    @Override
    public Function<SeriesKey, @Nullable GoodRuns> on(String serial, @Nullable Build build) {
        Function<SeriesKey, @Nullable GoodRuns> counting =
                floors(closestTo(serial, build), counter -> !counter.leaking());
        Function<SeriesKey, @Nullable GoodRuns> neverAccepted =
                floors(asGivenClosestTo(serial, build), counter -> !counter.leaking() && !counter.accepted());
        return key -> {
            GoodRuns good = counting.apply(key);
            GoodRuns earlier = good == null || good.accepted() == 0 ? null : neverAccepted.apply(key);
            return good == null || earlier == null ? good : good.inPlaceOf(earlier);
        };
    }

    /** The counters of one device in the baselines in which a finding was about them. */
    Function<SeriesKey, @Nullable GoodRuns> leakingOn(String serial, @Nullable Build build) {
        return floors(closestTo(serial, build), SavedCounter::leaking);
    }

    private static Function<SeriesKey, @Nullable GoodRuns> floors(List<SavedRun> runs, Predicate<SavedCounter> which) {
        Map<SeriesKey, GoodRuns> floors = new HashMap<>();
        for (SavedRun run : runs) {
            run.counters().stream()
                    .filter(counter -> which.test(counter) && !run.byRounds() && run.seconds() > 0)
                    .forEach(counter -> floors.merge(
                            counter.key(),
                            GoodRuns.of(counter.over(run.seconds()), counter.accepted()),
                            GoodRuns::and));
        }
        return key -> floors.get(SavedCounter.lastingName(key));
    }

    /** Of the baselines in which the counter was healthy, or else of those in which it leaked; null if none has it. */
    public @Nullable Band band(String serial, @Nullable Build build, SeriesKey key) {
        GoodRuns good = on(serial, build).apply(key);
        good = good != null ? good : leakingOn(serial, build).apply(key);
        if (good == null) {
            return null;
        }
        double step = good.floors().stream()
                .mapToDouble(SavedFloor::stepSeconds)
                .max()
                .orElseThrow();
        List<@Nullable Integer> low = new ArrayList<>();
        List<@Nullable Integer> high = new ArrayList<>();
        for (int i = 0; i < SavedFloor.STEPS; i++) {
            double from = i * step;
            List<Integer> values = good.floors().stream()
                    .flatMap(floor -> Stream.ofNullable(floor.lowest(from, from + step)))
                    .toList();
            low.add(values.isEmpty() ? null : Collections.min(values));
            high.add(values.isEmpty() ? null : Collections.max(values));
        }
        return new Band(good.floors().size(), step, low, high);
    }
}
