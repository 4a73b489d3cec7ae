package dev.binderwatch.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.Resources;
import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.lab.sim.Call;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.SourceHealth;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A sampler on phones that behave as Android's sources say, where that differs from what one would assume. */
class LiveCollectionTest {
    private static final String KILL =
            "  900   950 I ActivityManager: Killing %d:com.demo/u0a90 (adj 0): Too many Binders sent to SYSTEM\n";

    private final AtomicInteger uptime = new AtomicInteger();
    private final List<String> log = new CopyOnWriteArrayList<>();
    private final List<String> commands = new CopyOnWriteArrayList<>();
    private final List<Integer> killedPids = new ArrayList<>();
    private volatile String date = "06-01 12:00:00";
    private SimulatedDevice phone;
    private StandInAdbServer server;
    private AdbServer adb;
    private Sampler sampler;

    private void attach(int sdk, Bookmarks bookmarks) throws Exception {
        phone = new SimulatedDevice(Spec.of(sdk, Spec.Root.NONE, Leak.NONE, 0), uptime::get);
        phone.onCommand(commands::add);
        phone.answer(call -> call.words().get(0).equals("date") ? Reply.of(date + "\n") : null);
        phone.answer(call -> call.words().get(0).equals("logcat") ? logcat(call) : null);
        server = new StandInAdbServer(Map.of("R58", phone));
        adb = AdbServer.attach(server.port(), false);
        sampler = new Sampler(
                "R58", adb.transport("R58"), new Config.Builder().build(Map.of()), bookmarks, Clock.systemUTC());
    }

    /** As logd up to Android 11: a reader's place is the time of its last line, and {@code -T} is in the present year. */
    private Reply logcat(Call call) throws IOException, InterruptedException {
        String place =
                call.words().contains("-T") ? call.words().get(call.words().indexOf("-T") + 1) : "";
        for (int next = 0; call.out().open(); Thread.sleep(5)) {
            String after = place;
            List<String> all = List.copyOf(log);
            for (String line : all.subList(next, all.size())) {
                if (line.compareTo(after) > 0) {
                    call.out().write(line);
                    place = line;
                }
            }
            next = all.size();
        }
        return Reply.of("");
    }

    @AfterEach
    void detach() throws IOException {
        sampler.close();
        adb.close();
        server.close();
    }

    private Snapshot poll(Cadence... sources) {
        return sampler.read(Set.of(sources), List.of(ProcessInfo.SYSTEM_SERVER)).snapshot();
    }

    private SourceHealth health(String name) {
        return sampler.health().stream()
                .filter(source -> source.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private void logKill(String time, int pid) {
        log.add(time + ".500" + KILL.formatted(pid));
    }

    private void pollUntilKillOf(int pid) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofSeconds(30))
                .until(() -> {
                    poll().incidents()
                            .forEach(kill -> killedPids.add(
                                    Integer.valueOf(kill.text().replaceAll("(?s).*Killing (\\d+).*", "$1"))));
                    return killedPids.contains(pid);
                });
    }

    @Test
    void theLogGoesOnAfterTheDateIsSetBackAndRepeatsNothingOld() throws Exception {
        logKill("06-01 11:00:00", 1);
        attach(29, Bookmarks.NONE);
        logKill("06-01 12:00:00", 2);
        pollUntilKillOf(2);

        uptime.set(30);
        date = "06-01 09:00:00";
        logKill("06-01 08:59:50", 3);
        pollUntilKillOf(3);

        assertThat(killedPids).containsExactly(2, 3);
    }

    @Test
    void aBookmarkFromDecemberIsReadOnInJanuary() throws Exception {
        date = "01-01 00:10:00";
        logKill("12-31 23:00:00", 1);
        logKill("12-31 23:59:00", 2);
        logKill("01-01 00:10:00", 3);
        attach(34, new Bookmarks(null, "12-31 23:30:00.000", Set.of()));

        pollUntilKillOf(3);

        assertThat(killedPids).containsExactlyInAnyOrder(2, 3);
    }

    @Test
    void samsungsLoggedCountStandsInForTheDescriptorsThatOnlyRootMayList() throws Exception {
        attach(30, Bookmarks.NONE);
        poll(Cadence.DESCRIPTORS);
        assertThat(health("descriptors").outcome()).isEqualTo(SourceHealth.Outcome.UNAVAILABLE);

        log.add(
                "06-01 12:00:30.100   900   960 E Watchdog: !@Sync: 801 heap(MB): 130 / 150 FD: 1450 [2026-06-01 12:00:30.100]\n");
        Snapshot counted = await().pollInSameThread()
                .until(this::poll, snapshot -> !snapshot.descriptors().isEmpty());
        poll(Cadence.DESCRIPTORS);

        assertThat(counted.descriptors().get(900).open()).isEqualTo(1_450);
        assertThat(health("descriptors").outcome()).isEqualTo(SourceHealth.Outcome.OK);
    }

    @Test
    void theCopyThatACrashDumpForksIsNeitherAskedNorTakenForARestart() throws Exception {
        attach(33, Bookmarks.NONE);
        String both = Resources.toString(Resources.getResource("android13/ps-during-crash.txt"), UTF_8);
        Diagnosis diagnosis = new Diagnosis("R58", Rules.DEFAULTS);

        for (String ps : List.of(both, both.replaceFirst(" 1619 .*\n", ""))) {
            phone.answer(call -> call.words().get(0).equals("ps") ? Reply.of(ps) : null);
            uptime.addAndGet(5);
            diagnosis.observe(poll(Cadence.MEMINFO), Instant.EPOCH);
        }

        assertThat(commands)
                .anyMatch(command -> command.contains("meminfo 1619"))
                .noneMatch(command -> command.contains("meminfo 2179"));
        assertThat(diagnosis.systemServerRestarts()).isZero();
        assertThat(health("meminfo").problem()).isEqualTo("system_server is not running");
    }

    @Test
    void aConnectivityServiceThatIsStuckHasTimedOutAndIsLeftAlone() throws Exception {
        attach(34, Bookmarks.NONE);
        phone.answer(call -> call.dumpsys().contains("connectivity") ? Reply.of("dumpNormal timeout\n") : null);

        assertThat(poll(Cadence.CAPS).registries()).doesNotContainKey("network_callbacks");
        assertThat(health("network_callbacks").problem()).isEqualTo("dumpNormal timeout");
        assertThat(health("network_callbacks").fix()).contains("overloaded");
    }

    @Test
    void aPrivilegedAppThatRunAsMayNotReadIsNotToldToBeDebuggable() throws Exception {
        attach(30, Bookmarks.NONE);
        phone.answer(call -> call.words().get(0).equals("run-as")
                ? Reply.failed("ls: /proc/20000/fd: Permission denied\n", 1)
                : null);

        sampler.read(Set.of(Cadence.DESCRIPTORS), List.of(Leak.NONE.app));

        assertThat(health("descriptors").fix()).contains("platform-signed or privileged app, even a debuggable one");
    }
}
