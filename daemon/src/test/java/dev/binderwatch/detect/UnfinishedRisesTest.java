package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Undecided;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A restart frees what a leak has piled up, and must not turn an undecided rise into a pass. */
class UnfinishedRisesTest {
    private final Soak soak = new Soak();

    enum Restart {
        REBOOT,
        HOLDER,
        CULPRIT
    }

    /** One life in which the app's proxies rise at that rate, ended by a restart. */
    private void live(double hours, double perHour, Restart restart) {
        double start = soak.hours;
        soak.fromApp = time -> 30 + perHour * (time - start);
        soak.run(hours);
        soak.fromApp = time -> 30;
        soak.appPid++;
        soak.systemPid += restart == Restart.CULPRIT ? 0 : 1;
        if (restart == Restart.REBOOT) {
            soak.reboot();
        }
    }

    private List<Undecided> ofTheApp() {
        return soak.diagnosis.undecided().stream()
                .filter(rise -> Soak.APP.equals(Counters.owner(rise.series())))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"REBOOT, true", "REBOOT, false", "HOLDER, true", "HOLDER, false", "CULPRIT, true", "CULPRIT, false"})
    void aRiseStaysUndecidedUntilALaterLifeHasRunAsLongWithoutIt(Restart restart, boolean root) {
        soak.root = root;
        live(1, 400, restart);
        soak.run(0.25);

        assertThat(ofTheApp()).singleElement().satisfies(rise -> {
            assertThat(rise.rise()).isBetween(350, 400);
            assertThat(rise.secondsNeeded()).isZero();
            assertThat(rise.limit()).isEqualTo(6_000);
        });

        soak.run(1);

        assertThat(soak.diagnosis.undecided()).isEmpty();
        assertThat(soak.warnings()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void shortLivesThatRiseAlikeAddUp(Restart restart) {
        live(0.2, 300, restart);
        soak.run(0.05);
        assertThat(soak.diagnosis.undecided()).isEmpty();

        for (int life = 0; life < 4; life++) {
            live(0.2, 300, restart);
        }
        soak.run(0.05);

        assertThat(ofTheApp()).singleElement().satisfies(rise -> assertThat(rise.rise())
                .isBetween(200, 300));
    }

    @Test
    void aWarmUpThatEndsWithinEachLifeIsNotUndecided() {
        for (int life = 0; life < 5; life++) {
            double start = soak.hours;
            soak.fromApp = time -> 30 + 900 * Math.min(0.2, time - start);
            soak.run(2);
            soak.appPid++;
        }
        soak.fromApp = time -> 30;

        assertThat(soak.run(0.05).diagnosis.undecided()).isEmpty();
    }

    @Test
    void aCheckpointKeepsTheRise() throws IOException {
        live(1, 400, Restart.REBOOT);
        soak.run(0.1);
        soak.diagnosis = Diagnosis.resume("phone", Rules.DEFAULTS, soak.diagnosis.checkpoint());
        soak.run(0.1);

        assertThat(ofTheApp()).hasSize(1);
    }

    @Test
    void anEarlierRunsRiseDoesNotHoldUpTheNext() {
        live(1, 400, Restart.REBOOT);
        soak.run(0.1).diagnosis.beginRun();

        assertThat(soak.run(0.1).diagnosis.undecided()).isEmpty();
    }
}
