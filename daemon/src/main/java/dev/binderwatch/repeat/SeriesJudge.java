package dev.binderwatch.repeat;

import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.repeat.RoundGrowth.Outcome;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Judges the series of one run. */
record SeriesJudge(Priors priors) {
    /** With fewer steps, no cache could be seen to stop. */
    static final int MIN_ROUNDS = 5;

    /** Fewer objects than this in a whole run may each be a singleton. */
    static final double MIN_GAIN = 4.5;

    /** A leak must be likelier than all other explanations together. */
    private static final double LEAK = 0.5;

    /** From this probability a leak is not ruled out, and the run does not pass. */
    static final double DOUBT = 0.1;

    /** The later half is tested alone only for leaks of about one a round or more. Less may be the tail of a cache. */
    private static final double MIN_LATE_RATE = 0.75;

    /** How many leaks begin midway, as when a pool is used up, for each one that is there from the start. */
    private static final double LATE_START = 0.01;

    /** Two slopes differ when they are this many standard errors apart. */
    private static final double DISTINCT_ERRORS = 3;

    /** A slope this near to a whole number is given as that number, if its error allows. */
    private static final double NEAR_WHOLE = 0.2;

    /** The trace counters say nothing of the other counters' noise, and would raise the bar for all by their number. */
    static SeriesJudge of(RoundTable table) {
        return among(table.keys().stream()
                .filter(key -> Counters.inRounds(key) != Counter.InRounds.ROUGHLY)
                .map(key -> table.views(key).get(0))
                .toList());
    }

    static SeriesJudge among(List<RoundSeries> all) {
        return new SeriesJudge(Priors.learn(all.stream()
                .map(RoundSeries::collected)
                .filter(SeriesJudge::moves)
                .map(Jumps::withoutBursts)
                .map(series -> series.brokenAt(Jumps.in(series)::contains))
                .toList()));
    }

    private static boolean moves(RoundSeries series) {
        return series.steps().length >= MIN_ROUNDS
                && IntStream.of(series.steps())
                                .map(series::change)
                                .filter(change -> change > 0)
                                .sum()
                        >= MIN_GAIN;
    }

    /** Readings that may include garbage are left out if enough others remain. If not, those others must bear them out. */
    RoundGrowth judge(RoundSeries series) {
        RoundSeries collected = series.collected();
        int clean = collected.steps().length;
        if (clean >= MIN_ROUNDS && 2 * clean >= series.steps().length) {
            return byShape(collected);
        }
        RoundGrowth growth = byShape(series);
        if (clean == 0) {
            return growth.atMost(Outcome.UNDECIDED);
        }
        int latest = collected.steps()[clean - 1];
        double half = growth.perRound() / 2;
        boolean borneOut = collected.gain() >= half * collected.rounds()
                && collected.change(latest) >= half * collected.roundsIn(latest);
        return borneOut ? growth : RoundGrowth.NONE;
    }

    private RoundGrowth byShape(RoundSeries read) {
        if (!moves(read)) {
            return RoundGrowth.NONE;
        }
        RoundSeries series = Jumps.withoutBursts(read);
        RoundGrowth line = asLine(series);
        RoundGrowth stairs = Stairs.in(series);
        return stairs.outcome().compareTo(line.outcome()) > 0 ? stairs : line;
    }

    private RoundGrowth asLine(RoundSeries series) {
        List<Integer> jumps = Jumps.in(series);
        long falls = jumps.stream().filter(step -> series.change(step) < 0).count();
        boolean staircase = falls == 0 && jumps.size() > 2;
        RoundSeries smooth = staircase ? series : series.brokenAt(jumps::contains);
        RoundGrowth growth = weigh(smooth);
        if (falls > 0 && series.gain() < smooth.gain() / 2) {
            // Sudden falls undid most of the rise. Several are garbage being collected; one may be unrelated objects.
            return falls > 1 ? RoundGrowth.NONE : growth.atMost(Outcome.UNDECIDED);
        }
        return growth;
    }

    /** The later half is weighed too, for a leak that begins late. */
    private RoundGrowth weigh(RoundSeries series) {
        int rounds = series.rounds();
        LeakOdds whole = LeakOdds.of(series, priors, MIN_GAIN, rounds);
        LeakOdds best = whole;
        RoundSeries half = series.laterHalf();
        if (half.steps().length >= MIN_ROUNDS) {
            LeakOdds late = LeakOdds.of(
                    half,
                    new Priors(LATE_START * priors.leak(), priors.wanders()),
                    Math.max(MIN_GAIN, MIN_LATE_RATE * half.rounds()),
                    rounds);
            boolean differs = Math.abs(late.perRound() - whole.perRound()) > DISTINCT_ERRORS * late.error();
            boolean tellsMore = whole.probability() < LEAK
                    ? late.probability() > whole.probability()
                    : late.probability() >= LEAK && differs;
            best = tellsMore ? late : whole;
        }
        return new RoundGrowth(outcome(best.probability()), rate(best), best.error(), best.probability());
    }

    private Outcome outcome(double probability) {
        if (probability >= DOUBT) {
            return probability >= LEAK ? Outcome.LEAK : Outcome.UNDECIDED;
        }
        return probability >= priors.leak() ? Outcome.LEANING : Outcome.BOUNDED;
    }

    private static double rate(LeakOdds line) {
        double whole = Math.max(1, Math.rint(line.perRound()));
        boolean near = Math.abs(line.perRound() - whole) <= Math.min(NEAR_WHOLE, DISTINCT_ERRORS * line.error());
        return near ? whole : line.perRound();
    }

    /** The smallest leak a round, from {@code atLeast} up, that is found when it is added to one of the series. */
    double detectable(List<RoundSeries> views, double atLeast) {
        return DoubleStream.iterate(0.1, decade -> decade <= 10_000, decade -> decade * 10)
                .flatMap(decade -> DoubleStream.of(decade, 2 * decade, 3 * decade, 5 * decade))
                .map(rate -> Math.round(rate * 10) / 10.0)
                .filter(rate -> rate >= atLeast && finds(views, rate))
                .findFirst()
                .orElse(Double.POSITIVE_INFINITY);
    }

    boolean finds(List<RoundSeries> views, double perRound) {
        return views.stream().anyMatch(view -> judge(view.leaking(perRound)).outcome() == Outcome.LEAK);
    }
}
