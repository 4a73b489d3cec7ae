package dev.binderwatch.baseline;

import static dev.binderwatch.baseline.Nights.healthy;
import static dev.binderwatch.baseline.Nights.night;
import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.baseline.Nights.Night;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.ObjectCounts;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A team accepts a new cache, and its gate still finds leaks. */
class AcceptanceTest {
    private static final Baseline[] GOOD = {
        night(healthy(1)).saved(), night(healthy(2)).saved()
    };
    private static final Night FIRST_WITH_CACHE = night(withCache(3, 400, 0), GOOD);

    @TempDir
    Path dir;

    /** The cache fills in the first four hours of the night. */
    private static DoubleUnaryOperator withCache(long seed, int size, int leakPerHour) {
        return hours -> healthy(seed).applyAsDouble(hours) + size * Math.min(1, hours / 4) + leakPerHour * hours;
    }

    private static Acceptance acceptance(Night night, boolean force, Baseline... baselines) {
        return Acceptance.of(night.saved(), new Baselines(List.of(baselines)), force);
    }

    /** The baselines, and the new one as it comes back from its file. */
    private Baseline[] accepting(Night night, Baseline... baselines) {
        Path file = dir.resolve("accepted.json");
        BaselineFile.write(file, acceptance(night, false, baselines).baseline());
        return with(baselines, BaselineFile.read(file));
    }

    private static Baseline[] with(Baseline[] baselines, Baseline more) {
        return Stream.concat(Stream.of(baselines), Stream.of(more)).toArray(Baseline[]::new);
    }

    @Test
    void anAcceptedCacheStopsFailingAndALeakOnTopOfItStillFails() {
        assertThat(FIRST_WITH_CACHE.failing()).isNotEmpty();
        Baseline[] baselines = accepting(FIRST_WITH_CACHE, with(GOOD, FIRST_WITH_CACHE.saved()));

        Night next = night(withCache(4, 400, 0), baselines);
        assertThat(next.failing()).isEmpty();
        assertThat(next.soak().diagnosis.undecided()).isEmpty();
        assertThat(Comparison.of(new Baselines(List.of(baselines)), next.saved())
                        .changes())
                .isEmpty();
        assertThat(night(withCache(5, 400, 60), baselines).failing())
                .extracting(Finding::culprit)
                .containsExactly(Soak.APP);
        assertThat(acceptance(FIRST_WITH_CACHE, false, baselines).accepted()).isEmpty();
    }

    @Test
    void laterNightsJoinTheAcceptedOneAndOtherCountersKeepTheirBaselines() {
        Baseline[] baselines = accepting(FIRST_WITH_CACHE, GOOD);
        baselines = with(baselines, night(withCache(4, 400, 0), baselines).saved());
        var floors = new Baselines(List.of(baselines)).on("phone", null);

        assertThat(floors.apply(new SeriesKey(Metric.EDGE_REFS, SYSTEM_SERVER, Soak.APP))
                        .floors())
                .hasSize(2);
        assertThat(floors.apply(new SeriesKey(Metric.EDGE_REFS, SYSTEM_SERVER, Soak.OTHER))
                        .floors())
                .hasSize(3);
    }

    @Test
    void aCounterThatStillRisesIsAcceptedOnlyByForce() {
        Night leaking = night(withCache(3, 0, 60), GOOD);

        assertThat(acceptance(leaking, false, GOOD).accepted()).isEmpty();
        assertThat(acceptance(leaking, false, GOOD).stillRising()).isNotEmpty();
        assertThat(acceptance(leaking, true, GOOD).stillRising()).isEmpty();
    }

    @Test
    void aCacheThatFailsAnAppEvenWithoutBaselinesCanBeAccepted() {
        Night first = watchedApp(0);
        assertThat(first.failing()).isNotEmpty();
        Baseline[] baselines = accepting(first);

        assertThat(watchedApp(0, baselines).failing()).isEmpty();
        assertThat(watchedApp(60, baselines).failing()).isNotEmpty();
    }

    private static Night watchedApp(int leakPerHour, Baseline... baselines) {
        return night(
                8,
                soak -> {
                    soak.root = false;
                    soak.extra = snapshot -> snapshot.objects(
                            soak.appPid,
                            new ObjectCounts(
                                    Soak.APP,
                                    30,
                                    (int) (20 + 100 * Math.min(4, soak.hours) + leakPerHour * soak.hours),
                                    0));
                },
                baselines);
    }
}
