package dev.binderwatch.repeat;

import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The smallest leak a round that would have been found in every one of some series, and the series that sets it.
 *
 * @param blunt the series in which one object a round would not have been found
 */
record Sensitivity(double perRound, SeriesKey noisiest, List<SeriesKey> blunt) {

    /** For proxies, connections, records and registries, each in the finest series that the device gives. */
    static Optional<Sensitivity> byOwner(RoundTable table, SeriesJudge judge) {
        return of(table, judge, key -> !isTotal(key));
    }

    static Optional<Sensitivity> ofTotals(RoundTable table, SeriesJudge judge) {
        return of(table, judge, Sensitivity::isTotal);
    }

    /** Whether every app's load goes into a count that no source splits by owner. */
    private static boolean isTotal(SeriesKey key) {
        return Counters.of(key).names() == Counter.Names.HOLDER && Counters.table(key) != Resource.PROXY_MAP;
    }

    private static Optional<Sensitivity> of(RoundTable table, SeriesJudge judge, Predicate<SeriesKey> wanted) {
        SeriesKey noisiest = null;
        double worst = 0;
        List<SeriesKey> blunt = new ArrayList<>();
        for (SeriesKey key : table.keys()) {
            List<RoundSeries> views = wanted.test(key) ? judgeable(table, key) : List.of();
            if (!views.isEmpty()) {
                double found = judge.detectable(views, worst);
                noisiest = found > worst ? key : noisiest;
                worst = found;
                if (!judge.finds(views, 1)) {
                    blunt.add(key);
                }
            }
        }
        return noisiest == null ? Optional.empty() : Optional.of(new Sensitivity(worst, noisiest, blunt));
    }

    private static List<RoundSeries> judgeable(RoundTable table, SeriesKey key) {
        if (Counters.of(key).inRounds() == Counter.InRounds.ROUGHLY
                || key.metric() == Metric.DEAD_EDGE_REFS
                || table.isSecondary(key)) {
            return List.of();
        }
        return table.views(key).stream()
                .filter(view ->
                        reachesFarEnough(table, view) && view.collected().steps().length > 0)
                .toList();
    }

    /** A process that ran in few rounds is not one that the scenario needs in each. */
    static boolean reachesFarEnough(RoundTable table, RoundSeries series) {
        return series.steps().length >= SeriesJudge.MIN_ROUNDS && 2 * series.rounds() >= table.rounds();
    }
}
