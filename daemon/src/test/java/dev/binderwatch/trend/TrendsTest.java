package dev.binderwatch.trend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;

/** Programs written against the first release still get their answers. */
@SuppressWarnings("deprecation")
class TrendsTest {
    private static Trend trend(int minutes, IntUnaryOperator count) {
        Trend trend = new Trend();
        for (int minute = 0; minute <= minutes; minute++) {
            trend.add(minute * 60, count.applyAsInt(minute));
        }
        return trend;
    }

    @Test
    void aQuickClimbIsASurgeAndASlowOneACreep() {
        Trend quick = trend(30, minute -> 100 + 50 * minute);
        Trend slow = trend(12 * 60, minute -> 100 + minute);

        assertThat(Trends.surge(quick, 1_000).ratePerHour()).isCloseTo(3_000, withinPercentage(2));
        assertThat(Trends.surge(quick, 2_000)).isNull();
        assertThat(Trends.start(quick, 100).ratePerHour()).isCloseTo(3_000, withinPercentage(2));
        assertThat(Trends.creep(quick)).isNull();
        assertThat(Trends.creep(slow).ratePerHour()).isCloseTo(60, withinPercentage(2));
        assertThat(Trends.continued(slow, Trends.creep(slow)).ratePerHour()).isCloseTo(60, withinPercentage(2));
        assertThat(Trends.continued(trend(24 * 60, minute -> 100 + Math.min(minute, 12 * 60)), Trends.creep(slow)))
                .isNull();
        assertThat(Trends.rough(quick).ratePerHour()).isCloseTo(3_000, withinPercentage(2));
    }

    @Test
    void garbageIsReleasedAgainAndAgainAndIsNoCreep() {
        Trend teeth = trend(10 * 60 - 1, minute -> 100 + minute % 60 * 10);

        assertThat(teeth.releases()).isEqualTo(9);
        assertThat(teeth.freedTwice(500)).isTrue();
        assertThat(teeth.lift(0)).isZero();
        assertThat(Trends.creep(teeth)).isNull();
    }
}
