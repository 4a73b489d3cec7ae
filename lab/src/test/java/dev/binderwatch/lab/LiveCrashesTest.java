package dev.binderwatch.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.catalogue.Message;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.LabDaemon;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.snapshot.Incident;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Crashes and kills on their way from a simulated phone's log and reports to the daemon's findings. */
class LiveCrashesTest {
    private static final String KILL = "Killing 77:%s/u0a%d (adj 0): Too many Binders sent to SYSTEM";

    @TempDir
    Path dir;

    private final AtomicLong seconds = new AtomicLong(100_000);
    private final AtomicLong rounds = new AtomicLong();
    private final SimulatedDevice device = new SimulatedDevice(Spec.of(34, Spec.Root.NONE, Leak.NONE, 0), seconds::get);

    LiveCrashesTest() {
        device.onCommand(command -> {
            if (command.contains("/proc/uptime")) {
                rounds.incrementAndGet();
                seconds.incrementAndGet();
            }
        });
    }

    private LabDaemon watch(String... apps) throws Exception {
        LabDaemon lab = new LabDaemon(dir, Map.of("phone", device), config -> {
            config.interval = Duration.ofMillis(20);
            config.watch = List.of(apps);
        });
        pass(3);
        return lab;
    }

    private void pass(int count) {
        long until = rounds.get() + count;
        eventually(() -> rounds.get() >= until);
    }

    private static void eventually(Callable<Boolean> condition) {
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(20))
                .until(condition);
    }

    private void kill(String app, int appId) {
        device.phone().log("I ActivityManager", KILL.formatted(app, appId));
    }

    private static List<String> events(LabDaemon lab) {
        return lab.ask("events", "limit", "200").findValuesAsText("text");
    }

    private static boolean told(LabDaemon lab, String words) {
        return events(lab).stream().anyMatch(text -> text.contains(words));
    }

    private static List<String> killed(LabDaemon lab) {
        return lab.findings().stream()
                .filter(finding -> finding.kind() == Kind.CRASH)
                .map(Finding::culprit)
                .toList();
    }

    /** Through the device's own filter, under each tag and level that the catalogue gives. */
    @Test
    void everyLoggedMessageArrives() throws Exception {
        try (StandInAdbServer server = new StandInAdbServer(Map.of("phone", device));
                AdbServer adb = AdbServer.attach(server.port(), false);
                Sampler sampler = new Sampler(
                        "phone",
                        adb.transport("phone"),
                        new Config.Builder().build(Map.of()),
                        Bookmarks.NONE,
                        Clock.systemUTC())) {
            sampler.sample(Attention.NONE, List.of("system_server"), false);
            for (Message message : Catalogue.messages()) {
                for (Message.Logged where : message.logged()) {
                    seconds.incrementAndGet();
                    device.phone().log(where.level() + " " + where.tag().replace("*", "com.demo"), logText(message));

                    assertThat(readToEnd(sampler))
                            .as("%s under %s", message.id(), where)
                            .singleElement()
                            .matches(incident -> message.type() == Incident.Type.PROXY_MAP_GROWTH
                                    ? incident.count() != null
                                    : Catalogue.of(incident).equals(message));
                }
            }
        }
    }

    /** The ProxyMap's size only counts beside a failure. */
    private static String logText(Message message) {
        return message.sample()
                + (message.type() == Incident.Type.PROXY_MAP_GROWTH ? "Binder ProxyMap has too many entries" : "");
    }

    private List<Incident> readToEnd(Sampler sampler) {
        String end = ":%02d.000".formatted(seconds.incrementAndGet() % 60);
        device.phone().log("I ActivityManager", "the end");
        eventually(() -> String.valueOf(sampler.bookmarks().logTime()).endsWith(end));
        return sampler.logOnly(true).snapshot().incidents();
    }

    @Test
    void intentsAndUrisDoNotReachTheEvidence() throws Exception {
        try (LabDaemon lab = watch()) {
            device.phone().log("E ActivityManager", """
                    START u0 {act=a.VIEW dat=mailto:secret flg=0x1 cmp=a.b/.C} from uid 10231
                    Too many PendingIntent created for uid 10231, recent 10: [Key{broadcastIntent pkg=a.b intent=act=secret dat=x:secret 2 flags=0x0 u=0}]""");
            device.phone()
                    .log(
                            "E ContentService",
                            "Observer registered too many times. Leak? cpid=1 cuid=10231 cpkg=a.b url=content://secret");
            eventually(() -> lab.findings().stream()
                            .filter(finding -> "a.b".equals(finding.culprit())
                                    && !finding.evidence().isEmpty())
                            .count()
                    == 2);
        }
        StringBuilder evidence = new StringBuilder();
        try (Stream<Path> files = Files.walk(dir.resolve("evidence"))) {
            for (Path file :
                    files.filter(path -> path.toString().contains("logcat")).toList()) {
                try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
                    evidence.append(new String(in.readAllBytes(), UTF_8));
                }
            }
        }
        assertThat(evidence)
                .contains("pkg=a.b intent=act=... flags=", "url=...")
                .doesNotContain("secret");
    }

    @Test
    void theWatchdogsKillOutlastsTheRestartAndTheFreezersCountsOnlyInAWatchedApp() throws Exception {
        try (LabDaemon lab = watch("com.demo.tested")) {
            for (String app : List.of("com.demo.other", "com.demo.tested")) {
                device.phone()
                        .log(
                                "I ActivityManager",
                                "Killing 77:" + app + "/u0a7 (adj 905): Sync transaction while frozen");
            }
            device.phone()
                    .log("W Watchdog", "*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on main thread (main)");
            device.phone().restartSystemServer();
            eventually(() -> told(lab, "system_server restarted") && killed(lab).size() >= 2);
            pass(3);

            assertThat(lab.findings())
                    .allMatch(
                            finding -> finding.severity() == Severity.CRITICAL && finding.state() == Finding.State.OPEN)
                    .extracting(Finding::holder)
                    .containsExactlyInAnyOrder("system_server", "com.demo.tested");
        }
    }

    @Test
    void aKillThatTheLogLostInAGapComesFromExitInfo() throws Exception {
        kill("com.demo.long.ago", 700);
        seconds.addAndGet(3_600);
        try (LabDaemon lab = watch()) {
            lab.adb.plug("phone", null);
            eventually(() -> lab.ask("devices").at("/devices/0/state").asText().equals("absent"));
            kill("com.demo.unseen", 701);
            device.phone().reboot();
            lab.adb.plug("phone", device);

            eventually(() -> !killed(lab).isEmpty());
            assertThat(killed(lab)).containsExactly("com.demo.unseen");
        }
    }

    @Test
    void whatHappenedBetweenTwoRunsIsHistory() throws Exception {
        watch().close();
        seconds.addAndGet(600);
        kill("com.demo.rebooted", 701);
        device.phone().reboot();
        kill("com.demo.between", 702);
        device.phone().log("F system_server", Catalogue.messages().get(0).sample());
        seconds.addAndGet(600);
        try (LabDaemon lab = watch()) {
            kill("com.demo.inside", 703);

            eventually(() -> !killed(lab).isEmpty() && told(lab, "ServiceRecord"));
            assertThat(killed(lab)).containsExactly("com.demo.inside");
            assertThat(events(lab))
                    .filteredOn(text -> text.startsWith("Before this run: "))
                    .anyMatch(text -> text.contains("com.demo.rebooted"))
                    .anyMatch(text -> text.contains("com.demo.between"))
                    .anyMatch(text -> text.contains("ServiceRecord"))
                    .noneMatch(text -> text.contains("com.demo.inside"));
        }
    }

    @Test
    void oldReportsStayOldWhenTheirStoreAnswersLate() throws Exception {
        kill("com.demo.long.ago", 700);
        seconds.addAndGet(3_600);
        AtomicBoolean down = new AtomicBoolean(true);
        device.answer(call ->
                down.get() && call.dumpsys().contains("exit-info") ? Reply.of("Can't find service: activity\n") : null);
        try (LabDaemon lab = watch()) {
            down.set(false);
            device.phone().restartSystemServer();
            eventually(() -> told(lab, "system_server restarted"));
            pass(4);

            assertThat(killed(lab)).isEmpty();
        }
    }
}
