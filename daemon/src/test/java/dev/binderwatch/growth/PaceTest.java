package dev.binderwatch.growth;

import static dev.binderwatch.growth.Parameters.HOUR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class PaceTest {
    private static Series everyTenMinutes(int hours, DoubleUnaryOperator count) {
        Series series = new Series();
        for (int i = 0; i <= hours * 6; i++) {
            series.add(i * HOUR / 6, (int) count.applyAsDouble(i / 6.0));
        }
        return series;
    }

    private static Series of(int... minutesAndCounts) {
        Series series = new Series();
        for (int i = 0; i < minutesAndCounts.length; i += 2) {
            series.add(60.0 * minutesAndCounts[i], minutesAndCounts[i + 1]);
        }
        return series;
    }

    @Test
    void aLeakThatShowsBestInASlowPartIsMeasuredFromItsStart() {
        Series series = everyTenMinutes(
                30, hours -> 400 + 600 * Math.max(0, hours - 10) - 200 * Math.max(0, Math.min(hours, 28) - 22));
        FloorRise part = new FloorRise(22 * HOUR, 7_600, series.last(), 430, true);

        assertThat(Pace.ofLeak(series, part).ratePerHour()).isCloseTo(540, withinPercentage(12));
    }

    @Test
    void theCalmBeforeALeakDoesNotSlowIt() {
        Series series = everyTenMinutes(30, hours -> 400 + 600 * Math.max(0, hours - 24));
        FloorRise leak = new FloorRise(24 * HOUR, 400, series.last(), 600, true);

        assertThat(Pace.ofLeak(series, leak).ratePerHour()).isCloseTo(600, withinPercentage(1));
    }

    @Test
    void stairsCountAndOneStepDoesNot() {
        assertThat(Pace.since(everyTenMinutes(12, hours -> 250 * Math.floor(hours / 2)), 0))
                .isCloseTo(125, withinPercentage(10));
        assertThat(Pace.since(everyTenMinutes(12, hours -> 100 * hours + (hours > 10 ? 900 : 0)), 0))
                .isCloseTo(100, withinPercentage(5));
    }

    @Test
    void aGapCountsOnlyIfTheClimbLayInIt() {
        assertThat(Pace.since(of(0, 100, 90, 2_100, 92, 4_100), 0)).isCloseTo(60_000, withinPercentage(1));
        assertThat(Pace.since(of(0, 100, 600, 1_100, 602, 1_130), 0)).isCloseTo(100, withinPercentage(5));
        assertThat(Pace.since(of(0, 100), 0)).isNull();
    }
}
