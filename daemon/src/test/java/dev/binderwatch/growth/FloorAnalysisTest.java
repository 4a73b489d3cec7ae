package dev.binderwatch.growth;

import static dev.binderwatch.growth.Parameters.HOUR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The growth test on one series. Counts are functions of the hours since its start. */
class FloorAnalysisTest {
    private static final Load ONE_UID = Load.of(100, 1_100);
    private static final Load JNI_TABLE = Load.of(600, 6_000);

    private static Series series(double hours, double stepMinutes, double deviation, DoubleUnaryOperator count) {
        SplittableRandom random = new SplittableRandom(1);
        Series series = new Series();
        for (int i = 0; i * stepMinutes <= hours * 60; i++) {
            double at = i * stepMinutes / 60;
            series.add(at * HOUR, (int) (200 + count.applyAsDouble(at) + random.nextGaussian() * deviation));
        }
        return series;
    }

    private static boolean leaks(Series series, Load load) {
        TestedRise judgement = FloorAnalysis.judge(series, load, null);
        return judgement != null && judgement.climb().sustained();
    }

    /** Follows a series reading by reading, and returns what became of the last climb that was judged a leak. */
    private static RiseOutcome outcome(Series whole, Load load) {
        Series series = new Series();
        FloorRise leak = null;
        RiseOutcome outcome = null;
        for (int i = 0; i < whole.size(); i++) {
            series.add(whole.time(i), whole.value(i));
            TestedRise judgement =
                    FloorAnalysis.judge(series, load, outcome == null || outcome.disproves() ? null : leak);
            if (judgement != null && judgement.climb().sustained()) {
                leak = judgement.climb();
                outcome = RiseOutcome.RISING;
            } else if (leak != null) {
                outcome = outcome.then(series, leak, load);
            }
        }
        return outcome;
    }

    @Test
    void anHourOfStraightClimbIsUndecidedAndTheTimeThatItAsksForDecidesIt() {
        TestedRise judgement = FloorAnalysis.judge(series(1, 1, 0, hours -> 600 * hours), ONE_UID, null);

        assertThat(judgement.climb().sustained()).isFalse();
        assertThat(judgement.climb().ratePerHour()).isCloseTo(600, withinPercentage(2));
        double more = judgement.secondsNeeded() / HOUR;
        assertThat(leaks(series(1 + more * 1.02, 1, 0, hours -> 600 * hours), ONE_UID))
                .isTrue();
        assertThat(leaks(series(1 + more * 0.7, 1, 0, hours -> 600 * hours), ONE_UID))
                .isFalse();
    }

    @Test
    void threeReadingsThatRiseEvenlyAreUndecidedButOneStepIsNot() {
        assertThat(FloorAnalysis.judge(series(1, 30, 0, hours -> 4_000 * hours), ONE_UID, null)
                        .secondsNeeded())
                .isEqualTo(HOUR);
        assertThat(FloorAnalysis.judge(series(1, 30, 0, hours -> hours > 0.7 ? 4_000 : 0), ONE_UID, null))
                .isNull();
        assertThat(FloorAnalysis.judge(series(1, 60, 0, hours -> 4_000 * hours), ONE_UID, null))
                .isNull();
    }

    @Test
    void whatAnAppHeldBeforeItWasEmptyIsNoPartOfAClimb() {
        DoubleUnaryOperator drifting = hours -> 450 + 60 * Math.max(0, hours - 6);
        DoubleUnaryOperator restarted = hours -> hours < 6 && hours % 2 > 0.5 ? -200 : drifting.applyAsDouble(hours);
        for (double hours = 7; hours <= 16; hours += 0.5) {
            TestedRise judgement = FloorAnalysis.judge(series(hours, 10, 0, restarted), ONE_UID, null);
            assertThat(judgement == null ? 6 * HOUR : judgement.climb().from()).isGreaterThanOrEqualTo(6 * HOUR);
        }
        assertThat(leaks(series(0.7, 10, 0, hours -> 2_000 * hours - 200), ONE_UID))
                .isTrue();
    }

    @Test
    void aSmallClimbHoldsARunUpOnlyIfItIsStraight() {
        assertThat(FloorAnalysis.judge(series(10, 10, 1, hours -> 20 * hours), ONE_UID, null))
                .isNotNull();
        assertThat(FloorAnalysis.judge(
                        series(10, 10, 1, hours -> 20 * hours + 22 * Math.sin(hours * 1.3)), ONE_UID, null))
                .isNull();
    }

    @Test
    void stairsThatBeganBeforeTheReadsCameFasterAreALeak() {
        Series series = new Series();
        series.add(0, 50);
        series.add(540, 86);
        int[] counts = {563, 559, 808, 818, 1_057, 1_057, 1_309};
        for (int i = 0; i < counts.length; i++) {
            series.add(1_050 + 30 * i, counts[i]);
        }

        assertThat(leaks(series, ONE_UID)).isTrue();
    }

    @Test
    void aStepOnTopOfGarbageIsNoClimb() {
        DoubleUnaryOperator load = hours -> hours % 0.8 * 340 + (hours > 7 ? 1_300 : 0);
        for (double hours = 7; hours < 10; hours += 0.25) {
            assertThat(leaks(series(hours, 10, 5, load), ONE_UID))
                    .as("after %s hours", hours)
                    .isFalse();
        }
    }

    @Test
    void aStepAmongTeethOfHalfTheLoadLeavesNoWarning() {
        for (double step = 7; step < 7.85; step += 0.1) {
            double at = step;
            Series series = series(14, 6, 5, hours -> hours % 0.85 * 620 + (hours > at ? 1_400 : 0));
            RiseOutcome outcome = outcome(series, Load.of(100, 900));

            assertThat(outcome == null || outcome.disproves())
                    .as("a step at %s hours: %s", at, outcome)
                    .isTrue();
        }
    }

    @Test
    void garbageThatIsLargerThanTheLoadIsNoLeakOnceItHasBeenCollectedTwice() {
        DoubleUnaryOperator teeth = hours -> hours % 1 * 1_600;

        assertThat(leaks(series(0.95, 1.5, 2, teeth), ONE_UID)).isTrue();
        assertThat(leaks(series(2.95, 1.5, 2, teeth), ONE_UID)).isFalse();
    }

    @Test
    void aSlowLeakShowsThroughTheDaysWaveAndTheWaveAloneIsNone() {
        for (int morning = 0; morning < 24; morning += 3) {
            int shift = morning;
            DoubleUnaryOperator day = hours -> 500 * (1 - Math.cos(2 * Math.PI * (hours - shift) / 24));
            TestedRise judgement = FloorAnalysis.judge(
                    series(72, 10, 20, hours -> day.applyAsDouble(hours) + 25 * hours), JNI_TABLE, null);

            assertThat(judgement.climb().sustained())
                    .as("morning at %d", morning)
                    .isTrue();
            assertThat(judgement.climb().ratePerHour()).isCloseTo(25, withinPercentage(25));
            assertThat(FloorAnalysis.judge(series(72, 10, 20, day), JNI_TABLE, null))
                    .isNull();
        }
    }

    @Test
    void readingsAtOneTimeOfDayStillShowALeak() {
        assertThat(leaks(series(20 * 24, 24 * 60, 10, hours -> 10 * hours), JNI_TABLE))
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({"1, 5", "8, 5", "8, 40", "24, 40", "72, 100"})
    void aLeakSomewhatAboveTheDetectableRateIsFoundAndOneWellBelowIsNot(double length, double deviation) {
        double step = length / 2;
        double detectable = FloorAnalysis.detectablePerHour(series(length, step, deviation, hours -> 0), ONE_UID, 0);

        assertThat(leaks(series(length, step, deviation, hours -> 1.2 * detectable * hours), ONE_UID))
                .isTrue();
        assertThat(leaks(series(length, step, deviation, hours -> 0.5 * detectable * hours), ONE_UID))
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({"150, 6, 2", "100, 10, 10", "60, 18, 10", "1000, 2, 20", "3000, 0.5, 5"})
    void aSteadyLeakThatEndsWithItsPhaseHasStopped(double perHour, double phase, double deviation) {
        Series series = series(4 * phase, phase, deviation, hours -> perHour * Math.min(hours, phase));

        assertThat(outcome(series, ONE_UID)).isEqualTo(RiseOutcome.STOPPED);
    }

    @Test
    void aCacheThatFirstPassesForALeakHasFilled() {
        Series series = series(72, 20, 2, hours -> 3_000 * (1 - Math.exp(-hours / 12)));

        assertThat(outcome(series, ONE_UID)).isEqualTo(RiseOutcome.FILLED);
    }

    @Test
    void noSeriesHoweverWildBreaksTheTestOrGivesAFigureThatIsNoNumber() {
        SplittableRandom random = new SplittableRandom(7);
        for (int trial = 0; trial < 150; trial++) {
            Series series = new Series();
            Load load = Load.of(1 + random.nextInt(100), 100 + random.nextInt(2_000));
            double gap = Math.pow(10, random.nextDouble(-2, 5));
            double now = 0;
            double value = 0;
            double pace = 0;
            for (int reading = 0; reading < 40; reading++) {
                now += random.nextInt(8) == 0 ? gap * random.nextInt(100) : gap;
                pace = random.nextInt(8) == 0 ? Math.pow(10, random.nextDouble(9)) * random.nextInt(-1, 2) : pace;
                value = Math.max(0, Math.min(Integer.MAX_VALUE, value + pace));
                series.add(now, (int) value);
                double from = random.nextDouble(-gap, 1.2 * now + gap);
                TestedRise judgement = FloorAnalysis.judge(series, load, null);
                Double detectable = FloorAnalysis.detectablePerHour(series, load, from);
                for (FloorRise climb : Arrays.asList(
                        Measures.climbSince(series, from),
                        Measures.pileUp(series),
                        judgement == null ? null : judgement.climb())) {
                    if (climb != null) {
                        assertThat(climb.ratePerHour()).isFinite().isPositive();
                        assertThat(RiseOutcome.STOPPED.then(series, climb, load))
                                .isNotEqualTo(RiseOutcome.RISING);
                    }
                }
                assertThat(detectable == null ? 1 : detectable).isFinite().isPositive();
                assertThat(Measures.lift(series, from)).isBetween(0, Math.max(0, Measures.gain(series, from)));
            }
        }
    }

    @Test
    void aPileThatIsFreedCameDownAndOneLowReadingDecidesNothing() {
        assertThat(outcome(series(3, 1, 0, hours -> hours < 2 ? 1_000 * hours : 0), ONE_UID))
                .isEqualTo(RiseOutcome.CAME_DOWN);
        assertThat(outcome(series(2, 1, 0, hours -> hours < 2 ? 1_000 * hours : 0), ONE_UID))
                .isEqualTo(RiseOutcome.UNCLEAR);
    }
}
