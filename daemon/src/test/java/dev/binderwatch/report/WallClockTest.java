package dev.binderwatch.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.report.WallClock.Anchor;
import java.util.List;
import org.junit.jupiter.api.Test;

class WallClockTest {
    @Test
    void theHoursInWhichAPhoneWasOffShiftOnlyWhatCameAfter() {
        WallClock clock = WallClock.of(List.of(
                new Anchor(100, 1_000), new Anchor(500, 1_402), new Anchor(900, 9_000), new Anchor(2_000, 10_101)));

        assertThat(clock.at(800).getEpochSecond()).isEqualTo(1_700);
        assertThat(clock.at(1_000).getEpochSecond()).isEqualTo(9_100);
        assertThat(clock.anchors()).hasSize(2);
    }

    @Test
    void aSimulatedPhonesHoursAreSpreadOverTheSecondsThatTheyTook() {
        WallClock clock = WallClock.of(List.of(new Anchor(0, 1_000), new Anchor(7_200, 1_060)));

        assertThat(clock.at(3_600).getEpochSecond()).isEqualTo(1_030);
    }
}
