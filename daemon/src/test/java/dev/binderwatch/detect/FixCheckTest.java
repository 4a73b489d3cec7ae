package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.Texts;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.LeakHistory;
import dev.binderwatch.finding.LeakHistory.Fix;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.Packages;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.status.Event;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Did the fix work? */
class FixCheckTest {
    private final Soak soak = new Soak();
    private long version = 7;

    @BeforeEach
    void leak() {
        soak.stepSeconds = 240;
        soak.build = "old";
        soak.extra =
                snapshot -> snapshot.packages(new Packages(2, Map.of(), Map.of(Soak.APP, version, Soak.OTHER, 1L)));
        restartApp(1_000);
    }

    private void restartApp(double perHour) {
        double start = soak.hours;
        soak.appPid++;
        soak.fromApp = hours -> 30 + perHour * (hours - start);
        soak.recipients = hours -> 300 + perHour * (hours - start);
    }

    private void flash(String build, double perHour) {
        soak.build = build;
        soak.reboot();
        restartApp(perHour);
    }

    private Fix fix() {
        return soak.cause().history().fix();
    }

    @ParameterizedTest
    @CsvSource({
        "true, 0, FIXED, old, It is fixed in new.",
        "false, 0, FIXED, old, It is fixed in new.",
        "true, 1000, STILL_THERE, new, It is still there in new.",
        "false, 1000, STILL_THERE, new, It is still there in new."
    })
    void aFlashIsVerifiedOnlyOnceItHasRunLongEnough(
            boolean root, double perHour, Fix fix, String seenIn, String words) {
        soak.root = root;
        assertThat(soak.run(4).cause().history())
                .extracting(LeakHistory::build, LeakHistory::culpritVersion, LeakHistory::fix)
                .containsExactly("old", 7L, null);

        flash("new", perHour);
        assertThat(soak.run(1).cause().summary()).contains("not yet verified in new");
        assertThat(soak.cause().state()).isEqualTo(Finding.State.OPEN);
        assertThat(soak.events).extracting(Event::type).containsExactly(Event.Type.REBOOT, Event.Type.FLASH);

        Finding leak = soak.run(4.5).cause();
        assertThat(leak.history())
                .extracting(LeakHistory::fix, LeakHistory::build)
                .containsExactly(fix, seenIn);
        assertThat(leak.summary()).endsWith(words);
        assertThat(leak.fails(Severity.WARNING)).isTrue();
        assertThat(soak.of(Kind.DEATH_RECIPIENT_GROWTH))
                .extracting(Finding::state)
                .containsExactly(fix == Fix.FIXED ? Finding.State.RESOLVED : Finding.State.OPEN);
    }

    @ParameterizedTest
    @CsvSource({"0, 0, FIXED", "0, 1000, STILL_THERE", "1, 0, FIXED", "1, 1000, STILL_THERE"})
    void anAppsUpdateIsVerifiedTooHoweverLateItIsListed(double hoursLate, double perHour, Fix fix) {
        soak.run(4);
        restartApp(perHour);
        soak.run(hoursLate);
        version = 8;
        soak.run(0.1);

        assertThat(fix()).isEqualTo(Fix.NOT_YET_VERIFIED);
        assertThat(soak.events).extracting(Event::text).contains("com.demo was updated: version 7 became 8.");
        assertThat(soak.run(4.6).cause().history())
                .extracting(LeakHistory::fix, LeakHistory::fixIn, LeakHistory::culpritVersion)
                .containsExactly(fix, "com.demo version 8", fix == Fix.FIXED ? 7L : 8L);
    }

    @Test
    void aLeakThatIsOnlySlowerIsNeverCalledFixed() {
        soak.run(4);
        flash("new", 150);
        soak.run(12);

        assertThat(fix()).isEqualTo(Fix.STILL_THERE);
        assertThat(soak.changes).noneMatch(finding -> finding.history().fix() == Fix.FIXED);
    }

    @Test
    void timeInWhichTheAppIsNotRunningOrKeepsRestartingVerifiesNothing() {
        soak.run(4);
        flash("new", 0);
        for (int life = 0; life < 6; life++) {
            soak.run(1).appPid++;
        }
        assertThat(fix()).isEqualTo(Fix.NOT_YET_VERIFIED);

        soak.root = false;
        soak.extra = snapshot -> snapshot.processes(
                ProcessTable.of(List.of(new ProcessInfo(soak.systemPid, null, 1_000, ProcessInfo.SYSTEM_SERVER))));
        soak.run(8);
        assertThat(fix()).isEqualTo(Fix.NOT_YET_VERIFIED);
    }

    @Test
    void aFixedLeakThatReturnsIsStillThere() {
        String id = soak.run(4).cause().id();
        flash("new", 0);
        soak.run(6);
        assertThat(fix()).isEqualTo(Fix.FIXED);

        restartApp(1_000);
        assertThat(soak.run(4).cause())
                .extracting(Finding::id, Finding::state, finding -> finding.history()
                        .fix())
                .containsExactly(id, Finding.State.OPEN, Fix.STILL_THERE);
    }

    @Test
    void aFixThatALaterRunVerifiesDoesNotCountAgainstThatRun() {
        Finding old = soak.run(4).cause();
        soak.diagnosis.beginRun();
        flash("new", 0);

        assertThat(soak.run(6).cause())
                .extracting(Finding::lastSeenAt, finding -> finding.history().fix())
                .containsExactly(old.lastSeenAt(), Fix.FIXED);
    }

    @Test
    void thePackageListGivesVersionCodes() {
        assertThat(Texts.parse("package:com.demo versionCode:4294967297 uid:10001\npackage:com.other uid:10002\n")
                        .snapshot()
                        .packages())
                .isEqualTo(new Packages(
                        2,
                        Map.of(10_001, List.of(Soak.APP), 10_002, List.of(Soak.OTHER)),
                        Map.of(Soak.APP, 4_294_967_297L)));
    }
}
