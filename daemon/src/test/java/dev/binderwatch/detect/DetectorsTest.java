package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.GlobalRefs;
import dev.binderwatch.snapshot.NodeIds;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.ServiceList;
import dev.binderwatch.snapshot.ServiceRecord;
import dev.binderwatch.snapshot.ServiceRecord.State;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DetectorsTest {
    private static final String SERVICE = "com.demo/.Sync";

    private final Soak soak = new Soak();

    private static Snapshot stuck(int count, Long millis, Integer pid) {
        List<ServiceRecord> records = IntStream.range(0, count)
                .mapToObj(i -> new ServiceRecord(
                        State.DESTROYING, "h" + i, SERVICE, 0, Soak.APP, pid, pid == null ? 0 : 4, millis))
                .toList();
        return Snapshot.builder()
                .services(new ServiceRecords(records, List.of(), Map.of()))
                .build();
    }

    private static Snapshot bound(int count, int objects) {
        return Snapshot.builder()
                .services(new ServiceRecords(
                        List.of(),
                        IntStream.range(0, count)
                                .mapToObj(i ->
                                        new ConnectionRecord("h" + i, SERVICE, Soak.OTHER, "c" + i % objects, false))
                                .toList(),
                        Map.of()))
                .build();
    }

    @ParameterizedTest
    @CsvSource({
        "1, 301000, 7, INFO, executeNesting=4",
        "9, 301000, , INFO, app=null",
        "10, 301000, 7, WARNING, executeNesting=4",
        "41000, 301000, 7, CRITICAL, '41,000'"
    })
    void stuckRecordsAreJudgedByTheirNumber(int count, long millis, Integer pid, Severity severity, String words) {
        soak.observe(stuck(count, millis, pid));

        assertThat(soak.of(Kind.STUCK_DESTROYING)).singleElement().satisfies(finding -> {
            assertThat(finding)
                    .extracting(Finding::severity, Finding::culprit, Finding::subject, Finding::value)
                    .containsExactly(severity, Soak.APP, SERVICE, count);
            assertThat(finding.summary()).contains(words);
        });
    }

    @Test
    void recordsWithinTheTimeoutAreNotStuck() {
        assertThat(soak.observe(stuck(50, 299_000L, 7)).changed()).isEmpty();
    }

    @Test
    void aFewStuckRecordsWarnOnceTheyAccumulateAndResolveWhenTheyGo() {
        soak.extra = snapshot -> snapshot.add(stuck(1, 400_000L, 7));
        assertThat(soak.run(30).warnings()).isEmpty();

        soak.extra = snapshot -> snapshot.add(stuck((int) (soak.hours - 29), 400_000L, 7));
        assertThat(soak.run(2.5).cause().value()).isEqualTo(3);

        soak.extra = snapshot -> snapshot.add(stuck(0, 0L, 7));
        assertThat(soak.run(3).cause().state()).isEqualTo(Finding.State.RESOLVED);
    }

    @Test
    void aRecordWithoutAnAgeIsStuckOnceItHasBeenListedForLong() {
        soak.extra = snapshot -> snapshot.add(stuck(12, null, 7));

        assertThat(soak.run(0.05).warnings()).isEmpty();
        assertThat(soak.run(0.1).cause().kind()).isEqualTo(Kind.STUCK_DESTROYING);
    }

    @ParameterizedTest
    @CsvSource({"1, reusing one connection object", "100000, a new connection object each time"})
    void rebindingSaysWhichFormItTakes(int objects, String form) {
        soak.extra = snapshot -> snapshot.add(bound(2 + (int) (soak.hours * 300), objects));

        assertThat(soak.run(2.4).cause())
                .extracting(Finding::kind, Finding::culprit, Finding::subject, Finding::limit)
                .containsExactly(Kind.CONNECTION_GROWTH, Soak.OTHER, SERVICE, 3_000);
        assertThat(soak.cause().summary()).contains(form);
    }

    @Test
    void aPlateauAtTheBindLimitIsStillALeak() {
        soak.extra = snapshot -> snapshot.add(bound(3_000, 1));

        assertThat(soak.run(0.01).cause().kind()).isEqualTo(Kind.CONNECTION_GROWTH);
        assertThat(soak.of(Kind.NEAR_LIMIT)).extracting(Finding::culprit).containsExactly(Soak.OTHER);
    }

    @Test
    void connectionsThatAreALeakByTheirNumberAreNotWithdrawnBetweenTheirReadings() {
        Soak pile = new Soak();
        SplittableRandom noise = new SplittableRandom(1);
        pile.extra = snapshot -> {
            long minute = Math.round(pile.hours * 60);
            if (minute % 4 == 0 || minute == 61) {
                snapshot.services(
                        bound((minute < 60 ? 5 : 1_000) + noise.nextInt(3), 1).services());
            }
        };
        pile.sdk = 30;

        assertThat(pile.run(4).changes).isNotEmpty().noneMatch(Finding::withdrawn);
    }

    @Test
    void growthBothWaysIsOneCycleAndOneWayIsNone() {
        soak.fromApp = hours -> 30 + 900 * hours;
        assertThat(soak.run(2).of(Kind.BINDER_CYCLE)).isEmpty();

        Soak cycle = new Soak();
        cycle.fromApp = soak.fromApp;
        cycle.toApp = soak.fromApp;
        cycle.locals = soak.fromApp;
        assertThat(cycle.run(8).cause())
                .extracting(Finding::kind, Finding::holder, Finding::culprit)
                .containsExactly(Kind.BINDER_CYCLE, "system_server", Soak.APP);
    }

    @Test
    void withoutRootAUidThatGrowsThroughItsAppsRestartsIsDeadProxies() {
        soak.root = false;
        soak.fromApp = hours -> 30 + 900 * hours;
        soak.extra = snapshot -> soak.appPid = 4_000 + (int) (soak.hours * 6);

        assertThat(soak.run(2).cause())
                .extracting(Finding::kind, Finding::culprit, Finding::subject)
                .containsExactly(Kind.DEAD_PROXIES, Soak.APP, "com.demo.IListener");
    }

    /** An app lives for four rounds and leaves 100 objects. A life that ps misses is known only by its pid. */
    @ParameterizedTest
    @CsvSource({
        "0, 0, com.demo",
        "0, 1, com.demo",
        "0, 5, com.demo",
        "0, 14, com.demo",
        "1, 8, com.demo",
        "0, 2, com.demo",
        "3, 3, com.demo",
        "9, 10, com.demo",
        "19, 19, com.demo",
        "0, 99,"
    })
    void livesThatNoProcessListNamedArePartOfOneStory(int firstMissed, int lastMissed, String culprit) {
        for (int round = 0; round < 96; round++) {
            int life = round / 4;
            NodeIds dead = NodeIds.of(IntStream.range(0, life * 100).toArray());
            NodeIds living =
                    NodeIds.of(IntStream.range(life * 100, life * 100 + 100).toArray());
            List<ProcessInfo> listed = new ArrayList<>(List.of(new ProcessInfo(900, null, 1_000, "system_server")));
            if (life < firstMissed || life > lastMissed) {
                listed.add(new ProcessInfo(4_000 + life, null, 10_001, Soak.APP));
            }
            soak.observe(Snapshot.builder()
                    .uptimeSeconds(60.0 * round)
                    .processes(ProcessTable.of(listed))
                    .graph(new BinderGraph(
                            true,
                            life * 100,
                            Map.of(
                                    900,
                                    new BinderGraph.Proc(
                                            NodeIds.NONE,
                                            life * 100 + 100,
                                            Map.of(4_000 + life, 100),
                                            dead,
                                            NodeIds.NONE),
                                    4_000 + life,
                                    new BinderGraph.Proc(living, 0, Map.of(), NodeIds.NONE, NodeIds.NONE))))
                    .build());
        }

        assertThat(Story.group(soak.diagnosis.findings()).stream().map(Story::cause))
                .extracting(Finding::kind, Finding::severity, Finding::culprit, Finding::value)
                .containsExactly(tuple(Kind.DEAD_PROXIES, Severity.WARNING, culprit, 2_300));
    }

    @Test
    void globalsThatGrowAloneAreNativeCode() {
        soak.extra = snapshot ->
                snapshot.globals(900, new GlobalRefs("system_server", 2_000 + (int) (soak.hours * 500), 70));

        assertThat(soak.run(8).cause())
                .extracting(Finding::kind, Finding::culprit, Finding::limit)
                .containsExactly(Kind.GLOBAL_REF_GROWTH, null, 51_200);
    }

    @Test
    void oneSnapshotIsEnoughForANearLimit() {
        soak.root = false;
        soak.fromApp = hours -> 5_500;

        assertThat(soak.run(0.01).cause())
                .extracting(Finding::kind, Finding::severity, Finding::culprit, Finding::value)
                .containsExactly(Kind.NEAR_LIMIT, Severity.CRITICAL, Soak.APP, 5_500);
    }

    @Test
    void theSystemUidHasNoKillLimitAndASharedUidIsNotGuessed() {
        soak.run(0.01)
                .observe(Snapshot.builder()
                        .proxies(new ProxyCounts(
                                Map.of(
                                        1_000,
                                        new ProxyCounts.Uid(5_900, List.of("android", "a.b")),
                                        10_500,
                                        new ProxyCounts.Uid(5_000, List.of("c.d", "e.f"))),
                                Map.of(),
                                null))
                        .build());

        assertThat(soak.cause()).extracting(Finding::culprit, Finding::subject).containsExactly(null, "uid 10500");
    }

    @Test
    void aServiceThatStaysAwayIsLostAndALazyOneIsNot() {
        soak.extra = snapshot -> {
            Map<String, String> names = new HashMap<>(Map.of("activity", ""));
            Map.of(
                            "camera",
                            soak.hours < 3,
                            "apexservice",
                            soak.hours < 3,
                            "vendor.lazy",
                            (int) (soak.hours * 20) % 3 == 0,
                            "vendor.once",
                            soak.hours > 1 && soak.hours < 1.2)
                    .forEach((name, up) -> names.compute(name, (unused, old) -> up ? "" : null));
            snapshot.serviceList(new ServiceList(names));
        };

        assertThat(soak.run(6).diagnosis.conclude(soak.now()))
                .singleElement()
                .extracting(Finding::kind, Finding::subject, Finding::severity)
                .containsExactly(Kind.SERVICE_LOST, "camera", Severity.WARNING);
    }

    @Test
    void aSuspectJoinsTheWatchListAndACheapRiseAsksForTheCostlySources() {
        assertThat(soak.run(1).observe(soak.snapshot()).attention()).isEqualTo(Attention.NONE);

        soak.fromApp = hours -> 30 + 12_000 * (hours - 1);
        Attention attention = soak.run(0.1).observe(soak.snapshot()).attention();
        assertThat(attention.suspects()).containsExactly(Soak.APP);
        assertThat(attention.needs()).contains(Attention.Need.OWNERS, Attention.Need.SENDERS);
    }

    @Test
    void theDeadProxiesThatAKillLeavesForOnePollDoNotChangeTheKindOfTheLeak() {
        Soak stock = new Soak();
        stock.root = false;
        stock.fromApp = hours -> 30 + 1_800 * hours;
        stock.run(3).appPid++;
        stock.extra = snapshot -> snapshot.proxies(new ProxyCounts(
                Map.of(10_001, new ProxyCounts.Uid(5_430, List.of(Soak.APP))), Map.of(ProxyCounts.DEAD, 5_430), null));

        assertThat(stock.run(1.0 / 60).cause().kind()).isEqualTo(Kind.PROXY_GROWTH);
    }
}
