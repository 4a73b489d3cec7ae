package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Undecided;
import org.junit.jupiter.api.Test;

/** A leak that comes in a few large batches looks like steps of load to the growth test, and must still not pass. */
class BatchesTest {
    @Test
    void batchesThatStayAreUndecided() {
        Soak soak = new Soak();
        soak.fromApp = hours -> 100 + 900 * Math.floor(hours / 8);
        assertThat(soak.run(23).diagnosis.undecided())
                .extracting(Undecided::rise)
                .anyMatch(rise -> rise >= 1_700);
    }

    @Test
    void oneStepOfThatSizeIsLoad() {
        Soak soak = new Soak();
        soak.fromApp = hours -> hours < 8 ? 100 : 1_900;
        assertThat(soak.run(23).diagnosis.undecided()).isEmpty();
    }

    @Test
    void twoStepsThatStoppedLongAgoAreLoad() {
        Soak soak = new Soak();
        soak.fromApp = hours -> 100 + 900 * Math.min(2, Math.floor(hours / 4));

        assertThat(soak.run(23).diagnosis.undecided()).isEmpty();
    }
}
