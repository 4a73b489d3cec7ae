package dev.binderwatch.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.text.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictTest {
    private static final Instant START = Instant.EPOCH.plusSeconds(60);

    private static DeviceStatus status(double coverage, long samples) {
        return status(coverage, samples, null);
    }

    private static DeviceStatus status(double coverage, long samples, Observed observed) {
        return new DeviceStatus(
                "phone",
                DeviceStatus.State.ONLINE,
                DeviceStatus.Access.SHELL,
                null,
                START,
                coverage,
                samples,
                0,
                0,
                List.of(),
                List.of(),
                observed);
    }

    private static Verdict verdict(Severity failOn, long seconds, List<Finding> findings, DeviceStatus... devices) {
        return Verdict.ofRun(
                RunInfo.begin(START, 30, Duration.ofHours(1), failOn, List.of()).endedAt(START.plusSeconds(seconds)),
                List.of(devices),
                findings,
                START);
    }

    private static List<Finding> warning() {
        Soak soak = new Soak();
        soak.fromApp = hours -> 1_000 * hours;
        return List.of(soak.run(2).cause());
    }

    @ParameterizedTest
    @CsvSource({
        "1, 120, 3600, PASS, in 120 polls",
        "0, 0, 3600, INCONCLUSIVE, never polled",
        "1, 4, 3600, INCONCLUSIVE, only 4 polls",
        "0.899, 120, 3600, INCONCLUSIVE, 89% of the run",
        "1, 60, 1800, INCONCLUSIVE, 30m of the planned 1h"
    })
    void aRunThatSawTooLittleNeverPasses(
            double coverage, long samples, long seconds, Verdict.Outcome outcome, String reason) {
        Verdict verdict = verdict(Severity.WARNING, seconds, List.of(), status(coverage, samples));

        assertThat(verdict.outcome()).isEqualTo(outcome);
        assertThat(verdict.reason()).contains(reason);
    }

    private static DeviceStatus observing(double validUntil, List<Undecided> undecided) {
        Cover proxies = Cover.of("proxies", Cover.Type.THING, 1, List.of("meminfo"), null);
        return status(1, 120, new Observed(validUntil, List.of(proxies), List.of(), null, undecided, 42.0));
    }

    @Test
    void aPassSaysTheSlowestLeakThatItWouldHaveCaught() {
        JsonNode json =
                Json.MAPPER.valueToTree(verdict(Severity.WARNING, 3_600, List.of(), observing(3_600, List.of())));

        assertThat(json.path("outcome").asText()).isEqualTo("pass");
        assertThat(json.path("detectable_per_hour").asDouble()).isEqualTo(42);
        assertThat(json.at("/devices/0/detectable_per_hour").asDouble()).isEqualTo(42);
        assertThat(json.at("/devices/0/coverage/0/state").asText()).isEqualTo("covered");
    }

    @Test
    void anUndecidedClimbIsInconclusiveAndSaysHowMuchLongerItNeeds() {
        List<Undecided> climbs = List.of(
                new Undecided(SeriesKey.of(Metric.LOCAL_BINDERS, "app"), 100, 100, 60),
                new Undecided(SeriesKey.of(Metric.PROXY_BINDERS, "system_server"), 600, 600, 5_400));

        assertThat(List.of(
                        verdict(Severity.WARNING, 3_600, List.of(), observing(3_600, climbs)),
                        Verdict.ofFiles("files", Severity.WARNING, List.of(), 120, null, climbs, 42.0)))
                .allSatisfy(verdict -> {
                    assertThat(verdict.outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
                    assertThat(verdict.reason()).contains("system_server rose by 600, at 600 an hour", "1h 30m longer");
                    assertThat(verdict.devices().get(0).undecided()).containsExactly(climbs.get(1), climbs.get(0));
                });
    }

    @Test
    void sharesShrinkWhileNoRoundComes() {
        Verdict verdict = verdict(Severity.WARNING, 3_600, List.of(), observing(1_800, List.of()));

        assertThat(verdict.reason()).contains("answered polls for 50% of the run");
        assertThat(verdict.devices().get(0).coverage().get(0).state()).isEqualTo(Cover.State.UNSEEN);
    }

    @Test
    void aDeviceWhoseFirstRoundHangsIsNotLeftOut() {
        RunInfo run = RunInfo.begin(START, 30, null, null, List.of()).stillAliveAt(START, List.of("hung", "phone"));

        assertThat(Verdict.ofRun(run, List.of(status(1, 120)), List.of(), START).reason())
                .isEqualTo("hung: Its first poll has not ended.");
    }

    @Test
    void aKilledRunOfTheFirstReleaseDoesNotKeepTheShareOfADeviceThatLeft() throws Exception {
        RunInfo killed = Json.MAPPER.readValue(
                "{\"started\":\"1970-01-01T00:00:00Z\",\"interval_seconds\":30,\"inherited\":{}}", RunInfo.class);

        assertThat(Verdict.ofRun(killed, List.of(status(1, 120).absent()), List.of(), Instant.ofEpochSecond(900))
                        .reason())
                .contains("answered polls for 10% of the run");
    }

    @Test
    void noDeviceIsInconclusive() {
        assertThat(verdict(Severity.WARNING, 3_600, List.of()).outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
    }

    @Test
    void aFindingFailsARunHoweverLittleElseWasSeen() {
        assertThat(verdict(Severity.WARNING, 10, warning(), status(0.1, 1)).outcome())
                .isEqualTo(Verdict.Outcome.FAIL);
        assertThat(verdict(Severity.CRITICAL, 3_600, warning(), status(1, 120)).outcome())
                .isEqualTo(Verdict.Outcome.PASS);
    }

    @ParameterizedTest
    @CsvSource({"0, PASS", "1000, FAIL"})
    void anEarlierRunsLeakFailsThisOneOnlyIfItGrowsInIt(int perHour, Verdict.Outcome outcome) {
        Soak soak = new Soak();
        soak.fromApp = hours -> 1_000 * hours;
        RunInfo next =
                RunInfo.begin(START, 30, null, null, soak.run(2).diagnosis.findings());
        soak.diagnosis.beginRun();
        soak.fromApp = hours -> 2_000 + perHour * (hours - 2);

        assertThat(Verdict.ofRun(
                                next,
                                List.of(status(1, 120)),
                                soak.run(2).diagnosis.findings(),
                                START)
                        .outcome())
                .isEqualTo(outcome);
    }
}
