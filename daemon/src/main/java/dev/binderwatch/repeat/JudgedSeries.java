package dev.binderwatch.repeat;

import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.repeat.RoundGrowth.Outcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A series that grows with the rounds, or may.
 *
 * @param outlivesOwner whether it grows on through its owner's restarts, if there were any
 */
record JudgedSeries(SeriesKey key, RoundSeries series, RoundGrowth growth, boolean outlivesOwner) {
    /** Two series of one leak have the same slope but for noise: within this factor. */
    private static final double SAME_RATE = 1.5;

    private static final int FAR_LIKELIER = 10;

    /** ART writes a trace counter at every 17th change, so the first and the last reading may each be off by that much. */
    private static final int TRACE_STEP = 17;

    static List<JudgedSeries> in(RoundTable table, SeriesJudge judge) {
        List<JudgedSeries> found = new ArrayList<>();
        for (SeriesKey key : table.keys()) {
            List<RoundSeries> views = table.views(key);
            views.stream()
                    .map(view -> new JudgedSeries(
                            key, view, believed(key, judge.judge(view), table, view), view.equals(views.get(0))))
                    .filter(each -> each.outcome() != Outcome.BOUNDED)
                    .max(Comparator.comparing(JudgedSeries::outcome))
                    .ifPresent(found::add);
        }
        return found.stream()
                .filter(each -> !each.isPinnedGarbage(table, found))
                .toList();
    }

    /** The processes whose Binders pile up in other apps, going by what a device without root tells. */
    static List<JudgedSeries> sentToApps(RoundTable table, SeriesJudge judge) {
        return table.keys().stream()
                .filter(key -> key.metric() == Metric.LOCAL_BINDERS)
                .map(key -> {
                    RoundSeries sent = table.sentToApps(key.process());
                    return new JudgedSeries(key, sent, judge.judge(sent), true);
                })
                .filter(each -> each.outcome() != Outcome.BOUNDED)
                .toList();
    }

    /** A process that came late may still be warming up, and what one that left early held has gone with it. */
    private static RoundGrowth believed(SeriesKey key, RoundGrowth growth, RoundTable table, RoundSeries series) {
        if (Counters.inRounds(key) == Counter.InRounds.ROUGHLY
                && growth.perRound() * series.rounds() < 2 * TRACE_STEP) {
            return RoundGrowth.NONE;
        }
        if (growth.outcome() == Outcome.BOUNDED || table.coversMost(series)) {
            return growth;
        }
        boolean goesOn = growth.outcome() == Outcome.LEAK && series.last().round() == table.rounds();
        return growth.atMost(goesOn ? Outcome.UNDECIDED : Outcome.LEANING);
    }

    /** Each of a process's own Binders holds a global reference, also while only another's garbage keeps it. */
    private boolean isPinnedGarbage(RoundTable table, List<JudgedSeries> all) {
        SeriesKey own = SeriesKey.of(Metric.LOCAL_BINDERS, key.process());
        if (metric() != Metric.GLOBAL_REFS || all.stream().anyMatch(each -> each.key.equals(own) && each.leaks())) {
            return false;
        }
        RoundSeries binders = table.views(own).get(0);
        return binders.steps().length >= SeriesJudge.MIN_ROUNDS && binders.usualChange() * SAME_RATE >= perRound();
    }

    Outcome outcome() {
        return growth.outcome();
    }

    double perRound() {
        return growth.perRound();
    }

    Metric metric() {
        return key.metric();
    }

    String holder() {
        return Counters.holder(key);
    }

    boolean leaks() {
        return outcome() == Outcome.LEAK;
    }

    boolean keepsPaceWith(JudgedSeries other) {
        return perRound() <= other.perRound() * SAME_RATE && other.perRound() <= perRound() * SAME_RATE;
    }

    /** Of the candidates that keep pace with this leak, the one that is far likelier to be part of it than any other. */
    Optional<JudgedSeries> partnerAmong(Stream<JudgedSeries> candidates) {
        List<JudgedSeries> likeliestFirst = candidates
                .filter(this::keepsPaceWith)
                .sorted(Comparator.comparingDouble(each -> -each.growth.probability()))
                .toList();
        return likeliestFirst.stream().findFirst().filter(best -> likeliestFirst.stream()
                .filter(other -> !other.key.process().equals(best.key.process())
                        || !other.key.subject().equals(best.key.subject()))
                .allMatch(other -> FAR_LIKELIER * other.growth.probability() <= best.growth.probability()));
    }
}
