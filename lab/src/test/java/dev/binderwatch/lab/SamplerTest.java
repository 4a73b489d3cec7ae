package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.StandInAdbServer;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the sampler sends and reports, a round of 30 seconds at a time. */
class SamplerTest {
    private static final int HOUR = 120;
    private static final String APP = "com.android.systemui";
    private static final String TIMEOUT = "*** SERVICE 'activity' DUMP TIMEOUT (40000ms) EXPIRED ***\n";

    private final Config.Builder config = new Config.Builder();
    private final List<String> commands = new CopyOnWriteArrayList<>();
    private SimulatedDevice device;
    private StandInAdbServer server;
    private AdbServer adb;
    private Sampler sampler;

    private void attach(int sdk, Root root) throws Exception {
        device = new SteppedClock(30).drive(Spec.of(sdk, root, Leak.NONE, 0));
        device.onCommand(commands::add);
        server = new StandInAdbServer(Map.of("phone", device));
        adb = AdbServer.attach(server.port(), false);
        config.followLog = false;
        sampler =
                new Sampler("phone", adb.transport("phone"), config.build(Map.of()), Bookmarks.NONE, Clock.systemUTC());
    }

    @AfterEach
    void detach() throws Exception {
        sampler.close();
        adb.close();
        server.close();
    }

    /** Has dumpsys print the text for these arguments, for as long as the returned switch is on. */
    private AtomicBoolean refuse(String argument, String text) {
        AtomicBoolean on = new AtomicBoolean(true);
        device.answer(call -> on.get() && call.dumpsys().contains(argument) ? Reply.of(text) : null);
        return on;
    }

    private Sample round() {
        return sampler.sample(
                Attention.NONE,
                Stream.concat(Stream.of("system_server"), config.watch.stream()).toList(),
                false);
    }

    private List<Sample> rounds(int count) {
        return IntStream.range(0, count).mapToObj(unused -> round()).toList();
    }

    private long sent(String text) {
        return commands.stream().filter(command -> command.contains(text)).count();
    }

    private static SourceRead read(Sample sample, String source, String process) {
        return sample.reads().stream()
                .filter(read -> read.source().equals(source) && Objects.equals(read.process(), process))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void aBugInOneReadFailsOnlyThatSource() throws Exception {
        attach(28, Root.NONE);
        Transport sound = adb.transport("phone");
        Transport buggy = new Transport() {
            @Override
            public InputStream open(String command) {
                if (command.contains("meminfo")) {
                    throw new IllegalStateException("a bug");
                }
                return sound.open(command);
            }

            @Override
            public void pull(String remote, Path local) {}

            @Override
            public void restartAsRoot() {}
        };
        sampler = new Sampler("phone", buggy, config.build(Map.of()), Bookmarks.NONE, Clock.systemUTC());

        Sample sample = round();

        assertThat(read(sample, "meminfo", null).outcome()).isEqualTo(Outcome.FAILED);
        assertThat(read(sample, "services", null).outcome()).isEqualTo(Outcome.READ);
        assertThat(sample.rejected()).anyMatch(dump -> dump.text().contains("IllegalStateException: a bug"));
    }

    @Test
    void aSourceIsOwedFromItsFailureUntilItIsRead() throws Exception {
        config.every.put(Cadence.SERVICE_LIST, 0);
        attach(28, Root.NONE);
        AtomicBoolean down = refuse("services", "Can't find service: activity\n");
        List<Sample> failing = rounds(3);
        down.set(false);

        assertThat(Stream.concat(failing.stream(), rounds(2).stream()))
                .extracting(sample -> read(sample, "services", null).outcome())
                .containsExactly(Outcome.FAILED, Outcome.FAILED, Outcome.FAILED, Outcome.READ, Outcome.WAITING);
        assertThat(read(failing.get(2), "services", null).why()).isEqualTo("Can't find service: activity");
        assertThat(read(failing.get(2), "binder_stats", null).outcome()).isEqualTo(Outcome.UNAVAILABLE);
        assertThat(read(failing.get(2), "service_list", null).outcome()).isEqualTo(Outcome.OFF);
    }

    @Test
    void eachWatchedProcessStandsForItself() throws Exception {
        config.watch = List.of("com.android.systemiu", APP, "com.android.launcher3", "zygote64");
        attach(28, Root.NONE);
        refuse("1017", "Got IoException! java.io.IOException: Timeout\n");
        refuse("600", "** MEMINFO in pid 600 [zygote64] **\n");
        Sample sample = round();

        assertThat(sample.reads())
                .filteredOn(read -> read.cadence() == Cadence.MEMINFO)
                .extracting(SourceRead::outcome)
                .containsExactly(
                        Outcome.READ,
                        Outcome.READ,
                        Outcome.NOT_RUNNING,
                        Outcome.READ,
                        Outcome.FAILED,
                        Outcome.UNAVAILABLE);
        assertThat(read(sample, "meminfo", "com.android.systemiu").why()).endsWith("Did you mean '" + APP + "'?");
    }

    @Test
    void anAppThatAnswersDoesNotStandInForSystemServer() throws Exception {
        config.watch = List.of(APP);
        attach(28, Root.NONE);
        device.answer(call -> call.words().get(0).equals("ps")
                ? Reply.of("  PID  PPID   UID NAME\n    1     0     0 init\n 1000   600 10000 " + APP + "\n")
                : null);
        Sample sample = round();

        assertThat(read(sample, "meminfo", APP).outcome()).isEqualTo(Outcome.READ);
        assertThat(read(sample, "meminfo", null).why()).isEqualTo("system_server is not running");
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void theDataOfAServicesIntentsIsInNeitherItsDumpNorItsFailure(boolean whole) throws Exception {
        attach(30, Root.NONE);
        refuse("services", """
                ACTIVITY MANAGER SERVICES (dumpsys activity services)
                  User 0 active services:
                  * ServiceRecord{1a2b3c u0 com.demo/.Mail}
                    intent={act=com.demo.SEND dat=mailto:jo secret} (x)@example.org cmp=com.demo/.Mail}
                    packageName=com.demo
                      intent={dat=content://secret/1}
                """ + (whole ? "" : TIMEOUT));

        Sample sample = round();

        String kept = whole
                ? sample.dumps().stream()
                        .filter(dump -> dump.name().equals("services"))
                        .findFirst()
                        .orElseThrow()
                        .text()
                : sample.rejected().get(0).text();
        assertThat(kept)
                .contains("intent={act=com.demo.SEND dat=mailto:... cmp=com.demo/.Mail}", "intent={dat=content:...}")
                .doesNotContain("secret");
    }

    @Test
    void aBootIsExcusedUntilItEndsAndNotForEver() throws Exception {
        attach(28, Root.NONE);
        assertThat(round().booting()).isFalse();
        device.phone().reboot();
        device.property("sys.boot_completed", "");
        sampler.connected();
        AtomicBoolean down = refuse("activity", "Can't find service: activity\n");
        assertThat(rounds(10)).allMatch(Sample::booting);
        down.set(false);
        Sample up = round();
        assertThat(up.booting()).isFalse();
        assertThat(read(up, "binder_proxies", null).outcome()).isEqualTo(Outcome.READ);

        device.phone().reboot();
        sampler.connected();
        down.set(true);
        assertThat(rounds(30)).filteredOn(Sample::booting).hasSize(18);
    }

    @ParameterizedTest
    @CsvSource({"NONE", "ADBD"})
    void aSourceThatIsNotDueDoesNotEndABoot(Root root) throws Exception {
        config.every.put(Cadence.MEMINFO, 20);
        attach(30, root);
        rounds(2);
        device.phone().reboot();
        device.property("sys.boot_completed", "");
        AtomicBoolean down = refuse("activity", "Can't find service: activity\n");

        assertThat(round().booting()).isTrue();
        assertThat(sampler.read(Set.of(Cadence.MEMINFO), List.of("system_server"))
                        .booting())
                .isTrue();
        sampler.systemRestarted();
        assertThat(rounds(3)).allMatch(Sample::booting);
        down.set(false);
        assertThat(round().booting()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"29, true", "30, true", "28, false", "31, false"})
    void on10And11BinderProxiesIsGivenUpUntilSystemServerRestarts(int sdk, boolean givenUp) throws Exception {
        attach(sdk, Root.NONE);
        AtomicBoolean hanging = refuse("binder-proxies", TIMEOUT);
        rounds(20);
        sampler.connected();
        Sample mark = sampler.sample(Attention.NONE, List.of("system_server"), true);

        assertThat(sent("binder-proxies")).isEqualTo(givenUp ? 3 : 5);
        assertThat(read(mark, "binder_proxies", null).outcome()).isEqualTo(Outcome.FAILED);
        hanging.set(false);
        device.phone().restartSystemServer();
        sampler.systemRestarted();
        assertThat(read(round(), "binder_proxies", null).outcome()).isEqualTo(Outcome.READ);
    }

    @ParameterizedTest
    @CsvSource({"MAGISK_SU, 10, 15", "AOSP_SU, 270, 282"})
    void magiskIsRarelyAsked(Root su, long least, long most) throws Exception {
        config.allowed.add(Allowance.SU);
        attach(30, su);
        round();
        commands.clear();

        assertThat(rounds(HOUR))
                .noneMatch(sample -> read(sample, "binder_stats", null).why() != null);
        assertThat(commands.stream()
                        .filter(command -> command.matches("(.*; )?su .*"))
                        .count())
                .isBetween(least, most);
    }

    @Test
    void packagesThatFailCostNothingElseAndAreAskedForAgain() throws Exception {
        attach(28, Root.NONE);
        device.fault("pm list", (command, session) -> {});
        Sample first = round();
        device.fault("pm list", null);

        assertThat(first.snapshot().build()).isNotNull();
        assertThat(first.snapshot().services()).isNotNull();
        assertThat(rounds(5))
                .filteredOn(sample -> sample.snapshot().packages() != null)
                .hasSize(1);
    }

    @Test
    void aShellThatCannotHoldADumpStillGivesIt() throws Exception {
        attach(28, Root.NONE);
        device.fault("$(", (command, session) -> {
            session.write("sh: syntax error\n");
            device.execSoundly(command.substring(command.lastIndexOf(';')), session);
        });

        assertThat(round().snapshot().services()).isNotNull();
        assertThat(commands).anyMatch(command -> command.startsWith("dumpsys -t 40 activity services"));
    }

    @Test
    void chosenSourcesAreReadAtOnceAlsoWhenGentle() throws Exception {
        config.gentle = true;
        attach(28, Root.NONE);
        assertThat(read(round(), "meminfo", null).outcome()).isEqualTo(Outcome.HELD_BACK);
        assertThat(sent("meminfo") + sent("binder-proxies")).isZero();

        Sample sample = sampler.read(Set.of(Cadence.MEMINFO), List.of(APP));

        assertThat(sample.snapshot().objects()).containsOnlyKeys(1000);
        assertThat(sample.snapshot().services()).isNull();
    }
}
