package dev.binderwatch.lab;

import static dev.binderwatch.status.Verdict.Outcome.FAIL;
import static dev.binderwatch.status.Verdict.Outcome.INCONCLUSIVE;
import static dev.binderwatch.status.Verdict.Outcome.PASS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.baseline.SavedRun;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.run.RunOptions;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.store.History;
import dev.binderwatch.store.SavedRuns;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A run goes on from one daemon to the next. */
class ResumeTest {
    private static final String KILL = "Killing 77:com.example.notes/u0a90 (adj 0): Too many Binders sent to SYSTEM";

    @TempDir
    Path dir;

    private final SimulatedDevice phone = healthy();

    private static SimulatedDevice healthy() {
        return new SteppedClock(30).drive(Spec.of(34, Spec.Root.NONE, Leak.NONE, 0));
    }

    @Test
    void aCrashedPhoneStillFailsAndOneThatDroppedOffStillCounts() throws Exception {
        try (RestartedDaemon lab = new RestartedDaemon(dir, Map.of("crashed", phone, "dropped", healthy()))) {
            Instant started = lab.start(true).history().run().started();
            lab.awaitPolls("crashed", 2);
            phone.phone().log("I ActivityManager", KILL);
            lab.awaitOutcome("crashed", FAIL);
            lab.stop();
            lab.adb.plug("dropped", null);
            lab.downtime = Duration.ofHours(1);

            assertThat(lab.start(true).history().run().started()).isEqualTo(started);
            lab.awaitPolls("crashed", 3);
            assertThat(lab.judged("crashed").failing())
                    .extracting(Finding::kind)
                    .containsExactly(Kind.CRASH);
            assertThat(lab.judged("dropped").outcome()).isEqualTo(INCONCLUSIVE);
            assertThat(lab.status("dropped").build()).isNotNull();

            lab.start(false);
            lab.awaitOutcome("crashed", PASS);
            assertThat(lab.daemon.verdict().devices()).as("in a new run").hasSize(1);
        }
    }

    @Test
    void aCrashWhileNoDaemonRanFailsTheResumedRun() throws Exception {
        try (RestartedDaemon lab = new RestartedDaemon(dir, Map.of("phone", phone))) {
            lab.start(true);
            lab.awaitPolls("phone", 3);
            lab.stop();
            phone.phone().log("I ActivityManager", KILL);
            lab.start(true);
            lab.awaitOutcome("phone", FAIL);
        }
    }

    @Test
    void theTimeWithoutADaemonIsUnseenAndThePollsBeforeItCount() throws Exception {
        try (RestartedDaemon lab = new RestartedDaemon(dir, Map.of("phone", phone))) {
            lab.start(true);
            lab.awaitOutcome("phone", PASS);
            long polls = lab.status("phone").samples();
            lab.downtime = Duration.ofHours(1);
            lab.start(true);
            assertThat(lab.status("phone").samples()).isGreaterThan(polls);
            assertThat(lab.judged("phone").outcome()).isEqualTo(INCONCLUSIVE);
            assertThat(lab.judged("phone").reason()).contains("answered polls for");
            assertThat(lab.judged("phone").coverage()).extracting(Cover::state).containsOnly(Cover.State.UNSEEN);
            assertThat(lab.history("phone").events())
                    .anyMatch(event ->
                            event.type() == Event.Type.GAP && event.text().contains("not running for 1h"));
        }
    }

    @Test
    void theSameDurationKeepsThePlannedEndAndAnotherCountsFromNow() throws Exception {
        try (RestartedDaemon lab = new RestartedDaemon(dir, Map.of())) {
            Duration planned = Duration.ofDays(3);
            lab.start(new RunOptions(planned, Severity.CRITICAL, 100.0, false, true, null));
            lab.downtime = Duration.ofHours(2);
            for (Duration given : new Duration[] {planned, null}) {
                Duration left = lab.start(new RunOptions(given, null, null, false, true, null))
                        .plannedTime();
                assertThat(left).isBetween(Duration.ofHours(69), Duration.ofHours(70));
            }
            RunInfo run = lab.daemon.history().run();
            assertThat(run.criteria().failOn()).isEqualTo(Severity.CRITICAL);
            assertThat(run.criteria().detect()).isEqualTo(100);
            assertThat(lab.start(new RunOptions(Duration.ofHours(1), null, null, false, true, null))
                            .plannedTime())
                    .isEqualTo(Duration.ofHours(1));
        }
    }

    @Test
    void resumingWithoutTheCommandThatWasCutShortEarnsNoPass() throws Exception {
        try (RestartedDaemon lab = new RestartedDaemon(dir, Map.of())) {
            lab.start(new RunOptions(null, null, null, true, true, null));
            assertThat(lab.start(true).history().run().doubts()).containsExactly(RunInfo.COMMAND_UNFINISHED);
        }
    }

    @Test
    void aHeapDumpUnderWayDoesNotMakeTheLastPollLate() throws Exception {
        CountDownLatch dumping = new CountDownLatch(1);
        phone.fault("am dumpheap", (command, session) -> {
            dumping.countDown();
            while (session.open()) {
                Thread.sleep(20);
                session.write(" ");
            }
        });
        try (RestartedDaemon lab = new RestartedDaemon(dir, Map.of("phone", phone))) {
            lab.start(false);
            String job = lab.daemon.startHeapDump("phone", "system_server").id();
            dumping.await();
            lab.daemon.stop();
            assertThat(lab.daemon.history().run().doubts()).isEmpty();
            RestartedDaemon.eventually(
                    () -> "the run ended first.".equals(lab.daemon.heapDump(job).error()));
        }
    }

    @Test
    void aRunWhoseCommandHasNotEndedIsInconclusiveOnDiskAndSoIsItsBaseline() throws Exception {
        try (RestartedDaemon lab = new RestartedDaemon(dir, Map.of("phone", phone))) {
            lab.start(new RunOptions(null, null, null, true, false, null));
            lab.awaitOutcome("phone", PASS);
            try (History killed = History.read(lab.dataDir)) {
                Verdict verdict = killed.verdict(Instant.now());
                assertThat(verdict.outcome()).isEqualTo(INCONCLUSIVE);
                assertThat(verdict.reason()).contains("The command had not ended");
                assertThat(SavedRuns.of("", killed, verdict).devices())
                        .extracting(SavedRun::outcome)
                        .containsExactly(INCONCLUSIVE);
            }
            lab.daemon.commandEnded(CommandResult.exited(1, ""));
            lab.stop();
            try (History ended = History.read(lab.dataDir)) {
                SavedRun saved = SavedRuns.of("", ended, ended.verdict(Instant.now()))
                        .devices()
                        .get(0);
                assertThat(saved.outcome()).isEqualTo(PASS);
                assertThat(saved.command()).isEqualTo(CommandResult.State.FAILED);
            }
        }
    }
}
