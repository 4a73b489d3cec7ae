package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which warnings are taken back, and which never are. */
class WithdrawalTest {
    private final Soak soak = new Soak();

    /** Their table is so large that a warning comes long before a fifth of it. */
    private static double recipients(double hours) {
        return 300 + 2_000 * hours;
    }

    /** A warning about 700 proxies of the app, an eighth of their headroom. */
    private Finding slowClimb() {
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30 + 25 * hours;
        Finding warning = soak.run(28).cause();
        assertThat(warning.fails(Severity.WARNING)).isTrue();
        return warning;
    }

    private List<Finding> failing() {
        return soak.diagnosis.findings().stream()
                .filter(finding -> finding.fails(Severity.WARNING))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCountThatComesDownByItselfIsWithdrawn(boolean root) {
        soak.root = root;
        Finding warning = slowClimb();
        soak.fromApp = hours -> 40;

        assertThat(soak.run(1).of(Kind.PROXY_GROWTH))
                .singleElement()
                .extracting(Finding::id, Finding::state, Finding::withdrawn, Finding::severity)
                .containsExactly(warning.id(), Finding.State.RESOLVED, true, Severity.WARNING);
        assertThat(soak.of(Kind.PROXY_GROWTH).get(0).line())
                .startsWith("withdrawn")
                .contains("came back down");
        assertThat(failing()).isEmpty();
    }

    @Test
    void aLeakThatGoesOnAfterLoadHasComeDownIsWarnedOfAgain() {
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30 + 160 * hours + (hours > 0.8 && hours < 6 ? 700 : 0);
        soak.run(9.5);

        assertThat(soak.changes).anyMatch(Finding::withdrawn);
        assertThat(failing()).isNotEmpty();
    }

    @Test
    void aLeakThatSlowsDownTellsItsRateNowAndKeepsItsWorst() {
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30 + 300 * Math.min(hours, 8) + 40 * Math.max(0, hours - 8);

        Finding slowed = soak.run(14).cause();
        assertThat(slowed.ratePerHour()).isBetween(35.0, 45.0);
        assertThat(slowed.history().worstRatePerHour()).isBetween(280.0, 310.0);
    }

    @Test
    void aSlowClimbBeforeALeakDoesNotDragTheWarningsRateDown() {
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30
                + 20 * Math.min(hours, 10)
                + 600 * Math.max(0, Math.min(hours, 12.5) - 10)
                + 250 * Math.max(0, hours - 12.5);
        soak.run(16);

        assertThat(soak.changes)
                .filteredOn(finding -> finding.severity() == Severity.WARNING)
                .extracting(Finding::ratePerHour)
                .isNotEmpty()
                .allMatch(rate -> rate > 200);
    }

    @Test
    void aFillThatLevelsOffIsWithdrawn() {
        soak.stepSeconds = 120;
        soak.recipients = hours -> 300 + 8_000 * (1 - Math.exp(-hours / 4));
        assertThat(soak.run(2).cause().kind()).isEqualTo(Kind.DEATH_RECIPIENT_GROWTH);

        assertThat(soak.run(34).of(Kind.DEATH_RECIPIENT_GROWTH))
                .singleElement()
                .satisfies(finding -> assertThat(finding.summary()).contains("levelled off"));
        assertThat(failing()).isEmpty();
    }

    @Test
    void aSteadyLeakThatStopsWithItsTestPhaseStands() {
        soak.recipients = hours -> recipients(Math.min(hours, 2));

        assertThat(soak.run(24).cause())
                .extracting(Finding::state, Finding::withdrawn)
                .containsExactly(Finding.State.OPEN, false);
    }

    @ParameterizedTest
    @ValueSource(ints = {6, 22})
    void aPileOfAFifthOfTheHeadroomAndANearLimitStandWhenReleased(int leakingHours) {
        soak.stepSeconds = 300;
        soak.recipients = hours -> hours < leakingHours ? recipients(hours) : 300;

        assertThat(soak.run(leakingHours + 8).diagnosis.findings())
                .isNotEmpty()
                .allMatch(finding -> finding.state() == Finding.State.RESOLVED && finding.fails(Severity.WARNING));
    }

    @ParameterizedTest
    @ValueSource(strings = {"holder", "culprit", "device"})
    void aFallThatADeathExplainsStands(String dead) {
        Finding warning = slowClimb();
        soak.systemPid += dead.equals("holder") ? 1 : 0;
        soak.appPid += dead.equals("culprit") ? 1 : 0;
        if (dead.equals("device")) {
            soak.reboot();
        }
        soak.fromApp = hours -> 30;
        soak.run(12);

        assertThat(failing()).extracting(Finding::id).containsExactly(warning.id());
    }

    @ParameterizedTest
    @CsvSource({"0, 0, true", "0, 0.5, true", "1, 0, false"})
    void withNoCulpritAFallStandsIfAnAppDiedWithIt(double hoursApart, double shareLeft, boolean stands) {
        soak.recipients = hours -> recipients(Math.min(hours, 2));
        assertThat(soak.run(3).cause().culprit()).isNull();
        soak.appPid++;
        soak.run(hoursApart).recipients = hours -> 300 + 4_000 * shareLeft;
        soak.run(6);

        assertThat(failing()).hasSize(stands ? 1 : 0).allMatch(leak -> leak.summary()
                .contains("until com.demo died"));
    }

    @Test
    void withoutRootTheDeathOfAnyOfTheAppsProcessesExplainsAFallHoweverLateItIsListed() {
        soak.root = false;
        ProcessInfo system = new ProcessInfo(soak.systemPid, null, 1_000, ProcessInfo.SYSTEM_SERVER);
        ProcessInfo remote = new ProcessInfo(2_001, null, 10_001, Soak.APP + ":remote");
        soak.extra = snapshot -> snapshot.processes(ProcessTable.of(List.of(system, remote)));
        Finding warning = slowClimb();
        soak.fromApp = hours -> 0;
        soak.extra = snapshot -> snapshot.processes(null);
        soak.run(3).extra = snapshot -> snapshot.processes(ProcessTable.of(List.of(system)));
        soak.run(6);

        assertThat(failing()).extracting(Finding::id).containsExactly(warning.id());
    }

    @Test
    void aWithdrawnLeakThatClimbsAgainReopens() {
        soak.recipients = hours -> hours < 2 ? recipients(hours) : 300;
        String id = soak.run(2).cause().id();
        soak.run(4);
        assertThat(failing()).isEmpty();

        soak.recipients = hours -> recipients(hours - 6);
        assertThat(soak.run(6).cause())
                .extracting(Finding::id, Finding::state, Finding::withdrawn)
                .containsExactly(id, Finding.State.OPEN, false);
    }

    @Test
    void aSmallClimbThatComesDownDoesNotTakeBackTheLeakBeforeIt() {
        soak.stepSeconds = 300;
        soak.recipients = hours -> hours < 6 ? recipients(hours) : 300;
        soak.run(12).systemPid++;
        soak.recipients = hours -> hours < 14 ? recipients(hours - 12) : 300;
        assertThat(soak.run(2).cause().state()).isEqualTo(Finding.State.OPEN);
        soak.run(12);

        assertThat(failing()).hasSize(1);
    }

    @Test
    void consequencesGoWithTheirCause() {
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30 + 25 * hours;
        soak.recipients = hours -> 300 + 50 * Math.min(hours, 36);
        Finding cause = soak.run(36).cause();
        assertThat(failing()).extracting(Finding::causeId).containsExactly(null, cause.id());

        soak.fromApp = hours -> 30;
        soak.recipients = hours -> 1_600;
        soak.run(6);
        assertThat(failing()).isEmpty();
        assertThat(soak.of(Kind.DEATH_RECIPIENT_GROWTH))
                .extracting(Finding::withdrawn)
                .containsExactly(true);
    }

    @Test
    void aSeriesOfFilesThatEndsWithTheFallKeepsTheWarningAsWithdrawn() {
        soak.recipients = WithdrawalTest::recipients;
        soak.run(2).recipients = hours -> 300;
        soak.run(2 / 60.0);

        assertThat(soak.diagnosis.conclude(soak.now()))
                .extracting(Finding::withdrawn)
                .containsExactly(true);
    }
}
