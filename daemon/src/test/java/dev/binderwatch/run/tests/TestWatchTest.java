package dev.binderwatch.run.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.collect.logs.TestLog;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.SuspectTests;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** From polls and the runner's lines to the tests and the command of a finding. */
class TestWatchTest {
    private static final SeriesKey COUNTER = SeriesKey.of(Metric.BINDER_REFS, ProcessInfo.SYSTEM_SERVER);
    private static final int TEST_PID = 4_100;

    private final TestWatch watch = new TestWatch("R58", () -> List.of("./gradlew", "connectedCheck"));

    private void poll(double seconds, int count, boolean whole, TestLog.Change... changes) {
        Snapshot snapshot = Snapshot.builder()
                .uptimeSeconds(seconds)
                .processes(ProcessTable.of(List.of(new ProcessInfo(TEST_PID, 600, 10_090, "com.demo"))))
                .build();
        Readings readings = new Readings(whole ? Set.of(COUNTER.metric()) : Set.of(), Map.of(COUNTER, count), Set.of());
        watch.add(
                List.of(changes),
                snapshot,
                new Diagnosis.Result(seconds, readings, List.of(), List.of(), List.of(), Attention.NONE),
                Instant.EPOCH);
    }

    /** The whole rise lies between the last poll before the tests and the first one among them. */
    private void firstClassLeaks(boolean whole) {
        poll(70, 100, whole);
        poll(100, 100, whole);
        poll(130, 900, whole, new TestLog.Change(101, TEST_PID, "a(x.First)"), new TestLog.Change(129, TEST_PID, null));
        poll(160, 900, whole, new TestLog.Change(131, TEST_PID, "b(x.Second)"));
    }

    private SuspectTests testsOfLeakIn(String holder) {
        return watch.explain(new Finding(
                        "id",
                        "R58",
                        Finding.State.OPEN,
                        Kind.PROXY_GROWTH,
                        Severity.WARNING,
                        holder,
                        null,
                        null,
                        900,
                        null,
                        null,
                        null,
                        null,
                        "",
                        "",
                        List.of(),
                        null,
                        List.of(COUNTER),
                        0,
                        Instant.EPOCH,
                        Instant.EPOCH,
                        Instant.EPOCH,
                        null))
                .tests();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theFirstTestIsMeasuredFromTheLastPollBeforeIt(boolean readForTheWholeDevice) {
        firstClassLeaks(readForTheWholeDevice);

        assertThat(testsOfLeakIn(ProcessInfo.SYSTEM_SERVER).names()).containsExactly("x.First");
        assertThat(testsOfLeakIn(ProcessInfo.SYSTEM_SERVER).repeatCommand()).contains("tests_regex=x.First#");
    }

    @Test
    void noCommandIsSuggestedForALeakThatEndsWithTheTestsOwnProcess() {
        firstClassLeaks(true);

        assertThat(testsOfLeakIn("com.demo").repeatCommand()).isNull();
    }

    @Test
    void noCommandIsSuggestedForADeviceThatTheCommandStarted() {
        watch.deviceWasStartedByCommand();
        firstClassLeaks(true);

        assertThat(testsOfLeakIn(ProcessInfo.SYSTEM_SERVER).repeatCommand()).isNull();
    }
}
