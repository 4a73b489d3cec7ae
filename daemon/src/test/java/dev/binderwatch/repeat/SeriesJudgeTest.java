package dev.binderwatch.repeat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.binderwatch.repeat.RoundGrowth.Outcome;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SeriesJudgeTest {
    private static final SeriesJudge JUDGE = SeriesJudge.among(List.of());

    private static RoundSeries series(int rounds, IntUnaryOperator count) {
        return new RoundSeries(IntStream.rangeClosed(0, rounds)
                .mapToObj(round -> new RoundSeries.Point(round, 100 + count.applyAsInt(round), round > 0, true))
                .toList());
    }

    private static Arguments shape(String name, double perRound, IntUnaryOperator count) {
        return Arguments.of(Named.of(name, series(20, count)), perRound);
    }

    static Stream<Arguments> leaks() {
        return Stream.of(
                shape("one a round", 1, round -> round),
                shape("forty a round", 40, round -> 40 * round),
                shape("one in two rounds", 0.5, round -> round / 2),
                shape("one in three rounds", 0.33, round -> round / 3),
                shape("six in every third round", 2, round -> round / 3 * 6),
                shape("thirty in every fourth round", 7.5, round -> round / 4 * 30),
                shape("thirty in every fifth round", 6, round -> round / 5 * 30),
                shape("thirty in every seventh round", 4.3, round -> (round + 2) / 7 * 30),
                shape(
                        "a hundred in every seventh round, in noise",
                        14.3,
                        round -> (round + 2) / 7 * 100 + round * round % 5),
                shape("batches beside a larger singleton", 5, round -> round / 6 * 30 + (round > 9 ? 200 : 0)),
                shape("beside a singleton", 1, round -> round + (round > 8 ? 30 : 0)),
                shape("beside a burst", 1, round -> round + (round == 19 ? 60 : 0)),
                shape("beside a cache", 1, round -> round + 5 * Math.min(round, 8)),
                shape("once a pool is used up", 1, round -> Math.max(0, round - 9)));
    }

    @ParameterizedTest
    @MethodSource
    void leaks(RoundSeries series, double perRound) {
        RoundGrowth growth = JUDGE.judge(series);
        assertThat(growth.outcome()).isEqualTo(Outcome.LEAK);
        assertThat(growth.perRound()).isCloseTo(perRound, within(0.1 * perRound));
    }

    static Stream<Arguments> bounded() {
        return Stream.of(
                shape("flat", 0, round -> 0),
                shape("falling", 0, round -> -round),
                shape("a singleton", 0, round -> round > 9 ? 1 : 0),
                shape("a large singleton in the last round", 0, round -> round == 20 ? 50 : 0),
                shape("two batches long ago", 0, round -> 30 * Math.min(2, round / 3)),
                shape("batches that are given back", 0, round -> round / 4 % 2 * 30),
                shape("three singletons", 0, round -> round / 6),
                shape("a cache that is full early", 0, round -> 4 * Math.min(round, 5)),
                shape("a cache that is full late", 0, round -> Math.min(round, 16)),
                shape("a cache over finite keys", 0, round -> (int) (60 * (1 - Math.exp(-round / 6.0)))),
                shape("a batch that is flushed", 0, round -> round % 8));
    }

    @ParameterizedTest
    @MethodSource
    void bounded(RoundSeries series) {
        assertThat(JUDGE.judge(series).outcome()).isLessThan(Outcome.UNDECIDED);
    }

    @Test
    void aClimbThatOneFallGivesBackIsUndecided() {
        assertThat(JUDGE.judge(series(20, round -> round % 15)).outcome()).isEqualTo(Outcome.UNDECIDED);
    }

    @Test
    void whereLoadWandersAWalkIsNotTakenForALeak() {
        Random random = new Random(1);
        long runsThatFail = IntStream.range(0, 100)
                .mapToObj(run -> Stream.generate(() -> new int[1])
                        .map(level -> series(20, round -> level[0] += random.nextInt(-3, 4)))
                        .limit(20)
                        .toList())
                .filter(walks -> walks.stream()
                        .map(SeriesJudge.among(walks)::judge)
                        .anyMatch(growth -> growth.outcome() == Outcome.LEAK))
                .count();
        assertThat(runsThatFail).isLessThanOrEqualTo(1);
    }

    @Test
    void noiseRaisesTheSmallestLeakThatIsFound() {
        Random random = new Random(2);
        double quiet = JUDGE.detectable(List.of(series(20, round -> 0)), 0);
        double noisy = JUDGE.detectable(List.of(series(20, round -> random.nextInt(100))), 0);
        assertThat(quiet).isEqualTo(0.3);
        assertThat(noisy).isGreaterThan(5);
    }

    @Test
    void twoEqualStepsThatStayAreUndecided() {
        assertThat(JUDGE.judge(series(20, round -> round / 8 * 30)).outcome()).isEqualTo(Outcome.UNDECIDED);
    }

    @Test
    void stepsThatFallIntoRestartsHaveNotStopped() {
        RoundSeries series = series(20, round -> round / 5 * 14).brokenAt(round -> round >= 15 && round != 18);

        assertThat(JUDGE.judge(series).outcome()).isEqualTo(Outcome.UNDECIDED);
    }
}
