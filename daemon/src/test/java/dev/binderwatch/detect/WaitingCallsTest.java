package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.Texts;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.Snapshot;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Deadlocks and full buffers on a live device, poll by poll. system_server is 900, and the apps 2000 and 3000. */
class WaitingCallsTest {
    private final Soak soak = new Soak();

    private static String call(int id, String from, String to) {
        return "outgoing transaction %d: 0 from %s to %s code 1 flags 10 pri 0:120 r1\n".formatted(id, from, to);
    }

    private static String aged(String calls, int millis) {
        return calls.replace(" r1\n", " r1 elapsed " + millis + "ms\n");
    }

    /** Calls of 4 KB from com.other that wait for com.demo. */
    private static String queue(String kind, int firstId, int calls) {
        return IntStream.range(firstId, firstId + calls)
                .mapToObj(id -> (id == firstId ? kind : "pending async") + " transaction " + id
                        + ": 0 from 3000:3001 to 2000:0 code 1 flags 11 pri 0:120 r0 node 5 size 4096:0 data 0\n")
                .collect(Collectors.joining());
    }

    private static String unfreed(int parcels, int bytes) {
        return ("buffer 1: 0 size " + bytes + ":0:0 delivered\n").repeat(parcels);
    }

    /** One poll, 30 seconds before the next. The rows are those of com.demo. */
    private List<Finding> poll(String rows) {
        Snapshot read = Texts.parse("binder transactions:\nproc 2000\ncontext binder\n" + rows)
                .whole();
        soak.observe(soak.snapshot().with(read));
        soak.hours += 30 / 3_600.0;
        return soak.diagnosis.findings();
    }

    private List<Finding> twice(String rows) {
        poll(rows);
        return poll(rows);
    }

    private static final String CROSSED = call(1, "900:901", "2000:2001") + call(2, "2000:2002", "900:902");

    @Test
    void aCycleIsADeadlockFromItsSecondReadUntilItIsGone() {
        assertThat(poll(CROSSED)).isEmpty();

        assertThat(poll(CROSSED))
                .singleElement()
                .extracting(Finding::kind, Finding::severity, Finding::subject)
                .containsExactly(Kind.DEADLOCK, Severity.CRITICAL, "system_server -> com.demo -> system_server");

        Finding over = poll("").get(0);
        assertThat(over.state()).isEqualTo(Finding.State.RESOLVED);
        assertThat(over.fails(Severity.WARNING)).isTrue();
    }

    @Test
    void aRestartOfTheDaemonDoesNotEndADeadlock() throws IOException {
        twice(CROSSED);
        soak.diagnosis = Diagnosis.resume("phone", Rules.DEFAULTS, soak.diagnosis.checkpoint());

        assertThat(poll(CROSSED)).extracting(Finding::state).containsExactly(Finding.State.OPEN);
    }

    @Test
    void theDriversOwnAgesNeedNoSecondRead() {
        assertThat(poll(aged(CROSSED, 4_900))).isEmpty();
        assertThat(soak.diagnosis.conclude(soak.now())).isEmpty();

        assertThat(poll(aged(call(3, "900:901", "2000:2001") + call(4, "2000:2002", "900:902"), 5_000)))
                .extracting(Finding::kind)
                .containsExactly(Kind.DEADLOCK);
    }

    @Test
    void processesThatKeepCallingEachOtherAreNotDeadlocked() {
        for (int id = 10; id < 20; id++) {
            assertThat(poll(call(1, "900:901", "2000:2001") + call(id, "2000:2002", "900:902")))
                    .isEmpty();
        }
    }

    @Test
    void aNestedCallbackIsNoDeadlock() {
        assertThat(twice(call(1, "2000:2001", "900:901")
                        + call(2, "900:901", "3000:3001")
                        + call(3, "3000:3001", "2000:2001")))
                .isEmpty();
    }

    @Test
    void aHandlerThatWaitsForAThirdProcessIsNotWaitingForALock() {
        assertThat(twice(CROSSED + call(3, "2000:2001", "3000:3001"))).isEmpty();
    }

    @Test
    void aCycleMayRunThroughARelayAndAFullPoolAndAcrossTheWrapOfIds() {
        String rows = call(Integer.MAX_VALUE, "2000:2001", "900:901")
                + call(Integer.MIN_VALUE, "900:901", "3000:0")
                + call(7, "3000:3001", "2000:2002");

        assertThat(twice(rows)).singleElement().satisfies(deadlock -> assertThat(deadlock.summary())
                .contains("system_server -> com.other -> com.demo -> system_server", "a free thread of com.other"));
    }

    @Test
    void burstsThatFillTheOnewaySpaceAndDrainAreNoFinding() {
        for (int burst = 0; burst < 10; burst++) {
            assertThat(poll(queue("pending async", 1_000 * burst, 100 + 2 * burst)))
                    .isEmpty();
        }
    }

    @Test
    void aQueueBehindAHandlerIsFoundAtAFifthOfTheSpaceWithItsSenderAndAForecast() {
        poll(queue("pending async", 1, 24));
        assertThat(poll(queue("pending async", 1, 25))).isEmpty();

        Finding backlog = poll(queue("pending async", 1, 26)).get(0);
        assertThat(backlog)
                .extracting(Finding::kind, Finding::severity, Finding::holder, Finding::culprit)
                .containsExactly(Kind.ONEWAY_BACKLOG, Severity.WARNING, Soak.APP, Soak.OTHER);
        assertThat(backlog.secondsToLimit()).isBetween(100 * 30.0, 102 * 30.0);

        IntStream.range(0, 5).forEach(unchanged -> poll(queue("pending async", 1, 26)));
        assertThat(soak.cause().secondsToLimit()).as("once no more calls come").isNull();
    }

    @Test
    void aHandlerThatIsOnlyTooSlowIsFoundToo() {
        poll(queue("pending async", 1, 60));

        assertThat(poll(queue("pending async", 20, 70)))
                .extracting(Finding::kind)
                .containsExactly(Kind.ONEWAY_BACKLOG);
    }

    @Test
    void callbacksToAFrozenAppCountOnlyFromHalfOfTheSpace() {
        assertThat(twice(queue("pending", 1, 60))).isEmpty();
        assertThat(poll(queue("pending", 1, 64))).extracting(Finding::kind).containsExactly(Kind.ONEWAY_BACKLOG);
    }

    @Test
    void aQueueIsHeldAgainstTheReceiversOwnSpace() {
        soak.extra = snapshot -> snapshot.add(Texts.parse("""
                binder stats:
                transaction: active 14 total 99
                proc 2000
                context binder
                  free async space 8192
                  nodes: 1
                  refs: 1 s 1 w 1
                  buffers: 14
                """).whole());

        assertThat(twice(queue("pending", 1, 14)))
                .singleElement()
                .extracting(Finding::severity, Finding::value, Finding::limit)
                .containsExactly(Severity.CRITICAL, 57_344, 65_536);
    }

    @Test
    void largeRepliesThatAreBeingReadAreNoLeak() {
        assertThat(twice(unfreed(2, 500_000))).isEmpty();
        poll("");
        assertThat(poll(unfreed(20, 50_000))).isEmpty();
        assertThat(poll("")).isEmpty();
    }

    @Test
    void aFewLargeParcelsThatStayAreALeak() {
        assertThat(twice(unfreed(6, 100_000))).extracting(Finding::kind).containsExactly(Kind.UNFREED_BUFFERS);
    }

    @Test
    void smallParcelsAreFoundByTheirNumberAndForecastByTheirBytes() {
        IntStream.rangeClosed(1, 130).forEach(parcels -> poll(unfreed(parcels, 200)));

        Finding leak = soak.cause();
        assertThat(leak.kind()).isEqualTo(Kind.UNFREED_BUFFERS);
        assertThat(leak.ratePerHour()).isBetween(23_000.0, 25_000.0);
        assertThat(leak.limit()).isEqualTo(1_040_384);
    }
}
