package dev.binderwatch.repeat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Story;
import dev.binderwatch.report.RoundsReport;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.VerdictJudge;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RoundAnalysisTest {
    private static final String SYSTEM = "system_server";
    private static final String APP = "com.demo";

    private final Map<SeriesKey, IntFunction<Integer>> counts = new LinkedHashMap<>();
    private IntUnaryOperator appPid = round -> 500;
    private IntUnaryOperator reboots = round -> 0;
    private IntPredicate servicesFail = round -> false;
    private IntFunction<Set<String>> uncollected = round -> Set.of();
    private Rules rules = Rules.DEFAULTS;

    private void count(Metric metric, String process, String subject, IntFunction<Integer> value) {
        counts.put(new SeriesKey(metric, process, subject), value);
    }

    private RoundReading reading(int round) {
        return new RoundReading(
                Instant.ofEpochSecond(round),
                10.0 * round,
                reboots.applyAsInt(round),
                new Build(34, "14", null, null, null, true, false),
                counts.entrySet().stream()
                        .filter(each -> each.getValue().apply(round) != null)
                        .map(each -> new RoundReading.Count(
                                each.getKey(), each.getValue().apply(round)))
                        .toList(),
                Set.of(),
                Set.of(),
                servicesFail.test(round) ? Set.of("services") : Set.of(),
                Map.of(
                        SYSTEM,
                        new ProcessInfo(900, 600, 1_000, SYSTEM),
                        APP,
                        new ProcessInfo(appPid.applyAsInt(round), 600, 10_100, APP)),
                uncollected.apply(round),
                null,
                null,
                Map.of(),
                Map.of());
    }

    private RoundAnalysis analyse(int rounds) {
        return RoundAnalysis.of(
                "phone",
                IntStream.rangeClosed(0, rounds).mapToObj(this::reading).toList(),
                new RoundAnalysis.Settings(2, rules, SeriesKey::toString),
                null);
    }

    @Test
    void aRegistryLeadsTheStoryAndHasItsOwnCap() {
        count(Metric.REGISTRY_ENTRIES, APP, "receivers", round -> 80 + round);
        count(Metric.REGISTRY_ENTRIES, APP, "netstats_calls", round -> 5 * round);
        count(Metric.UID_PROXIES, APP, "10100", round -> 100 + round);
        count(Metric.DEATH_RECIPIENTS, SYSTEM, "", round -> 300 + round);
        List<Finding> findings = analyse(20).findings();
        String cause = findings.get(0).id();
        assertThat(findings)
                .extracting(Finding::kind, Finding::culprit, Finding::causeId)
                .containsExactly(
                        tuple(Kind.REGISTRY_GROWTH, APP, null),
                        tuple(Kind.PROXY_GROWTH, APP, cause),
                        tuple(Kind.DEATH_RECIPIENT_GROWTH, null, cause));
        assertThat(findings.get(0))
                .returns(Resource.RECEIVERS, Finding::resource)
                .returns(900.0, Finding::iterationsToLimit)
                .returns(360.0, Finding::ratePerHour);
    }

    @Test
    void refsThatGrowBothWaysAreOneCycle() {
        count(Metric.EDGE_REFS, SYSTEM, APP, round -> round);
        count(Metric.EDGE_REFS, APP, SYSTEM, round -> round);
        count(Metric.BINDER_REFS, APP, "", round -> 9 + round);
        assertThat(analyse(10).findings())
                .extracting(Finding::kind, Finding::holder, Finding::culprit)
                .containsExactly(tuple(Kind.BINDER_CYCLE, SYSTEM, APP));
    }

    @Test
    void aCycleIsOneLeakWithoutRootToo() {
        count(Metric.UID_PROXIES, APP, "10100", round -> round);
        count(Metric.PROXY_BINDERS, APP, "", round -> 9 + round);
        count(Metric.LOCAL_BINDERS, SYSTEM, "", round -> 300 + round);
        assertThat(analyse(10).findings())
                .filteredOn(finding -> finding.causeId() == null)
                .extracting(Finding::kind, Finding::holder, Finding::culprit)
                .containsExactly(tuple(Kind.BINDER_CYCLE, SYSTEM, APP));
    }

    @Test
    void callsSinceBootAreALeakOnlyIfEachLeavesABinder() {
        count(Metric.REGISTRY_ENTRIES, APP, "netstats_calls", round -> 2 * round);
        assertThat(analyse(10).findings()).isEmpty();
        count(Metric.LOCAL_BINDERS, SYSTEM, "", round -> 300 + 2 * round);
        count(Metric.PROXY_BINDERS, APP, "", round -> 9 + 2 * round);
        assertThat(analyse(10).findings())
                .filteredOn(finding -> finding.causeId() == null)
                .extracting(Finding::kind, Finding::culprit)
                .containsExactly(tuple(Kind.REGISTRY_GROWTH, APP));
    }

    @Test
    void aLeakThatEachRestartFreesIsFoundBetweenTheRestarts() {
        appPid = round -> 500 + round / 8;
        count(Metric.UID_PROXIES, APP, "10100", round -> 10 + round % 8);
        assertThat(analyse(20).findings())
                .extracting(Finding::kind, Finding::perIteration)
                .containsExactly(tuple(Kind.PROXY_GROWTH, 1.0));
    }

    @Test
    void theWarmUpAfterEachRestartIsNoLeak() {
        appPid = round -> 500 + round / 3;
        count(Metric.UID_PROXIES, APP, "10100", round -> 10 + round % 3);
        count(Metric.PROXY_BINDERS, APP, "", round -> 10 + 4 * (round % 3));
        assertThat(VerdictJudge.judge(Criteria.of(null), analyse(20).seen()).outcome())
                .isEqualTo(Verdict.Outcome.PASS);
    }

    @Test
    void aRebootInEveryRoundIsExplained() {
        reboots = round -> round;
        count(Metric.PROXY_BINDERS, SYSTEM, "", round -> 400);
        assertThat(analyse(10).doubt()).startsWith("The device rebooted in 10 of 10 rounds");
    }

    @Test
    void aLeakIsFoundAcrossOneReboot() {
        reboots = round -> round / 11;
        count(Metric.PROXY_BINDERS, SYSTEM, "", round -> 400 + round % 11);
        RoundAnalysis analysis = analyse(20);
        assertThat(analysis.findings()).extracting(Finding::perIteration).containsExactly(1.0);
        assertThat(analysis.notes()).singleElement().asString().contains("rebooted in 1 of 20");
    }

    @Test
    void kernelRefsOfAnAppThatWasHardlyCollectedMayBeGarbage() {
        count(Metric.PROXY_BINDERS, SYSTEM, "", round -> 400);
        count(Metric.EDGE_REFS, APP, SYSTEM, round -> round);
        count(Metric.LOCAL_BINDERS, APP, "", round -> round == 0 ? 5 : null);
        uncollected = round -> round == 0 ? Set.of() : Set.of(APP);
        assertThat(analyse(20).doubt()).endsWith("may be garbage that was not collected.");
    }

    @Test
    void bindersThatOnlyAnotherAppsGarbagePinsAreNoLeak() {
        IntPredicate swept = round -> round % 20 == 0;
        uncollected = round -> swept.test(round) ? Set.of() : Set.of(APP);
        count(Metric.PROXY_BINDERS, SYSTEM, "", round -> 400);
        count(Metric.LOCAL_BINDERS, APP, "", round -> swept.test(round) ? 5 : null);
        count(Metric.LOCAL_BINDERS, SYSTEM, "", round -> 300 + round % 20);
        count(Metric.GLOBAL_REFS, SYSTEM, "", round -> 900 + Math.min(round, 19));
        assertThat(VerdictJudge.judge(Criteria.of(null), analyse(20).seen()).outcome())
                .isEqualTo(Verdict.Outcome.PASS);
        count(Metric.LOCAL_BINDERS, SYSTEM, "", round -> 300 + round);
        assertThat(analyse(20).findings().get(0).kind()).isEqualTo(Kind.LOCAL_BINDER_GROWTH);
    }

    @Test
    void aQuietInterfaceShowsALeakThatItsOwnersNoisyCountOnlyLeansTo() {
        int[] noise = new Random(3).ints(21, 0, 12).toArray();
        count(Metric.UID_PROXIES, APP, "10100", round -> round + noise[round]);
        count(Metric.UID_PROXIES, "com.other", "10101", round -> noise[20 - round]);
        assertThat(analyse(20).findings()).isEmpty();
        count(Metric.INTERFACE_PROXIES, SYSTEM, "IListener", round -> round);
        assertThat(analyse(20).findings())
                .extracting(Finding::culprit, Finding::subject)
                .containsExactly(tuple(APP, "IListener"));
    }

    @Test
    void weakReferencesThatGrowAloneAreALeakOfTheirOwnTable() {
        count(Metric.WEAK_GLOBAL_REFS, APP, "", round -> 100 + 25 * round / 17 * 17);
        assertThat(analyse(20).findings())
                .extracting(Finding::kind, Finding::holder, Finding::resource)
                .containsExactly(tuple(Kind.GLOBAL_REF_GROWTH, APP, Resource.WEAK_GLOBAL_REFS));
    }

    @Test
    void roundsWithoutACountOfProxiesNeverPass() {
        count(Metric.CLIENT_CONNECTIONS, APP, "com.demo/.Work", round -> 1);
        assertThat(analyse(20).doubt()).startsWith("Proxies were not counted in 21 of 21");
    }

    @Test
    void tooFewRoundsTooMuchNoiseAndAFailingSourceNeverPass() {
        count(Metric.PROXY_BINDERS, SYSTEM, "", round -> 400);
        assertThat(analyse(20).doubt()).isNull();
        assertThat(analyse(4).doubt()).startsWith("Only 4 rounds");
        servicesFail = round -> round > 10;
        assertThat(analyse(20).doubt()).startsWith("Reading services failed in 10 of 21 readings");
        servicesFail = round -> false;
        int[] noise = new Random(1).ints(21, 0, 400).toArray();
        count(Metric.PROXY_BINDERS, SYSTEM, "", round -> noise[round]);
        assertThat(analyse(20).doubt()).startsWith("The device is too noisy");
    }

    @Test
    void anIgnoredLeakTakesItsConsequencesWithIt() {
        count(Metric.UID_PROXIES, APP, "10100", round -> round);
        count(Metric.DEATH_RECIPIENTS, SYSTEM, "", round -> round);
        rules = new Rules(Map.of(), List.of(new Rules.Ignore(Kind.PROXY_GROWTH, "com.*", null)));
        assertThat(VerdictJudge.judge(Criteria.of(null), analyse(20).seen()).outcome())
                .isEqualTo(Verdict.Outcome.PASS);
    }

    @ParameterizedTest
    @CsvSource({"10, 0", "1, 1", "11, 1", "13, 3"})
    void anIgnoredLeakExplainsOnlyAsManyDeathRecipientsAsItGrew(int recipients, double left) {
        count(Metric.UID_PROXIES, APP, "10100", round -> 10 * round);
        count(Metric.DEATH_RECIPIENTS, SYSTEM, "", round -> 300 + recipients * round);
        rules = new Rules(Map.of(), List.of(new Rules.Ignore(null, APP, null)));

        RoundAnalysis analysis = analyse(20);

        assertThat(analysis.findings())
                .extracting(Finding::kind, Finding::perIteration, Finding::causeId)
                .isEqualTo(left == 0 ? List.of() : List.of(tuple(Kind.DEATH_RECIPIENT_GROWTH, left, null)));
        assertThat(analysis.ignored()).hasSize(left == 0 ? 2 : 1);
        assertThat(analysis.doubt()).isNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anExcusedLeakDoesNotSettleADoubtAboutItsHolder(boolean known) {
        count(Metric.UID_PROXIES, APP, "10100", round -> 100 * round);
        count(Metric.DEATH_RECIPIENTS, SYSTEM, "", round -> 300 + round / 8 * 30);
        Rules.Ignore app = new Rules.Ignore(null, APP, null);
        rules = known
                ? new Rules(
                        Map.of(),
                        List.of(),
                        List.of(new KnownIssue(app, "B-1", null, 200.0, null)),
                        HealthyLoad.UNKNOWN,
                        List.of())
                : new Rules(Map.of(), List.of(app));

        assertThat(analyse(20).doubt()).contains("undecided");
    }

    @Test
    void aTraceCounterThatMovesByLessThanItsOwnStepIsNoLeak() {
        count(Metric.PROXY_BINDERS, SYSTEM, "", round -> 400);
        count(Metric.GLOBAL_REFS, APP, "", round -> 500 + round);

        assertThat(analyse(20).findings()).isEmpty();
        assertThat(analyse(20).doubt()).isNull();
    }

    @Test
    void proxiesThatRiseWithActivitiesAreAnActivityLeak() {
        count(Metric.PROXY_BINDERS, APP, "", round -> 19 + round);
        count(Metric.LOCAL_BINDERS, SYSTEM, "", round -> 300 + round);
        count(Metric.ACTIVITIES, APP, "", round -> 1 + round);

        Finding cause = Story.group(analyse(20).findings()).get(0).cause();

        assertThat(analyse(20).findings())
                .filteredOn(finding -> finding.causeId() == null)
                .containsExactly(cause);
        assertThat(cause.culprit()).isEqualTo(APP);
        assertThat(cause.summary()).contains("Activities of com.demo leak along with them, 1 a round");
        assertThat(cause.advice()).contains("LeakCanary");
    }

    @Test
    void activitiesAloneAreNoFinding() {
        count(Metric.PROXY_BINDERS, SYSTEM, "", round -> 400);
        count(Metric.ACTIVITIES, APP, "", round -> 1 + round);

        assertThat(VerdictJudge.judge(Criteria.of(null), analyse(20).seen()).outcome())
                .isEqualTo(Verdict.Outcome.PASS);
    }

    @Test
    @SuppressWarnings("deprecation")
    void theReleasedReportOfRoundsStillShowsALeak() {
        count(Metric.UID_PROXIES, APP, "10100", round -> round);
        RoundAnalysis analysis = analyse(20);
        Verdict verdict = VerdictJudge.judge(Criteria.of(null), List.of(analysis.seen()), null);

        assertThat(RoundsReport.html(RoundsResult.of(List.of(analysis), verdict), Map.of(), true))
                .contains("Each round leaves 1 proxy of com.demo", "simulated");
    }
}
