package dev.binderwatch.parse;

import static dev.binderwatch.Texts.parse;
import static dev.binderwatch.Texts.sample;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.GlobalRefs;
import dev.binderwatch.snapshot.NodeIds;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.ServiceRecord;
import dev.binderwatch.snapshot.ServiceRecord.State;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The forms that the corpus has no capture of. */
class FormatsTest {
    @Test
    void contextsOfOnePidAreAddedUp() {
        BinderGraph graph = parse(sample("state")).whole().graph();

        assertThat(graph.byPid().get(900).refs()).isEqualTo(4);
        assertThat(graph.byPid().get(900).refsByOwner()).isEqualTo(Map.of(2210, 2, 300, 1));
        assertThat(graph.byPid().get(900).deadRefs()).isEqualTo(NodeIds.of(9001));
        assertThat(graph.deadNodes()).isEqualTo(1);
    }

    @Test
    void rustDriverPrintsAllRefsOnOneLine() {
        BinderGraph graph = parse(sample("state-rust")).whole().graph();

        assertThat(graph.byPid().get(900).refsByOwner()).isEqualTo(Map.of(2210, 2));
        assertThat(graph.deadRefCount()).isEqualTo(1);
        assertThat(graph.byPid().get(2210).refsByOwner()).isEqualTo(Map.of(900, 1));
        assertThat(graph.deadNodes()).isNull();
    }

    @Test
    void rustDriverFailureIsNoSmallerState() {
        String text = sample("state-rust").replace("  ref 13:", "failed to generate state: ENOMEM\n  ref 13:");

        assertThat(parse(text).whyNot(Source.BINDER_STATE)).contains("failed to generate");
    }

    @Test
    void nodeIdsMayHaveWrapped() {
        BinderGraph graph = parse(sample("state").replace("node 77", "node -2147480000"))
                .whole()
                .graph();

        assertThat(graph.byPid().get(900).refsByOwner()).containsEntry(2210, 2);
    }

    @Test
    void filesOfSingleProcessesAreJoinedToEachOther() {
        Snapshot holder = parse("binder proc state:\nproc 1\ncontext binder\n  ref 5: desc 1 node 9 s 1 w 1 d 0\n")
                .whole();
        Snapshot owner = parse(
                        "binder proc state:\nproc 2\ncontext binder\n  node 9: u0 c0 hs 1 hw 1 ls 0 lw 0 is 1 iw 1 proc 1\n")
                .whole();

        assertThat(holder.graph().byPid().get(1).refsByOwner()).isEmpty();
        assertThat(holder.with(owner).graph().byPid().get(1).refsByOwner()).isEqualTo(Map.of(2, 1));
    }

    @Test
    void eachSectionOfServicesCountsOnceAndTheLastAnrNever() {
        ServiceRecords services = parse(sample("services")).whole().services();

        assertThat(services.records())
                .extracting(
                        ServiceRecord::state,
                        ServiceRecord::component,
                        ServiceRecord::pid,
                        ServiceRecord::executeNesting,
                        ServiceRecord::destroyingMillis)
                .containsExactly(
                        tuple(State.ACTIVE, "com.demo/.Link", 4100, 0, null),
                        tuple(State.PENDING, "com.demo/.Link", null, 0, null),
                        tuple(State.DESTROYING, "com.demo/.Sync", 4100, 2, 86_580_007L),
                        tuple(State.DESTROYING, "com.demo/.Sync", null, 0, 400_000L));
        assertThat(services.connections())
                .containsExactly(
                        new ConnectionRecord("3fa90c1", "com.demo/.Link", "system_server", "9be410d", false),
                        new ConnectionRecord("3fa90c1", "com.demo/.Link", "com.demo:bg", "9be410e", true));
    }

    @Test
    void android42CallsDestroyingStoppingAndHasNoDestroyTime() {
        String text =
                "ACTIVITY MANAGER SERVICES (dumpsys activity services)\n  Stopping services:\n  * Stopping ServiceRecord{41a u0 a.b/.C}\n    app=ProcessRecord{1 7:a.b/10001}\n    createTime=-1h0m0s0ms lastActivity=-20m0s0ms\n     executingStart=-10m0s5ms restartTime=-1h0m0s0ms\n    executeNesting=1 restartCount=0 restartDelay=-- nextRestartTime=-- crashCount=0\n";

        assertThat(parse(text).whole().services().records())
                .containsExactly(new ServiceRecord(State.DESTROYING, "41a", "a.b/.C", 0, "a.b", 7, 1, 600_005L));
    }

    @Test
    void nothingIsAValidEmptyDumpButUnknownRowsAreNot() {
        String heading = "ACTIVITY MANAGER SERVICES (dumpsys activity services)\n";

        assertThat(parse(heading + "  (nothing)\n").whole().services().records())
                .isEmpty();
        assertThat(parse(heading + "  Dienst 1: a.b/.C\n").whyNot(Source.SERVICES))
                .startsWith("unrecognised output");
    }

    @Test
    void proxyHistogramNamesMayBeEmptyOrHoldBlanks() {
        ProxyCounts proxies = parse(sample("proxies")).whole().proxies();

        assertThat(proxies.byInterface()).isEqualTo(Map.of("com.demo.IListener", 4100, "", 630, ProxyCounts.DEAD, 52));
        assertThat(proxies.byUid())
                .isEqualTo(Map.of(
                        10088,
                        new ProxyCounts.Uid(4150, List.of("com.demo", "com.demo.two")),
                        1041,
                        new ProxyCounts.Uid(9, List.of())));
    }

    @Test
    void android14ListsSeveralUidsForAPackage() {
        assertThat(parse(sample("packages")).whole().packages().byUid())
                .isEqualTo(Map.of(10088, List.of("com.demo"), 1010088, List.of("com.demo"), 1000, List.of("android")));
    }

    @Test
    void processListsOfEachToolGiveNamesAndUids() {
        assertThat(parse(sample("ps")).whole().processes().byPid().get(2210))
                .isEqualTo(new ProcessInfo(2210, 600, 10088, "com.demo"));
        assertThat(parse("USER PID PPID VSIZE RSS WCHAN PC NAME\nu10_a5 7 1 100 10          00000000 R a.b:c d\n")
                        .whole()
                        .processes()
                        .byPid()
                        .get(7))
                .isEqualTo(new ProcessInfo(7, 1, 1010005, "a.b:c d"));
        assertThat(parse("PID   USER     TIME  COMMAND\n  9 1000 0:00 {main} system_server --flag\n")
                        .whole()
                        .processes()
                        .byPid()
                        .get(9))
                .isEqualTo(new ProcessInfo(9, null, 1000, "system_server"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "*** SERVICE DUMP TIMEOUT EXPIRED ***",
                "*** SERVICE 'activity' DUMP TIMEOUT (10s) EXPIRED ***",
                "    app=Proc*** SERVICE 'activity' DUMP TIMEOUT (10000ms) EXPIRED ***",
                "Exception occurred while dumping:",
                "Security exception: no",
                "Error dumping service info: (Broken pipe) activity",
                "Error with service 'activity' while dumping: DEAD_OBJECT"
            })
    void aDumpThatBreaksOffIsNotASmallerOne(String banner) {
        Parsed parsed = parse(sample("services") + banner + "\n");

        assertThat(parsed.whole().services()).isNull();
        assertThat(banner).contains(parsed.whyNot(Source.SERVICES));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Can't find service: activity",
                "Permission Denial: can't dump ActivityManager from from pid=1, uid=2000",
                "Bad activity command, or no activities match: binder-proxies",
                "No process found for: 12",
                "Got RemoteException!",
                "cat: /sys/kernel/debug/binder/state: Permission denied",
                "service: Unable to get default service manager!"
            })
    void aRefusalIsQuoted(String words) {
        assertThat(parse(words + "\n").whyNot(Source.SERVICES)).isEqualTo(words);
    }

    @Test
    void aServiceListThatHangsIsCut() {
        assertThat(parse(sample("service-list").replace("Found 3", "Found 4")).cuts())
                .containsExactly("the service list dump is cut: it lists 3 of 4 services");
    }

    @Test
    void aBugreportTakesCountsFromItsOwnTracesOnly() {
        String old = sample("traces").replace("8120", "1");
        Snapshot report = parse(
                        "== dumpstate: 2026-01-02 03:04:05\nUptime: up 1 week, 0 days, 2 hours, 3 minutes\n------ VM TRACES JUST NOW (x) ------\n"
                                + sample("traces") + "------ VM TRACES AT LAST ANR (y) ------\n" + old)
                .whole();

        assertThat(report.globals()).isEqualTo(Map.of(900, new GlobalRefs("system_server", 8120, 410)));
        assertThat(report.uptimeSeconds()).isEqualTo(612_180);
    }
}
