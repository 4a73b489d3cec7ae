package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.DirectDevice;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The simulator turns down what the real programs were seen to turn down, so that no such command can pass a test. */
class SimulatorRefusalsTest {
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            33; echo 'buffers{size_kb:2048} duration_ms:1' | perfetto --txt -c - -o -; 132; Illegal instruction
            34; echo 'buffers{size_kb:2048} duration_ms:1' | perfetto --txt -c - -o -; 1;   config is invalid
            36; echo 'buffers{size_kb:2048} duration_ms:1' | perfetto -c - -o -;       1;   config is invalid
            23; dumpsys -t 40 content;                                                 0;   Can't find service: -t
            34; dumpsys -t 0 content;                                                  255; invalid timeout
            19; logcat -b main -T 1;                                                   1;   Unrecognized Option T
            29; logcat -b bogus;                                                       1;   unknown buffer
            29; logcat -T 01-02;                                                       1;   not in time format
            29; logcat -v threadtime Binder:Q;                                         1;   Invalid filter
            """)
    void itRefuses(int sdk, String command, int exitCode, String words) throws CollectionFailure {
        SimulatedDevice phone = new SimulatedDevice(Spec.of(sdk, Spec.Root.NONE, Leak.NONE, 0), () -> 0);

        Dump answer = new CommandRunner(new DirectDevice(phone), Duration.ofMinutes(1), 1_000).run("test", command);

        assertThat(answer.text()).contains(words);
        assertThat(answer.exitCode()).isEqualTo(exitCode);
    }
}
