package dev.binderwatch.it;

import static dev.binderwatch.it.Program.binderwatch;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.replay.ReplayedDevice;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.RegistryResponder;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.ServicesText;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.TraceBuilder;
import dev.binderwatch.lab.wire.LabDevice;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code doctor}, and the way of its file from a user's phone to a test. */
class DoctorIT {
    private static final String SERIAL = "R58M12ABCDE";
    private static final String LOCKED = "192.168.1.20:5555";
    private static final String IMEI = "490154203237518";
    private static final String TRACED = "a diary's title";

    @TempDir
    Path dir;

    /** It has a leak, a source that breaks off, and its owner's data in many places. */
    private static SimulatedDevice usersPhone() throws IOException {
        SimulatedDevice phone = new SimulatedDevice(Spec.of(33, Spec.Root.NONE, Leak.NONE, 0), () -> 0);
        phone.property("ro.serialno", SERIAL);
        phone.property("vendor.ril.imei", IMEI);
        byte[] trace = new TraceBuilder()
                .counter(1, 900, "JNI Global Refs", 4_321)
                .print(1, 900, "B|900|" + TRACED + "\n")
                .bytes();
        String services = ServicesText.withStuckRecords(400)
                .replace("intent={", "intent={act=sync/" + RegistryResponder.ACCOUNT + "/" + IMEI + " ");
        phone.answer(call -> call.words().get(0).equals("perfetto") ? Reply.of(trace) : null);
        phone.answer(call -> call.dumpsys().equals(List.of("activity", "services")) ? Reply.of(services) : null);
        phone.answer(call -> call.words().get(0).equals("service") ? Reply.of("No entry for " + SERIAL + "\n") : null);
        return phone;
    }

    private static SimulatedDevice phoneWhosePerfettoGives(Reply reply) {
        SimulatedDevice phone = Rack.phone(34, Spec.Root.NONE);
        phone.answer(call -> call.words().get(0).equals("perfetto") ? reply : null);
        return phone;
    }

    private Program doctor(String serial, LabDevice device, Object... more) throws Exception {
        return doctor(Map.of(serial, device), more);
    }

    private Program doctor(Map<String, LabDevice> devices, Object... more) throws Exception {
        try (StandInAdbServer adb = new StandInAdbServer(devices)) {
            adb.list(LOCKED, "unauthorized");
            Program doctor = binderwatch(
                    dir,
                    Stream.concat(Stream.of("doctor", "--adb-port", adb.port()), Stream.of(more))
                            .toArray());
            doctor.exit();
            return doctor;
        }
    }

    private static Map<String, String> unzip(Path file) throws IOException {
        Map<String, String> files = new TreeMap<>();
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(file))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                files.put(entry.getName(), new String(zip.readAllBytes(), ISO_8859_1));
            }
        }
        return files;
    }

    private static List<String> outcomes(String checkup) throws IOException {
        return Json.MAPPER
                .readTree(checkup)
                .path("devices")
                .valueStream()
                .flatMap(device -> device.path("sources").valueStream())
                .map(source -> source.path("name").asText() + " "
                        + source.path("outcome").asText())
                .toList();
    }

    @Test
    void aSavedPhoneIsMaskedAnalysedAndReplayed() throws Exception {
        Path zip = dir.resolve("phone.zip");
        Program saving = doctor(SERIAL, usersPhone(), "--verbose", "--save", zip, "--watch", "com.android.sytsemui");
        Map<String, String> files = unzip(zip);

        assertThat(saving.output().replaceAll("\\s+", " "))
                .contains("jni_counters works", "pending_intents works", "receivers works", "is unauthorized. Unlock")
                .contains("but not for com.android.sytsemui", "com.android.sytsemui unseen", "services covered")
                .containsPattern("service_list failed: .*doctor --save")
                .containsPattern("Saved .*phone.zip .* are masked")
                .doesNotContain("meminfo works");
        assertThat(files.toString())
                .doesNotContain(SERIAL, "192.168.1.20", IMEI, RegistryResponder.ACCOUNT, TRACED)
                .contains("No entry for device-2", "JNI Global Refs|4321");
        assertThat(files.get("README.txt")).containsPattern("device-2/\\d+-services.txt: .* in \\d+ ms, exit code 0");

        JsonNode analysis =
                Json.MAPPER.readTree(binderwatch(dir, "analyze", "--json", zip).output());
        assertThat(analysis.path("findings").findValuesAsText("kind")).containsExactly("stuck_destroying");
        assertThat(analysis.path("snapshots").toString()).contains("\"destroying\":400", "4321");

        ReplayedDevice replayed = ReplayedDevice.of(zip).get(0);
        assertThat(outcomes(doctor("replayed", replayed, "--json").output()))
                .contains("services ok", "service_list failed")
                .isEqualTo(outcomes(files.get("doctor.json")));
        assertThat(replayed.unanswered()).isEmpty();
    }

    /** 0.2.0 saved the file from its simulator. Its commands for the trace, the log and the registries were others. */
    @Test
    void aFileOfTheLastReleaseIsAnalysedAndReplayed() throws Exception {
        Path zip = Program.CHECKOUT.resolve("lab/src/test/resources/doctor-0.2.0.zip");

        assertThat(binderwatch(dir, "analyze", zip).output()).contains("system_server");
        assertThat(outcomes(doctor("replayed", ReplayedDevice.of(zip).get(0), "--json")
                        .output()))
                .containsAll(outcomes(unzip(zip).get("doctor.json")).stream()
                        .filter(outcome -> !outcome.startsWith("provider_connections"))
                        .toList());
    }

    @Test
    void eachStateOfPerfettoIsNamedAndNoneCountsAsWorking() throws Exception {
        byte[] noReader = Files.readAllBytes(
                Program.CHECKOUT.resolve("daemon/src/test/resources/perfetto/v34-no-probes.pftrace"));
        SimulatedDevice busy = Rack.phone(34, Spec.Root.NONE);
        busy.property("debug.atrace.tags.enableflags", "0x404a");
        Map<String, LabDevice> phones = Map.of(
                "a", phoneWhosePerfettoGives(Reply.failed("sh: perfetto: inaccessible or not found\n", 127)),
                "b", phoneWhosePerfettoGives(Reply.failed("The trace config is invalid, bailing out.\n", 1)),
                "c", phoneWhosePerfettoGives(Reply.failed("Illegal instruction\n", 132)),
                "d", busy,
                "e", phoneWhosePerfettoGives(Reply.of(noReader)));
        Path zip = dir.resolve("phones.zip");

        assertThat(doctor(phones, "--verbose", "--save", zip).output().replaceAll("\\s+", " "))
                .containsSubsequence(
                        "unavailable: perfetto is missing (exit code 127; it said \"sh: perfetto: inaccessible",
                        "failed: perfetto refused the session (exit code 1; it said \"The trace config is invalid",
                        "failed: perfetto crashed (exit code 132; it said \"Illegal instruction\")",
                        "unavailable: tracing is busy",
                        "failed: Perfetto's reader traced_probes is dead")
                .doesNotContain("jni_counters works");
        assertThat(unzip(zip).toString()).contains("bailing out", "no ftrace reader");
    }

    @Test
    void aPathThatCannotBeWrittenIsRefusedBeforeAnyDeviceIsAsked() throws Exception {
        SimulatedDevice phone = usersPhone();
        List<String> commands = Rack.commands(phone);
        Program doctor = doctor(SERIAL, phone, "--save", dir);

        assertThat(doctor.exit()).isEqualTo(2);
        assertThat(doctor.err()).contains("it is a folder");
        assertThat(commands).isEmpty();
    }
}
