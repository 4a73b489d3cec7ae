package dev.binderwatch.detect;

import static dev.binderwatch.detect.Soak.APP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.RegistryRow;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the registries lead to. */
class RegistryFindingsTest {
    private final Soak soak = new Soak();

    RegistryFindingsTest() {
        soak.root = false;
    }

    private void entries(String registry, int uid, DoubleUnaryOperator count) {
        soak.extra = soak.extra.andThen(snapshot -> snapshot.registry(
                registry, List.of(RegistryRow.ofPackage((int) count.applyAsDouble(soak.hours), null, uid))));
    }

    @Test
    void receiversAreForecastAgainstTheirCap() {
        soak.fromApp = hours -> 30 + 200 * hours;
        entries("receivers", 10_001, hours -> 200 * hours);

        Finding leak = soak.run(2).cause();

        assertThat(leak)
                .extracting(Finding::kind, Finding::culprit, Finding::resource, Finding::limit)
                .containsExactly(Kind.REGISTRY_GROWTH, APP, Resource.RECEIVERS, 1_000);
        assertThat(leak.secondsToLimit()).isCloseTo(3 * 3_600, withinPercentage(10));
    }

    @Test
    void observersAreForecastAgainstTheKillOfTheirUid() {
        soak.fromApp = hours -> 30 + 1_500 * hours;
        entries("content_observers", 10_001, hours -> 1_500 * hours);

        assertThat(soak.run(2).cause())
                .extracting(Finding::kind, Finding::culprit, Finding::resource)
                .containsExactly(Kind.REGISTRY_GROWTH, APP, Resource.UID_PROXIES);
    }

    @Test
    void netstatsCallsAreNoLeakByThemselves() {
        entries("netstats_calls", 10_001, hours -> 20_000 * hours);

        assertThat(soak.run(3).changes).isEmpty();
    }

    @Test
    void netstatsCallsAreNotBlamedForWhatAnotherRegistryExplains() {
        soak.locals = hours -> 300 + 4_000 * hours;
        entries("netstats_calls", 10_002, hours -> 4_000 * hours);
        entries("pending_intents", 10_001, hours -> 4_000 * hours);

        assertThat(soak.run(3).cause().summary()).startsWith("com.demo creates PendingIntents and never cancels them");
        assertThat(soak.changes).noneMatch(finding -> Soak.OTHER.equals(finding.culprit()));
    }

    @Test
    void netstatsCallsAtAnotherRateAreNotBlamed() {
        soak.locals = hours -> 300 + 4_000 * hours;
        entries("netstats_calls", 10_002, hours -> 12_000 * hours);

        assertThat(soak.run(3).cause())
                .extracting(Finding::kind, Finding::culprit)
                .containsExactly(Kind.LOCAL_BINDER_GROWTH, null);
    }

    @Test
    void ofTwoCallersThatFitNeitherIsBlamed() {
        soak.locals = hours -> 300 + 4_000 * hours;
        soak.extra = snapshot -> snapshot.registry(
                "netstats_calls",
                List.of(
                        RegistryRow.ofPackage((int) (4_700 * soak.hours), null, 10_002),
                        RegistryRow.ofPackage((int) (4_000 * soak.hours), null, 10_001)));

        assertThat(soak.run(3).cause().culprit()).isNull();
    }

    @Test
    void aCallerThatKeptThisPaceBeforeTheClimbIsNotBlamed() {
        soak.locals = hours -> 300 + 4_000 * Math.max(0, hours - 2);
        entries("netstats_calls", 10_002, hours -> 4_000 * hours);

        assertThat(soak.run(5).cause().culprit()).isNull();
    }

    @Test
    void leakedSessionsThatAreReleasedResolveAlthoughTheCallsStay() {
        soak.locals = hours -> 300 + (hours < 3 ? 4_000 * hours : 0);
        entries("netstats_calls", 10_001, hours -> 4_000 * Math.min(hours, 3));
        assertThat(soak.run(3).cause().culprit()).isEqualTo(APP);

        assertThat(soak.run(8).of(Kind.REGISTRY_GROWTH))
                .extracting(Finding::state)
                .containsExactly(Finding.State.RESOLVED);
    }

    @Test
    void theSystemMayHaveMoreEntriesThanAnApp() {
        entries("content_observers", 1_000, hours -> 1_500);
        assertThat(soak.run(0.1).changes).isEmpty();

        entries("content_observers", 10_001, hours -> 1_500);
        assertThat(soak.run(0.1).cause().culprit()).isEqualTo(APP);
    }

    @Test
    void aSharedUidIsNamedByItsNumber() {
        entries("pending_intents", 1_000, hours -> 20 + 2_000 * hours);

        Finding leak = soak.run(2).cause();

        assertThat(leak.culprit()).isNull();
        assertThat(leak.summary()).startsWith("uid 1000 creates PendingIntents");
    }

    @ParameterizedTest
    @CsvSource({
        "network_callbacks, 12, 100, unregisterNetworkCallback",
        "network_callbacks, 2, 100, unregisterNetworkCallback",
        "network_callbacks, 120, 100, unregisterNetworkCallback",
        "alarms, 10, 500, AlarmManager.cancel",
        "alarms, 600, 500, AlarmManager.cancel",
        "telephony_listeners, 2, 50, unregisterTelephonyCallback",
        "telephony_listeners, 12, 50, unregisterTelephonyCallback",
        "telephony_listeners, 30, 50, unregisterTelephonyCallback"
    })
    void aCapIsWarnedOfBeforeFourFifthsOfItAreUsed(String registry, double perHour, int cap, String call) {
        soak.stepSeconds = 120;
        entries(registry, 10_001, hours -> 3 + perHour * hours);
        while (soak.warnings().isEmpty()) {
            soak.run(0.01);
        }

        Finding leak = soak.cause();
        assertThat(leak)
                .extracting(Finding::kind, Finding::culprit, Finding::limit)
                .containsExactly(Kind.REGISTRY_GROWTH, APP, cap);
        assertThat(leak.value()).isLessThan(cap * 4 / 5);
        assertThat((double) leak.secondsToLimit())
                .isCloseTo((cap - leak.value()) / perHour * 3_600, withinPercentage(25));
        assertThat(leak.advice()).contains(call);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3, 5})
    void anAppThatSchedules200AlarmsOnceIsHealthy(int minutes) {
        soak.stepSeconds = 120;
        entries("alarms", 10_001, hours -> 2 + 200 * Math.min(1, Math.max(0, hours - 1) * 60 / (minutes + 0.01)));

        assertThat(soak.run(12).changes).noneMatch(finding -> finding.severity() != Severity.INFO);
    }

    @ParameterizedTest
    @CsvSource({
        "network_callbacks, 1000, 180",
        "network_callbacks, 1073, 110",
        "alarms, 1000, 700",
        "telephony_listeners, 1001, 120"
    })
    void theSystemsOwnRowsHaveNoCap(String registry, int uid, int count) {
        entries(registry, uid, hours -> Math.min(count, count - 40 + 40 * hours));

        assertThat(soak.run(3).changes).isEmpty();
    }

    @Test
    void theListenersOfAnAppsProcessesDoNotShareOneCap() {
        entries("telephony_listeners", 10_001, hours -> 45);
        soak.extra = soak.extra.andThen(snapshot -> snapshot.processes(ProcessTable.of(List.of(
                new ProcessInfo(900, null, 1_000, "system_server"),
                new ProcessInfo(2_000, null, 10_001, APP),
                new ProcessInfo(2_001, null, 10_001, APP + ":push")))));

        assertThat(soak.run(1).changes).isEmpty();
    }
}
