package dev.binderwatch.parse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.Texts;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.BinderTransactions;
import dev.binderwatch.snapshot.BinderTransactions.Buffers;
import dev.binderwatch.snapshot.BinderTransactions.Call;
import dev.binderwatch.snapshot.BinderTransactions.Endpoint;
import dev.binderwatch.snapshot.BinderTransactions.OnewayQueue;
import dev.binderwatch.snapshot.Descriptors;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The kernel's rows on calls and buffers, and what /proc/PID says of descriptors. */
class TransactionsAndDescriptorsTest {
    private static Snapshot shared(String file) {
        return Texts.parse(SharedFiles.resolve(file)).whole();
    }

    @Test
    void aCallIsListedOnceAndContextsStayApart() {
        BinderTransactions read =
                Texts.parse(Texts.sample("transactions")).whole().transactions();

        assertThat(read.calls())
                .containsExactly(new Call(8841, new Endpoint(2210, 2251), new Endpoint(900, 1410), 0x1f, 61_500L));
        assertThat(read.buffers())
                .containsExactly(
                        new Buffers(
                                2210,
                                "binder",
                                1,
                                96,
                                new OnewayQueue(2, 208, 8850, 8851, 900L, Map.of(900, 208), false)),
                        new Buffers(2210, "hwbinder", 1, 256, null),
                        new Buffers(900, "binder", 0, 0, null));
    }

    @Test
    void theTransactionRowsOfAnAnrAreNoKernelState() {
        Parsed anr = Texts.parse(SharedFiles.resolve("corpus/traces/16-emulator.txt"));

        assertThat(anr.sources()).contains(Source.TRACES).doesNotContain(Source.BINDER_STATE);
        assertThat(anr.snapshot().graph()).isNull();
        assertThat(anr.snapshot().transactions().whole()).isFalse();
        assertThat(anr.snapshot().transactions().calls())
                .containsExactly(new Call(221_306, new Endpoint(3503, 4674), new Endpoint(5677, 5685), 0x15, 256L));
    }

    @Test
    void norAreTheyWhenTheyNameTheObjectThatCallsWaitFor() {
        String rows = Texts.sample("transactions").replace("binder transactions:\n", "");

        assertThat(Texts.parse(rows).snapshot().graph()).isNull();
    }

    @Test
    void aStateOfTheRustDriverWithoutSuchRowsHasNothingInFlight() {
        assertThat(Texts.parse(Texts.sample("state-rust"))
                        .snapshot()
                        .transactions()
                        .calls())
                .isEmpty();
    }

    @Test
    void statsGiveTheBuffersAndFreeOnewaySpaceOfEachContext() {
        assertThat(shared("strain/6.1/frozen/01-stats.txt").stats().buffers())
                .containsExactly(new BinderStats.Buffers(114, "binder", 40, 520_192 - 40 * 4_096));
    }

    @Test
    void aListingGivesTheCountAndTheKinds() {
        Descriptors read =
                Texts.parse(Texts.sample("descriptors")).whole().descriptors().get(900);

        assertThat(read.open()).isEqualTo(8);
        assertThat(read.limit()).isEqualTo(32_768);
        assertThat(read.byKind())
                .containsOnly(
                        entry("/dev/null", 1),
                        entry("socket", 2),
                        entry("eventfd", 1),
                        entry("sync_file", 1),
                        entry("ashmem", 1),
                        entry("memfd", 1),
                        entry("file", 1));
    }

    @Test
    void aListingPastedFromATerminalIsCounted() {
        assertThat(Texts.parse("phone:/ # ls /proc/77/fd\n0  10  2\n1  11\n")
                        .whole()
                        .descriptors())
                .containsExactly(entry(77, new Descriptors(5, null, null, Map.of())));
    }

    @Test
    void theShellGetsACountFromLinux612AndOnlyABoundFrom61() {
        assertThat(shared("strain/6.12/descriptors/02-as-shell.txt").descriptors())
                .containsExactly(entry(163, new Descriptors(309, 512, 1_024, Map.of())));
        assertThat(shared("strain/6.1/descriptors/02-as-shell.txt").descriptors())
                .containsExactly(entry(114, new Descriptors(null, 512, 1_024, Map.of())));
    }
}
