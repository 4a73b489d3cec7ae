package dev.binderwatch.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.collect.Sample;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Units;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A device that the user's command starts and stops, polled every 10 seconds. */
class ManagedDeviceCoverageTest {
    private static final long SECOND = 1_000_000_000L;

    private final DeviceCoverage coverage = new DeviceCoverage(10, 0, List.of());
    private final Diagnosis diagnosis = new Diagnosis("emulator-5554", Rules.DEFAULTS);

    private void attached(long from, long to, boolean byCommand, String bootId, double firstUptime) {
        coverage.connected(from * SECOND, byCommand);
        for (long second = from; second <= to; second += 10) {
            Snapshot clock = Snapshot.builder()
                    .uptimeSeconds(firstUptime + second - from)
                    .bootId(bootId)
                    .build();
            Instant at = Instant.ofEpochSecond(second);
            coverage.add(
                    second * SECOND,
                    at,
                    new Sample(clock, List.of(), List.of(), true, 0.1),
                    diagnosis.observe(clock, at));
        }
        coverage.disconnected((to + 3) * SECOND);
    }

    @Test
    void itIsJudgedForTheTimeThatItWasThere() {
        attached(250, 750, true, "a", 5_000);

        assertThat(coverage.share(1_000 * SECOND, false)).isEqualTo(1);
        assertThat(coverage.notes(1_000 * SECOND)).singleElement().asString().contains(Units.duration(503));
    }

    @Test
    void aDeviceThatWasListedBeforeTheCommandIsJudgedForTheWholeRun() {
        attached(250, 750, false, "a", 5_000);

        assertThat(coverage.share(1_000 * SECOND, false)).isLessThan(0.6);
        assertThat(coverage.notes(1_000 * SECOND)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"b, 5000", "a, 5103"})
    void theTimeBetweenTwoStartsDoesNotCountAlsoWhenTheSecondIsFromASnapshot(String bootId, double uptime) {
        attached(100, 200, true, "a", 5_000);
        attached(700, 900, true, bootId, uptime);

        assertThat(coverage.share(1_000 * SECOND, false)).isGreaterThan(0.98);
    }

    @Test
    void theTimeThatItRanBehindABrokenLinkIsUnseen() {
        attached(100, 200, true, "a", 5_000);
        coverage.connected(400 * SECOND, true);
        coverage.disconnected(401 * SECOND);
        attached(700, 900, true, "a", 5_600);

        assertThat(coverage.share(1_000 * SECOND, false)).isBetween(0.35, 0.45);
    }
}
