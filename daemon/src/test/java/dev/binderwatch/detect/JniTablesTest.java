package dev.binderwatch.detect;

import static dev.binderwatch.detect.Soak.APP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.TraceCounters;
import java.util.Set;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the trace counters lead to. */
class JniTablesTest {
    private static final int CHANGES_PER_COUNTER = 17;

    private final Soak soak = new Soak();
    private int written;

    JniTablesTest() {
        soak.root = false;
    }

    /** An idle app, whose table writes its counter at every 17th leaked entry and is silent in between. */
    private void idleApp(IntSupplier leaked) {
        soak.extra = soak.extra.andThen(snapshot -> {
            int counted = leaked.getAsInt() / CHANGES_PER_COUNTER * CHANGES_PER_COUNTER;
            if (counted != written) {
                written = counted;
                snapshot.counters(soak.appPid, new TraceCounters(null, 500 + counted, null, null));
            }
        });
    }

    @Test
    void aLeakOf300AnHourInAnIdleAppIsFound() {
        idleApp(() -> (int) (300 * soak.hours));

        Finding leak = soak.run(8).cause();

        assertThat(leak)
                .extracting(Finding::kind, Finding::holder, Finding::resource)
                .containsExactly(Kind.GLOBAL_REF_GROWTH, APP, Resource.GLOBAL_REFS);
        assertThat(leak.ratePerHour()).isCloseTo(300, withinPercentage(10));
        assertThat(leak.secondsToLimit()).isCloseTo((51_200 - 2_900) / 300.0 * 3_600, withinPercentage(10));
        assertThat(leak.summary()).as("meminfo has not been read").doesNotContain("native", "explain");
    }

    @Test
    void anAppThatFillsItsTableAsItStartsRaisesNoSuspicion() {
        soak.stepSeconds = 30;
        soak.run(0.5).appPid++;

        for (int round = 0; round < 120; round++, soak.hours += 30 / 3_600.0) {
            TraceCounters table = new TraceCounters(null, 280 + 120 * Math.min(round, 8), null, null);
            Attention attention = soak.observe(soak.snapshot().toBuilder()
                            .counters(soak.appPid, table)
                            .build())
                    .attention();

            assertThat(attention).isEqualTo(Attention.NONE);
        }
        assertThat(soak.changes).isEmpty();
    }

    @Test
    void theCountersOfAProcessThatDiesWhileStartingEndWithIt() {
        soak.run(0.5).appPid++;
        Set<SeriesKey> written = soak.observe(soak.snapshot().toBuilder()
                        .counters(soak.appPid, new TraceCounters(null, 500, 40, 5))
                        .build())
                .readings()
                .values()
                .keySet();
        soak.hours += 0.01;
        soak.appPid++;

        Readings afterDeath = soak.observe(soak.snapshot()).readings();

        assertThat(written.stream().filter(afterDeath::lacks).map(SeriesKey::metric))
                .containsExactlyInAnyOrder(Metric.GLOBAL_REFS, Metric.WEAK_GLOBAL_REFS, Metric.TRACED_PROXIES);
    }

    @Test
    void aTableThatFallsSilentHasNotBeenReleased() {
        idleApp(() -> (int) (6_000 * Math.min(soak.hours, 2)));

        assertThat(soak.run(8).cause())
                .extracting(Finding::state, Finding::value)
                .containsExactly(Finding.State.OPEN, 500 + written);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void meminfoTellsNativeCodeFromBinders(boolean binders) {
        IntSupplier leaked = () -> (int) (6_000 * soak.hours);
        soak.extra = snapshot ->
                snapshot.objects(soak.appPid, new ObjectCounts(APP, 20 + (binders ? leaked.getAsInt() : 0), 30, 2));
        idleApp(leaked);

        assertThat(soak.run(2).warnings()).hasSize(1);
        assertThat(soak.of(Kind.GLOBAL_REF_GROWTH))
                .singleElement()
                .extracting(Finding::summary)
                .asString()
                .contains(binders ? "along with its Binder objects" : "in native code");
    }

    /** {@code every} is the rounds between counters; 0 for none. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 7})
    void twoTablesThatAreEach41PercentFullAreNotNearALimit(int every) {
        soak.sdk = 35;
        soak.locals = hours -> 21_000;
        soak.recipients = hours -> 21_000;
        soak.extra = snapshot -> {
            if (every > 0 && Math.round(soak.hours * 60) % every == every - 1) {
                snapshot.counters(soak.systemPid, new TraceCounters(null, 21_700, 21_100, null));
            }
        };

        soak.run(1);

        assertThat(soak.changes).noneMatch(finding -> finding.severity() == Severity.CRITICAL);
    }

    @Test
    void beforeAndroid15TheSameCountsShareOneTable() {
        soak.locals = hours -> 21_000;
        soak.recipients = hours -> 21_000;

        assertThat(soak.run(0.1).of(Kind.NEAR_LIMIT))
                .extracting(Finding::resource)
                .containsExactly(Resource.GLOBAL_REFS);
    }

    @Test
    void oneCounterShowsANearlyFullWeakTable() {
        soak.extra = snapshot -> snapshot.counters(soak.appPid, new TraceCounters(null, null, 45_000, null));

        assertThat(soak.run(0.01).of(Kind.NEAR_LIMIT))
                .singleElement()
                .extracting(Finding::holder, Finding::resource)
                .containsExactly(APP, Resource.WEAK_GLOBAL_REFS);
    }
}
