package dev.binderwatch.parse;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import dev.binderwatch.parse.traces.PerfettoConfig;
import dev.binderwatch.parse.traces.PerfettoOutput;
import dev.binderwatch.parse.traces.Traces;
import dev.binderwatch.snapshot.TraceCounters;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Traces that real perfetto wrote. {@code perfetto/README.md} among the resources says how each was made. */
class PerfettoTracesTest {
    private static Traces.Result read(String name) throws IOException {
        byte[] bytes = Resources.toByteArray(Resources.getResource("perfetto/" + name + ".pftrace"));
        return PerfettoOutput.of(bytes, 0).trace();
    }

    private static TraceCounters globals(int count) {
        return new TraceCounters(null, count, null, null);
    }

    private static TraceCounters weak(int count) {
        return new TraceCounters(null, null, count, null);
    }

    @Test
    void theConfigIsByteForByteTheOneThatRanOnAllThreeVersions() {
        assertThat(PerfettoConfig.encode(Duration.ofSeconds(30), List.of("dalvik")))
                .asBase64Encoded()
                .isEqualTo(
                        "CgMIgBASWgpYCgxsaW51eC5mdHJhY2WiBkcKDGZ0cmFjZS9wcmludBIGZGFsdmlrsgEuCg0QARoJCgFDEgRKTkkgChcQ"
                                + "ARoTCgFDEg5iaW5kZXJfcHJveGllcwoECgAQABiw6gHAAQE=");
    }

    @ParameterizedTest
    @ValueSource(strings = {"v25-binary", "v34-binary", "v50-binary"})
    void theBinaryConfigRecordsBothTables(String name) throws IOException {
        Traces.Result trace = read(name);

        assertThat(trace.last().counters()).isEqualTo(Map.of(900, globals(3_170), 901, weak(108)));
        assertThat(trace.recording()).isEqualTo(new Traces.Recording(true, false, false));
        assertThat(trace.warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"v25-deflate", "v34-filter", "v50-aidl", "v50-deflate"})
    void noiseAndDecoysChangeNoValue(String name) throws IOException {
        Traces.Result trace = read(name);

        assertThat(trace.last().counters())
                .isEqualTo(
                        Map.of(900, new TraceCounters(null, 3_170, null, 510), 901, weak(108), 903, globals(51_199)));
        assertThat(trace.recording()).isEqualTo(new Traces.Recording(true, false, false));
    }

    @ParameterizedTest
    @ValueSource(strings = {"v25-empty", "v34-empty", "v50-empty"})
    void aQuietTraceShowsItsReader(String name) throws IOException {
        Traces.Result trace = read(name);

        assertThat(trace.snapshots()).isEmpty();
        assertThat(trace.recording()).isEqualTo(new Traces.Recording(true, false, false));
    }

    @ParameterizedTest
    @ValueSource(strings = {"v25-no-probes", "v34-no-probes", "v50-no-probes", "v34-other-tracer"})
    void aTraceWithoutAReaderSaysSo(String name) throws IOException {
        Traces.Result trace = read(name);

        assertThat(trace.snapshots()).isEmpty();
        assertThat(trace.recording()).isEqualTo(new Traces.Recording(false, false, false));
        assertThat(trace.warnings()).containsExactly(Traces.NO_READER);
    }

    @Test
    void aSessionEndedBySigtermKeepsItsCountersAndShowsThatItEndedEarly() throws IOException {
        Traces.Result trace = read("v34-sigterm");

        assertThat(trace.last().counters()).containsEntry(900, globals(3_085));
        assertThat(trace.recording()).isEqualTo(new Traces.Recording(true, false, true));
    }

    @Test
    void aRingThatWrappedSaysSoAndKeepsTheLaterCounters() throws IOException {
        Traces.Result trace = read("v25-deflate-noise2500");

        assertThat(trace.last().counters()).isEqualTo(Map.of(520, globals(3_333), 527, globals(4_444)));
        assertThat(trace.warnings()).containsExactly(Traces.WRAPPED);
    }

    @Test
    void theFilterKeepsTheRingFromWrapping() throws IOException {
        Traces.Result trace = read("v50-aidl-noise5000");

        assertThat(trace.last().counters())
                .isEqualTo(Map.of(500, globals(1_111), 510, globals(2_222), 520, globals(3_333), 527, globals(4_444)));
        assertThat(trace.warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"v25-names", "v50-names"})
    void processStatsNameTheWriter(String name) throws IOException {
        assertThat(read(name).last().counters().values())
                .contains(new TraceCounters("com.example.game", 904, null, null));
    }
}
