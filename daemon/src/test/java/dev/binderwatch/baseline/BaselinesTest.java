package dev.binderwatch.baseline;

import static dev.binderwatch.baseline.Nights.healthy;
import static dev.binderwatch.baseline.Nights.leaking;
import static dev.binderwatch.baseline.Nights.night;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.baseline.Comparison.Status;
import dev.binderwatch.baseline.Nights.Night;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BaselinesTest {
    private static final Baseline[] GOOD =
            IntStream.range(0, 3).mapToObj(seed -> night(healthy(seed)).saved()).toArray(Baseline[]::new);

    private static List<Status> statuses(Baseline run, Baseline... baselines) {
        return Comparison.of(new Baselines(List.of(baselines)), run).changes().stream()
                .map(Comparison.Change::status)
                .toList();
    }

    @Test
    void aLeakSmallerThanTheWarmUpShowsOnlyAgainstBaselines() {
        assertThat(night(leaking(40)).failing()).isEmpty();

        assertThat(night(leaking(40), GOOD).failing()).singleElement().satisfies(finding -> {
            assertThat(finding.culprit()).isEqualTo(Soak.APP);
            assertThat(finding.ratePerHour()).isBetween(35.0, 45.0);
            assertThat(finding.summary()).contains("more than in the baselines");
        });
    }

    @Test
    void moreBaselinesShowSlowerLeaksAndACopyIsNoMoreEvidence() {
        Function<Baseline[], Double> detectable = baselines ->
                requireNonNull(night(healthy(7), baselines).soak().diagnosis.detectablePerHour());
        double withOne = detectable.apply(new Baseline[] {GOOD[0]});

        assertThat(withOne).isLessThan(detectable.apply(new Baseline[0])).isGreaterThan(detectable.apply(GOOD));
        assertThat(detectable.apply(new Baseline[] {GOOD[0], GOOD[0]})).isEqualTo(withOne);
    }

    @Test
    void twoStepsOfLoadThatNoBaselineHadAreNoLeak() {
        DoubleUnaryOperator load = hours -> 200 + (hours > 3 ? 500 : 0) + (hours > 6.5 ? 300 : 0);

        assertThat(night(load, night(hours -> 200).saved()).failing()).isEmpty();
    }

    @Test
    void stayingLevelWhereTheBaselineFreedObjectsIsNoLeak() {
        Baseline cleanedUp = night(hours -> 900 - 100 * hours).saved();

        assertThat(night(hours -> 100, cleanedUp).failing()).isEmpty();
    }

    @Test
    void aRiseAboveTheBaselinesThatComesDownAgainIsWithdrawn() {
        Night night = night(hours -> healthy(7).applyAsDouble(hours) + 100 * Math.min(hours, 8 - hours), GOOD);

        assertThat(night.soak().changes).anyMatch(finding -> finding.fails(Severity.WARNING));
        assertThat(night.failing()).isEmpty();
    }

    @Test
    void aRunThatOutlastsItsBaselinesIsJudgedByItsLastHours() {
        assertThat(night(16, soak -> soak.fromApp = healthy(7), GOOD).failing()).isEmpty();
        Baseline level = night(hours -> 200).saved();
        assertThat(night(16, soak -> soak.fromApp = hours -> 200 + 40 * Math.max(0, hours - 9), level)
                        .failing())
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {150, 600})
    void aBaselineWithTheSameLeakIsMarkedAndHidesNothing(int perHour) {
        Night alone = night(hours -> 30 + perHour * hours);
        Night compared = night(hours -> 30 + perHour * hours, alone.saved());

        assertThat(alone.saved().devices().get(0).counters())
                .filteredOn(SavedCounter::leaking)
                .extracting(SavedCounter::subject)
                .contains(Soak.APP);
        assertThat(compared.failing()).hasSize(1).isEqualTo(alone.failing());
    }

    @Test
    void theBandIsOfTheHealthyNightsWhereThereAreAny() {
        SeriesKey proxies = new SeriesKey(Metric.EDGE_REFS, "system_server", Soak.APP);
        Baseline leaked = night(hours -> 30 + 450 * hours).saved();
        Baselines mixed = new Baselines(
                List.of(night(hours -> 100).saved(), night(hours -> 140).saved(), leaked));

        Baselines.Band band = requireNonNull(mixed.band("phone", null, proxies));
        assertThat(band.low()).containsOnly(100);
        assertThat(band.high()).containsOnly(140);
        assertThat(new Baselines(List.of(leaked)).band("phone", null, proxies)).isNotNull();
    }

    @Test
    void countersAreMatchedAcrossPidsAndUids() {
        Night night = night(
                8,
                soak -> {
                    soak.fromApp = leaking(40);
                    soak.appPid = 4_321;
                    soak.systemPid = 1_234;
                },
                GOOD);

        assertThat(night.failing()).hasSize(1);
        assertThat(SavedCounter.lastingName(new SeriesKey(Metric.UID_PROXIES, "com.demo", "10191")))
                .isEqualTo(SavedCounter.lastingName(new SeriesKey(Metric.UID_PROXIES, "com.demo", "10345")))
                .isNotEqualTo(SavedCounter.lastingName(new SeriesKey(Metric.UID_PROXIES, "com.demo", "1010191")));
    }

    @Test
    void aComparisonTellsNewWorseSameAndFixed() {
        Baseline slow = night(hours -> 30 + 200 * hours).saved();
        Baseline fast = night(hours -> 30 + 450 * hours).saved();

        assertThat(statuses(slow, GOOD)).containsExactly(Status.NEW);
        assertThat(statuses(fast, slow)).containsExactly(Status.WORSE);
        assertThat(statuses(fast, slow, fast)).containsExactly(Status.SAME);
        assertThat(statuses(night(hours -> 30).saved(), slow, fast)).containsExactly(Status.FIXED);
        assertThat(statuses(night(1, soak -> {}).saved(), slow)).containsExactly(Status.UNCHECKED);
    }

    @Test
    void aSlowLeakIsNotCalledFixedJustBecauseNoGoodNightIsLeftToShowIt() {
        Baseline bad = night(leaking(40), GOOD).saved();

        assertThat(statuses(night(leaking(40), bad).saved(), bad)).containsExactly(Status.SAME);
        assertThat(statuses(night(healthy(7), bad).saved(), bad)).containsExactly(Status.FIXED);
    }

    @Test
    void twoSavedRunsShowALeakThatNeitherReported() {
        Baselines good = new Baselines(List.of(GOOD));
        Baseline run = SavedFloorRises.addedTo(night(leaking(40)).saved(), good, Instant.EPOCH);
        Comparison comparison = Comparison.of(good, run);

        assertThat(comparison.changes())
                .extracting(change -> change.leak().culprit())
                .containsExactly(Soak.APP);
        assertThat(comparison.verdict(run, Severity.WARNING).outcome()).isEqualTo(Verdict.Outcome.FAIL);
        assertThat(comparison.verdict(run, Severity.CRITICAL).outcome()).isEqualTo(Verdict.Outcome.PASS);
        assertThat(statuses(SavedFloorRises.addedTo(night(healthy(7)).saved(), good, Instant.EPOCH), GOOD))
                .isEmpty();
    }

    @Test
    void anotherReleaseOrAMuchShorterRunGetsAWarning() {
        Baselines other = new Baselines(List.of(night(2, soak -> soak.sdk = 30).saved()));

        assertThat(Comparison.of(other, GOOD[0]).warnings())
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("healthy load may differ"),
                        warning -> assertThat(warning).contains("covers 2h, but phone ran for 8h"));
    }

    @Test
    void aFileIsReadAsItWasWrittenWithALineForEachCounter(@TempDir Path dir) throws IOException {
        Baseline saved = night(hours -> 30 + 450 * hours).saved();
        Path file = dir.resolve("night.json");
        BaselineFile.write(file, saved);

        assertThat(BaselineFile.read(file).devices()).isEqualTo(saved.devices());
        assertThat(Files.readAllLines(file))
                .hasSize(3 + saved.devices().get(0).counters().size());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "(?s).*|''|is not a baseline",
                "(?s).*|[1]|is not a baseline",
                "_baseline\":1|_baseline\":2|saved by a newer binderwatch",
                "(?s)\"floor\".*|''|is not valid JSON",
                "(?s)\"devices\".*|\"devices\":[null]}|is damaged",
                "(?s)\"devices\".*|\"devices\":[]}|lists no devices",
                "\"floor\":\\[|\"floor\":[1,|neither 1 nor 48 values",
                "\"floor\":\\[|\"floor\":[-|below zero",
                "binder_refs|quantum_refs|.devices[0].counters[0].metric",
                "\"outcome\"|\"other\"|lacks its serial, outcome"
            })
    void aDamagedOrNewerFileIsRefusedWithItsCause(String part, String replacement, String cause, @TempDir Path dir)
            throws IOException {
        Path file = dir.resolve("night.json");
        BaselineFile.write(file, GOOD[0]);
        Files.writeString(file, Files.readString(file).replaceFirst(part, replacement));

        assertThatThrownBy(() -> BaselineFile.read(file))
                .isInstanceOf(UserError.class)
                .hasMessageStartingWith(file.toString())
                .hasMessageContaining(cause);
    }
}
