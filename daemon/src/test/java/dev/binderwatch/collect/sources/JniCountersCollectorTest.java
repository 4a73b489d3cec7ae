package dev.binderwatch.collect.sources;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.Resources;
import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.traces.PerfettoOutput;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus.Access;
import dev.binderwatch.transcript.MarkedCommand;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the collector makes of the traces, exit codes and words of real perfetto. */
class JniCountersCollectorTest implements Transport {
    private static final String CONNECTED =
            "[275.449]    perfetto_cmd.cc:892 Connected to the Perfetto traced service, TTL: 1s\n";

    private final AtomicInteger sessions = new AtomicInteger();
    private volatile String perfettoPrints = "";
    private volatile String otherTracersFlags = "";
    private Duration now = Duration.ZERO;
    private Snapshot read = Snapshot.EMPTY;
    private JniCountersCollector collector;

    @Override
    public InputStream open(String line) {
        String output = otherTracersFlags;
        if (output.isEmpty() && line.contains("perfetto -c")) {
            output = perfettoPrints;
            sessions.incrementAndGet();
        }
        return new ByteArrayInputStream((output + MarkedCommand.parse(line).marker() + "0\n").getBytes(ISO_8859_1));
    }

    @Override
    public void pull(String remote, Path local) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void restartAsRoot() {
        throw new UnsupportedOperationException();
    }

    @BeforeEach
    void start() {
        Config.Builder config = new Config.Builder();
        config.interval = Duration.ofMillis(20);
        collector = new JniCountersCollector("phone", this, config.build(Map.of()), () -> now.toNanos());
    }

    @AfterEach
    void stop() {
        collector.close();
    }

    private void perfetto(@Nullable String trace, int exitCode, String stderr) throws IOException {
        String stdout = trace == null
                ? ""
                : Resources.toString(Resources.getResource("perfetto/" + trace + ".pftrace"), ISO_8859_1);
        perfettoPrints = stdout + PerfettoOutput.TRAILER + exitCode + ": " + stderr + "\n";
    }

    /** Returns null for a good read. */
    private @Nullable CollectionFailure poll() {
        Profile profile = new Profile(Access.SHELL, "", null, null, null, "", false, null);
        Visit visit = new Visit(new CommandRunner(this, Duration.ofMinutes(1), 1_000_000), profile, List.of());
        ProcessTable processes = ProcessTable.of(
                List.of(new ProcessInfo(900, 1, 1_000, "system_server"), new ProcessInfo(520, 1, 10_001, "com.demo")));
        visit.keep(
                Dump.of("ps", new byte[0]),
                Snapshot.builder().processes(processes).build());
        try {
            collector.collect(visit);
            return null;
        } catch (CollectionFailure e) {
            return e;
        } finally {
            read = visit.snapshot();
        }
    }

    private CollectionFailure pollUntilItFails() {
        return await().pollInSameThread()
                .pollInterval(Duration.ofMillis(5))
                .until(this::poll, failure -> failure != null);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            127 | sh: perfetto: inaccessible or not found               | UNAVAILABLE | is missing
            1 | The trace config is invalid, bailing out.             | BAD_OUTPUT  | refused
            132 | Illegal instruction                                   | GIVEN_UP    | crashed
            137 | Killed                                                | UNAVAILABLE | is busy
            0 | Service error: Too many concurrent tracing sesions (5) | BAD_OUTPUT  | is busy
            1 | Disconnected from the Perfetto traced service         | UNAVAILABLE | traced is dead
            1 | Could not connect to the traced socket                | UNAVAILABLE | traced is dead
            0 | Disconnected from the Perfetto traced service         | BAD_OUTPUT  | traced is dead
            """)
    void eachWayToFailIsNamedAndQuotesPerfetto(int exitCode, String said, Cause cause, String state)
            throws IOException {
        perfetto(null, exitCode, CONNECTED + "[275.450]    perfetto_cmd.cc:930 " + said);

        CollectionFailure failure = poll();

        assertThat(failure).hasMessageContainingAll(state, "it said \"" + said + "\"");
        assertThat(failure.kind()).isEqualTo(cause);
    }

    @ParameterizedTest
    @CsvSource({"v25-no-probes", "v34-no-probes", "v50-no-probes", "v34-other-tracer"})
    void aReaderThatDiesFailsEveryReadUntilItIsBack(String trace) throws IOException {
        perfetto("v34-empty", 0, CONNECTED);
        assertThat(poll()).isNull();
        assertThat(poll()).isNull();

        perfetto(trace, 0, CONNECTED);
        assertThat(pollUntilItFails()).hasMessageContaining("traced_probes is dead");
        assertThat(poll()).hasMessageContaining("traced_probes is dead");

        perfetto("v34-binary", 0, CONNECTED);
        assertThat(poll()).isNull();
        assertThat(read.counters().get(900).globals()).isEqualTo(3_170);
    }

    @Test
    void aPerfettoThatCrashedIsNotStartedAgainAtEachPoll() throws IOException {
        perfetto(null, 132, "");

        for (int poll = 0; poll < 100; poll++) {
            assertThat(poll()).hasMessage("perfetto crashed (exit code 132)");
        }
        assertThat(sessions).hasValue(1);
    }

    @Test
    void aWrappedRingIsSaidAndItsLaterCountersAreKept() throws IOException {
        perfetto("v25-deflate-noise2500", 0, CONNECTED);

        assertThat(poll()).hasMessageContaining("wrapped");
        assertThat(read.counters().get(520).globals()).isEqualTo(3_333);
    }

    @Test
    void afterAToolHasEndedOurSessionNoneStartsUntilItHasStoppedTracing() throws IOException {
        perfetto("v34-sigterm", 0, CONNECTED);
        assertThat(poll()).hasMessageContaining("another program ended our session");
        assertThat(read.counters().get(900).globals()).isEqualTo(3_085);

        perfetto("v34-binary", 0, CONNECTED);
        for (int capture = 0; capture < 5; capture++) {
            now = now.plusSeconds(4);
            otherTracersFlags = "";
            assertThat(poll()).as("between two captures").isNotNull();
            now = now.plusSeconds(4);
            otherTracersFlags = "0x404a\n";
            assertThat(poll()).isNotNull();
        }
        assertThat(sessions).hasValue(1);

        otherTracersFlags = "";
        now = now.plusSeconds(11);
        assertThat(poll()).isNull();
    }

    @Test
    void noSessionSlipsInBetweenTwoTracesOfATest() throws IOException {
        perfetto("v34-binary", 0, CONNECTED);
        otherTracersFlags = "0x2\n";
        assertThat(poll()).hasMessageContaining("another atrace or Perfetto session");

        otherTracersFlags = "";
        now = now.plusMillis(40);
        assertThat(poll()).isNotNull();
        assertThat(sessions).hasValue(0);

        now = now.plusMillis(20);
        assertThat(poll()).isNull();
    }

    @Test
    void sessionsGrowWithTheTimeBetweenReadsAndShrinkWhenTheRingWraps() {
        SessionLength length = new SessionLength(Duration.ofSeconds(1));
        assertThat(length.next()).hasSeconds(1);

        length.readAfter(Duration.ofSeconds(40));
        assertThat(length.next()).hasSeconds(10);
        length.readAfter(Duration.ofMinutes(10));
        assertThat(length.next()).hasSeconds(30);

        length.wrappedWithin(length.next());
        assertThat(length.next()).hasSeconds(15);
        length.wrappedWithin(Duration.ofSeconds(1));
        assertThat(length.next()).hasSeconds(1);
    }
}
