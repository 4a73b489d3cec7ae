package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Config;
import dev.binderwatch.lab.replay.ReplayedDevice;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.LabDevice;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.run.Doctor;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.transcript.Exchange;
import dev.binderwatch.transcript.MarkedCommand;
import dev.binderwatch.transcript.Transcript;
import dev.binderwatch.transcript.TranscriptFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code doctor} on what Android 13's own programs answered, and on phones with something to report. */
class DoctorTest {
    private static final Path NO_READER = Path.of("../daemon/src/test/resources/perfetto/v25-no-probes.pftrace");

    private static Doctor.Device examine(LabDevice device, Allowance... allowed) throws Exception {
        Config.Builder config = new Config.Builder();
        config.interval = Duration.ofMillis(20);
        config.allowed.addAll(List.of(allowed));
        try (StandInAdbServer server = new StandInAdbServer(Map.of("R58", device));
                AdbServer adb = AdbServer.attach(server.port(), false)) {
            return Doctor.examine(adb, config.build(Map.of()), List.of("--adb-port", "5038"))
                    .devices()
                    .get(0);
        }
    }

    /** The device in a file of {@code doctor --save}, answering at once. */
    private static ReplayedDevice saved(String name) throws IOException {
        try (InputStream zip = DoctorTest.class.getResourceAsStream("/android13/" + name)) {
            return new ReplayedDevice(new Transcript.Device(
                    "device-1",
                    TranscriptFile.read(zip).devices().get(0).exchanges().stream()
                            .map(each -> new Exchange(each.command(), each.output(), each.end(), each.exitCode(), 0, 0))
                            .toList()));
        }
    }

    private static List<String> working(Doctor.Device device) {
        return device.sources().stream()
                .filter(source -> source.outcome() == SourceHealth.Outcome.OK)
                .map(SourceHealth::name)
                .toList();
    }

    private static SourceHealth source(Doctor.Device device, String name) {
        return device.sources().stream()
                .filter(source -> source.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void underSelinuxTheShellGetsTheTraceCountersAndNotTheKernelsFiles() throws Exception {
        Doctor.Device device = examine(saved("doctor-enforcing.zip"));

        assertThat(device.access()).isEqualTo(DeviceStatus.Access.SHELL);
        assertThat(device.build().sdk()).isEqualTo(33);
        assertThat(working(device))
                .containsExactlyInAnyOrder("identity", "processes", "jni_counters", "service_list", "logcat");
        assertThat(source(device, "binder_stats").problem())
                .isEqualTo("/sys/kernel/debug/binder is not readable by this user");
    }

    @Test
    void suGivesTheKernelsFilesAndARunningTracedProbesIsNotCalledDead() throws Exception {
        ReplayedDevice saved = saved("doctor-su.zip");
        // The file only says that the trace had no ftrace reader, so such a trace of the same perfetto stands in.
        LabDevice phone = (line, session) -> {
            if (line.contains("perfetto -c")) {
                session.write(Files.readAllBytes(NO_READER));
                session.write(MarkedCommand.parse(line).marker() + "0\n");
            } else {
                saved.exec(line, session);
            }
        };
        Doctor.Device device = examine(phone, Allowance.SU);

        assertThat(device.access()).isEqualTo(DeviceStatus.Access.SU);
        assertThat(working(device)).contains("binder_stats", "binder_transactions", "binder_state");
        assertThat(source(device, "jni_counters").problem())
                .contains("atrace hangs")
                .doesNotContain("dead");
        assertThat(source(device, "jni_counters").fix()).contains("atrace --list_categories");
    }

    @Test
    void anAtraceThatHangsIsNamedFromTheLog() throws Exception {
        byte[] trace = Files.readAllBytes(NO_READER);
        SimulatedDevice phone = new SimulatedDevice(Spec.of(33, Spec.Root.NONE, Leak.NONE, 0), () -> 0);
        phone.answer(call -> call.words().get(0).equals("perfetto") ? Reply.of(trace) : null);
        phone.phone().log("E perfetto", "ftrace_data_source.cc:62 Failed to run atrace --list_categories code(137):");

        assertThat(source(examine(phone), "jni_counters").problem())
                .startsWith("atrace hangs or fails")
                .contains("Failed to run atrace --list_categories");
    }

    private static SimulatedDevice afterHoursOfLeaking(int sdk, double hours) {
        AtomicInteger seconds = new AtomicInteger();
        SimulatedDevice phone = new SimulatedDevice(Spec.of(sdk, Spec.Root.NONE, Leak.LISTENERS, 1_000), seconds::get);
        seconds.set((int) (hours * 3_600));
        phone.phone().leaked();
        seconds.addAndGet(60);
        return phone;
    }

    @Test
    void anAppOnItsWayToTheKillStandsOutWithTheCommandThatFindsTheLine() throws Exception {
        Doctor.Device device = examine(afterHoursOfLeaking(34, 2.5));

        assertThat(device.standsOut())
                .singleElement()
                .asString()
                .containsPattern("com.example.weather.* 2,5\\d\\d")
                .contains("6,000");
        assertThat(device.next())
                .extracting(Doctor.NextStep::command)
                .containsExactly("binderwatch repeat --adb-port 5038 --calls --manual");
    }

    @ParameterizedTest
    @ValueSource(ints = {29, 34})
    void anEarlierKillStandsOut(int sdk) throws Exception {
        Doctor.Device device = examine(afterHoursOfLeaking(sdk, 6.1));

        assertThat(device.standsOut())
                .singleElement()
                .asString()
                .startsWith("Earlier: ")
                .contains("com.example.weather");
        assertThat(device.next().get(0).purpose()).contains("com.example.weather");
    }

    @Test
    void onAHealthyPhoneNothingStandsOut() throws Exception {
        Doctor.Device device = examine(
                new SimulatedDevice(Spec.of(34, Spec.Root.ADBD, Leak.NONE, 0).sized(90, 2), () -> 0));

        assertThat(device.standsOut()).isEmpty();
        assertThat(device.next())
                .extracting(Doctor.NextStep::command)
                .satisfiesExactly(
                        first -> assertThat(first).isEqualTo("binderwatch repeat --adb-port 5038 --manual"),
                        second -> assertThat(second).startsWith("binderwatch run --adb-port 5038 "));
    }
}
