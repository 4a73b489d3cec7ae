package dev.binderwatch.parse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.Texts;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.BinderTransactions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The Rust binder driver's rows, and rows in a form that no parser knows. */
class UnknownRowsTest {
    private static final String CALL =
            "transaction 24: from 114:124 to 120 code 5 flags 10 elapsed 30000ms node 11 size 96:0\n";

    private static Parsed output(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return Dumps.ofOutput(bytes, bytes.length);
    }

    @Test
    void aDeadlockUnderTheRustDriverIsFoundWithItsThreads() {
        assertThat(Texts.analyze(SharedFiles.resolve("strain/rust/deadlock.txt"))
                        .findings())
                .singleElement()
                .satisfies(found -> {
                    assertThat(found.kind()).isEqualTo(Kind.DEADLOCK);
                    assertThat(found.summary())
                            .contains(
                                    "Thread 124 of pid 114 waits for thread 121 of pid 120",
                                    "Thread 127 of pid 120 waits for thread 115");
                });
    }

    @Test
    void queuedOnewayCallsUnderTheRustDriverAreNoUnfreedParcels() {
        assertThat(Texts.analyze(SharedFiles.resolve("strain/rust/oneway.txt")).findings())
                .extracting(Finding::kind, Finding::holder, Finding::culprit)
                .containsExactly(tuple(Kind.ONEWAY_BACKLOG, "pid 164", "pid 169"));
    }

    @Test
    void theRustDriversStateHasARowAtTheEndOfItsRefsAndItsRepliesAreNoCalls() {
        BinderTransactions read = output("binder state:\nproc 120\ncontext binder\n  thread 5: l 00 need_return false\n"
                        + "    pending " + CALL.replace("24:", "25:").replace(" node 11", "")
                        + "  ref 1: desc 1 node 7 s 1 w 1  pending " + CALL
                        + "  buffer 0: 0 size 96 pid 114 oneway false reserved\n".repeat(2)
                        + "  buffer 0: 96 size 800 pid 114 oneway falseallocated\n")
                .whole()
                .transactions();

        assertThat(read.calls()).extracting(BinderTransactions.Call::id).containsExactly(24);
        assertThat(read.buffers()).containsExactly(new BinderTransactions.Buffers(120, "binder", 1, 800, null));
    }

    @Test
    void theRustDriversStatsTellTheBuffersAndTheCallsInFlight() {
        String process =
                "proc %d\ncontext binder\n  free oneway space: 4000\n  buffers: 126\n  outstanding transactions: 60\n  nodes: 1\n  refs: 2 s 2 w 2\n";
        BinderStats stats = output("binder stats:\n" + process.formatted(5) + process.formatted(6))
                .whole()
                .stats();

        assertThat(stats.buffers()).contains(new BinderStats.Buffers(5, "binder", 126, 4_000));
        assertThat(stats.activeTransactions()).isEqualTo(120);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            transactions | BINDER_TRANSACTIONS | ^context .* | outgoing transaction 9 (114 -> 120)
            transactions | BINDER_TRANSACTIONS | ^context .* | stalled call from 114:124 to 120
            state | BINDER_STATE | ^context .* | buffer 9: size 8 lent
            state | BINDER_STATE | ^context .* | node #9: strong 1
            stats | BINDER_STATS | ^context .* | free one-way space 9
            services | SERVICES | ^ACTIVITY.* | * Dormant ServiceRecord{1f u0 a.b/.C}
            proxies | PROXIES | ^Top proxy.* | #9: a.IOne (5810)
            traces | TRACES | ^Cmd line.* | JNI: CheckJNI is off; 900 global references
            packages | PACKAGES | ^package:.* | apex:a.b uid:10007
            ps | PROCESSES | PID.* | u0_a7 [77] 1 a.b
            """)
    void aRowOfAnUnknownFormFailsTheRead(String sample, Source source, String after, String row) {
        String text = Texts.sample(sample);
        Rejection rejection =
                output(text.replaceFirst("(?m)" + after, "$0\n" + row)).rejection(source);

        assertThat(output(text).rejection(source)).isNull();
        assertThat(rejection).isNotNull();
        assertThat(rejection.reason()).isEqualTo(Rejection.Reason.UNRECOGNISED);
        assertThat(rejection.words()).endsWith(row);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            intent-totals | ^.*UID: .* | * UID: u0a7 total: 9
            observers | ^Observer tree.* | pid 77 (a.b): 9 observers
            """)
    void aRegistrysRowOfAnUnknownFormFailsTheRead(String sample, String after, String row) {
        assertThat(output(Texts.sample(sample).replaceFirst("(?m)" + after, "$0\n" + row))
                        .whyNot(Source.REGISTRY))
                .contains("unknown form");
    }

    @Test
    void aHiddenPointerAndAVendorsAdditionsAreKnownForms() {
        Parsed parsed = output("""
                binder transactions:
                proc 5
                    outgoing transaction 9:           (null) from 5:6 to 7:8 code 1 flags 10 pri 0 r1 start 12.5
                  buffer 3:   (null) size 8:0 delivered start 12.5
                """);

        assertThat(parsed.cuts()).isEmpty();
        assertThat(parsed.whole().transactions().calls()).hasSize(1);
    }

    @Test
    void theLinesThatAndroid17AddsToAConnectionChangeNothing() {
        String text = Texts.sample("services");
        String newer = text.replaceAll("(?m)^( *)conn=.*", "$0\n$1ongoingCalls=false");

        assertThat(newer).isNotEqualTo(text);
        assertThat(Texts.parse(newer)).isEqualTo(Texts.parse(text));
    }
}
