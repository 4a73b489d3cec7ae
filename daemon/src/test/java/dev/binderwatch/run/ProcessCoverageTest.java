package dev.binderwatch.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Cover;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ten-minute jobs of 20 polls, in which processes come and go. */
class ProcessCoverageTest {
    private static final int POLLS = 20;

    private final SourceCoverage coverage = new SourceCoverage(List.of("app"));

    /** A pid of 0 is a process that is not running. */
    private List<Cover> job(int meminfoEvery, IntUnaryOperator appPid, IntUnaryOperator systemPid) {
        for (int poll = 0; poll < POLLS; poll++) {
            List<ProcessInfo> running = new ArrayList<>(List.of(
                    new ProcessInfo(appPid.applyAsInt(poll), null, 10_001, "app"),
                    new ProcessInfo(systemPid.applyAsInt(poll), null, 1_000, ProcessInfo.SYSTEM_SERVER)));
            running.removeIf(process -> process.pid() == 0);
            Outcome whole = poll % meminfoEvery == 0 ? Outcome.READ : Outcome.WAITING;
            Outcome app = appPid.applyAsInt(poll) == 0 ? Outcome.NOT_RUNNING : whole;
            coverage.pass(1);
            coverage.add(new Sample(
                    Snapshot.builder().processes(ProcessTable.of(running)).build(),
                    List.of(),
                    List.of(),
                    true,
                    0,
                    List.of(
                            new SourceRead("meminfo", Cadence.MEMINFO, null, whole, null, meminfoEvery),
                            new SourceRead("meminfo", Cadence.MEMINFO, "app", app, null, meminfoEvery)),
                    false));
        }
        return coverage.covers(1, POLLS).stream()
                .filter(cover -> cover.state() == Cover.State.UNSEEN)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"3", "6", "12"})
    void anAppThatRunsUnbrokenFromMinuteThreeToNineIsCovered(int meminfoEvery) {
        assertThat(job(meminfoEvery, poll -> poll >= 6 && poll < 18 ? 2_000 : 0, poll -> 900))
                .isEmpty();
    }

    @Test
    void oneThatRanForAMomentIsNotAndIsNotSaidToHaveRestarted() {
        assertThat(job(3, poll -> poll >= 6 && poll < 9 ? 2_000 : 0, poll -> 900))
                .singleElement()
                .satisfies(cover -> assertThat(cover.why()).startsWith("it ran for only 10% of the run"));
    }

    @Test
    void oneThatRestartsBetweenItsReadingsIsNot() {
        assertThat(job(3, poll -> 2_000 + poll / 2, poll -> 900))
                .singleElement()
                .satisfies(cover -> assertThat(cover.why()).contains("restarted between most readings"));
    }

    @Test
    void aRunCannotPassWhileSystemServerIsDead() {
        assertThat(job(1, poll -> 2_000, poll -> poll < POLLS - 1 ? 900 : 0))
                .singleElement()
                .satisfies(cover -> assertThat(cover.why()).contains("has died"));
    }

    @Test
    void itCanOnceSystemServerIsBack() {
        assertThat(job(1, poll -> 2_000, poll -> poll == 10 ? 0 : 900 + poll / 10))
                .isEmpty();
    }
}
