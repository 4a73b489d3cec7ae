package dev.binderwatch.leak;

import static dev.binderwatch.detect.Soak.APP;
import static dev.binderwatch.detect.Soak.OTHER;
import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.Texts;
import dev.binderwatch.baseline.Baseline;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.baseline.Comparison.Status;
import dev.binderwatch.baseline.SavedCounter;
import dev.binderwatch.baseline.SavedRun;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.leak.PlantedPhone.Command;
import dev.binderwatch.leak.PlantedPhone.Piling;
import dev.binderwatch.leak.PlantedPhone.Planted;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.Verdict.Outcome;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What an ignored, known or old leak does not excuse. */
class ExemptionsTest {
    private static final Rules.Ignore OF_APP = new Rules.Ignore(null, APP, null);
    private static final Rules.Ignore PROXIES = new Rules.Ignore(Kind.PROXY_GROWTH, APP, null);
    private static final Baseline HEALTHY = PlantedPhone.of(Rules.DEFAULTS).saved();
    private static final String ALARMS =
            "12-01 10:00:00.000  2000  2000 E AndroidRuntime: java.lang.IllegalStateException:"
                    + " Maximum limit of concurrent alarms 500 reached for uid: u0a1, callingPackage: com.demo\n";
    private static final String DEADLOCK = """
            binder transactions:
            proc 2000
            context binder
            outgoing transaction 1: 0 from 900:901 to 2000:2001 code 1 flags 10 pri 0:120 r1
            outgoing transaction 2: 0 from 2000:2002 to 900:902 code 1 flags 10 pri 0:120 r1
            """;

    private static Rules ignoring(Rules.Ignore entry) {
        return new Rules(Map.of(), List.of(entry));
    }

    private static Rules knowing(Rules.Ignore entry, double perHour) {
        List<KnownIssue> known = List.of(new KnownIssue(entry, "B-1", perHour, null, null));
        return new Rules(Map.of(), List.of(), known, HealthyLoad.UNKNOWN, List.of());
    }

    static Stream<Rules> rulesForTheProxies() {
        return Stream.of(knowing(PROXIES, 600), knowing(OF_APP, 600), ignoring(PROXIES), ignoring(OF_APP));
    }

    /** After five hours in which the app has leaked 500 proxies an hour. */
    private static Soak excusedLeak(Rules rules) {
        Soak soak = new Soak(rules);
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30 + 500 * hours;
        assertThat(failing(soak.run(5))).isEmpty();
        return soak;
    }

    private static List<Finding> failing(Soak soak) {
        return soak.diagnosis.findings().stream()
                .filter(finding -> finding.fails(Severity.WARNING))
                .toList();
    }

    private static void reads(Soak soak, String text) {
        soak.extra = snapshot -> snapshot.add(Texts.parse(text).whole());
        soak.run(1.0 / 6);
    }

    @ParameterizedTest
    @MethodSource("rulesForTheProxies")
    void aRefusalAtACapIsNotExcused(Rules rules) {
        Soak soak = excusedLeak(rules);
        reads(soak, ALARMS);

        assertThat(failing(soak))
                .extracting(Finding::resource, Finding::causeId)
                .containsExactly(tuple(Resource.ALARMS, null));
    }

    @Test
    void aRefusalIsNotExcusedByTheLeakThatFilledTheCap() {
        Soak soak = new Soak(knowing(OF_APP, 600));
        soak.extra = snapshot -> snapshot.registry(
                "alarms", List.of(RegistryRow.ofPackage((int) Math.min(450, 200 * soak.hours), APP, 10_001)));
        assertThat(failing(soak.run(2.3))).isEmpty();
        assertThat(soak.of(Kind.NEAR_LIMIT)).singleElement().returns(true, Finding::isAcceptedAsKnown);

        reads(soak, ALARMS);

        assertThat(failing(soak)).extracting(Finding::kind).containsExactly(Kind.NEAR_LIMIT);
    }

    @ParameterizedTest
    @MethodSource("rulesForTheProxies")
    void aDeadlockIsNotExcused(Rules rules) {
        Soak soak = excusedLeak(rules);
        reads(soak, DEADLOCK);

        assertThat(failing(soak)).extracting(Finding::kind).containsExactly(Kind.DEADLOCK);
    }

    @Test
    void anEntryThatNamesTheKindExcusesAFailure() {
        for (Rules rules : List.of(
                knowing(new Rules.Ignore(Kind.DEADLOCK, null, null), 1),
                ignoring(new Rules.Ignore(Kind.DEADLOCK, null, null)))) {
            Soak soak = new Soak(rules);
            reads(soak, DEADLOCK);

            assertThat(failing(soak)).isEmpty();
            assertThat(soak.diagnosis.ignored().size() + soak.of(Kind.DEADLOCK).size())
                    .isEqualTo(1);
        }
    }

    @Test
    void aBudgetHoldsForTheFastestThatALeakHasGrown() {
        Soak soak = new Soak(knowing(PROXIES, 200));
        soak.fromApp = hours -> 30 + 2_000 * hours;
        soak.run(2).appPid++;
        soak.fromApp = hours -> 30 + 150 * (hours - 2);

        assertThat(failing(soak.run(20)))
                .singleElement()
                .extracting(Finding::summary)
                .asString()
                .contains("over its budget");
    }

    @Test
    void aBudgetCoversOneLeak() {
        Soak soak = excusedLeak(knowing(OF_APP, 600));
        soak.extra =
                snapshot -> snapshot.registry("network_callbacks", List.of(RegistryRow.ofPackage(99, APP, 10_001)));

        assertThat(failing(soak.run(0.5)))
                .extracting(Finding::resource)
                .isNotEmpty()
                .containsOnly(Resource.NETWORK_CALLBACKS);
    }

    @Test
    void aSignatureNamesOneLeakOnAPhoneWithRootAndOnOneWithout() {
        String signature = excusedLeak(knowing(PROXIES, 600)).cause().signature();
        Soak stock = new Soak(ignoring(new Rules.Ignore(null, null, null, signature)));
        stock.root = false;
        stock.fromApp = hours -> 30 + 1_000 * hours;
        stock.fromOther = stock.fromApp;

        assertThat(failing(stock.run(3))).extracting(Finding::culprit).containsExactly(OTHER);
    }

    @Test
    void anExcusedOwnerLeavesTheRestOfItsHoldersTotalUndecided() {
        Soak soak = new Soak(ignoring(PROXIES));
        soak.root = false;
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30 + 500 * hours;
        soak.extra = snapshot ->
                snapshot.objects(900, new ObjectCounts(SYSTEM_SERVER, 300, (int) (60 + 1_200 * soak.hours), 300));
        soak.run(8);

        assertThat(soak.diagnosis.undecided())
                .extracting(rise -> rise.series().metric(), rise -> Math.round(rise.ratePerHour() / 100))
                .containsExactly(tuple(Metric.PROXY_BINDERS, 6L));
    }

    @Test
    void compareFindsJniReferencesBesideAnOldProxyLeak() {
        Planted old = new Planted(Piling.LISTENERS, APP, 500);
        PlantedPhone tonight =
                PlantedPhone.of(Rules.DEFAULTS, old, new Planted(Piling.JNI_REFERENCES, SYSTEM_SERVER, 600));

        assertThat(tonight.verdict(
                                Command.COMPARE,
                                PlantedPhone.of(Rules.DEFAULTS, old).saved())
                        .devices()
                        .get(0)
                        .failing())
                .extracting(Finding::kind)
                .containsExactly(Kind.GLOBAL_REF_GROWTH);
    }

    @Test
    void twoDumpsDoNotPassOneAppsRecipientsForAnothersIgnoredProxies() {
        PlantedPhone phone = PlantedPhone.of(
                ignoring(OF_APP), new Planted(Piling.TOKENS, APP, 500), new Planted(Piling.RECIPIENTS, OTHER, 475));

        assertThat(phone.verdict(Command.ANALYZE, HEALTHY).devices().get(0).undecided())
                .extracting(Undecided::series, Undecided::rise)
                .containsExactly(tuple(SeriesKey.of(Metric.DEATH_RECIPIENTS, OTHER), 1_900));
    }

    @Test
    void twoDumpsHoldALeakToItsBudget() {
        Verdict verdict = PlantedPhone.of(knowing(PROXIES, 200), new Planted(Piling.TOKENS, APP, 500))
                .verdict(Command.ANALYZE, HEALTHY);

        assertThat(verdict.outcome()).isEqualTo(Outcome.INCONCLUSIVE);
        assertThat(verdict.unmatchedKnownIssues()).isEmpty();
    }

    private static List<Status> statuses(SavedRun then, SavedRun now) {
        return Comparison.of(
                        new Baselines(List.of(new Baseline("then", List.of(then)))), new Baseline("now", List.of(now)))
                .changes()
                .stream()
                .map(Comparison.Change::status)
                .toList();
    }

    @Test
    void aLeakIsNotFixedByANightThatDidNotReadItsApp() {
        SavedRun leaking = night(new Planted(Piling.RECIPIENTS, APP, 500));
        SavedRun clean = night();
        List<SavedCounter> others = clean.counters().stream()
                .filter(counter -> !counter.process().equals(APP))
                .toList();

        assertThat(statuses(leaking, clean)).containsExactly(Status.FIXED);
        for (SavedRun then : List.of(leaking, night(new Planted(Piling.TOKENS, APP, 500)))) {
            assertThat(statuses(
                            then, new SavedRun("phone", null, clean.seconds(), false, Outcome.PASS, List.of(), others)))
                    .containsExactly(Status.UNCHECKED);
        }
    }

    @Test
    void aLeakIsNotNewAfterANightThatCouldNotRuleItOut() {
        SavedRun leaking = night(new Planted(Piling.TOKENS, APP, 500));

        assertThat(statuses(inconclusive(leaking), leaking)).containsExactly(Status.UNCHECKED);
        assertThat(statuses(inconclusive(night()), leaking)).containsExactly(Status.NEW);
    }

    private static SavedRun night(Planted... leaks) {
        return PlantedPhone.of(Rules.DEFAULTS, leaks).saved().devices().get(0);
    }

    private static SavedRun inconclusive(SavedRun run) {
        return new SavedRun("phone", null, run.seconds(), false, Outcome.INCONCLUSIVE, List.of(), run.counters());
    }

    @Test
    void anExcusedLeakThatHasStoppedExplainsNoLaterRise() {
        Soak soak = excusedLeak(ignoring(PROXIES));
        soak.fromApp = hours -> 2_530;
        soak.recipients = hours -> 300 + 500 * Math.max(0, hours - 10);

        assertThat(soak.run(6).diagnosis.undecided())
                .extracting(Undecided::series)
                .containsExactly(SeriesKey.of(Metric.DEATH_RECIPIENTS, SYSTEM_SERVER));
    }

    @ParameterizedTest
    @MethodSource("rulesForTheProxies")
    void aSecondLeakInTheSameCounterStillFailsTheRunAfterItHasStopped(Rules rules) {
        Soak soak = new Soak(rules);
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30 + 500 * hours;
        soak.recipients = hours -> 300 + 500 * hours + 1_400 * Math.min(hours, 4);

        assertThat(failing(soak.run(9))).extracting(Finding::kind).containsExactly(Kind.DEATH_RECIPIENT_GROWTH);
    }
}
