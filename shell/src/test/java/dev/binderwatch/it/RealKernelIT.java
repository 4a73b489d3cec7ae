package dev.binderwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.lab.kernel.KernelDevice;
import dev.binderwatch.lab.wire.RealAdb;
import dev.binderwatch.lab.wire.TransportListener;
import dev.binderwatch.text.Json;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged daemon, Debian's adb, mksh, toybox and a real binder driver. */
@Tag("real")
class RealKernelIT {
    /** The guest has none of Android's programs, and under emulation each attempt takes a while. */
    private static final String KERNEL_ONLY = """
        follow_log: false
        every: {descriptors: 1, jni_counters: 0, meminfo: 0, services: 0, binder_proxies: 0, service_list: 0,
                pending_intents: 0, registries: 0, caps: 0}
        """;

    @TempDir
    Path dir;

    private KernelDevice boot() throws Exception {
        Path image = Program.CHECKOUT.resolve("lab/target/kernel");
        assertThat(image.resolve("initramfs"))
                .as("made by lab/kernel/build.sh lab/target/kernel")
                .exists();
        return KernelDevice.boot(image, dir.resolve("console"));
    }

    /** The scenario's adb finds the server and the device through the environment that repeat gives it. */
    private JsonNode repeat(RealAdb adb, String order, int exitCode, String... more) throws Exception {
        String flags = "repeat --json --times 7 --warmup 1 --settle 0 --adb-port " + adb.port()
                + Stream.of(more).map(word -> " " + word).collect(Collectors.joining()) + " -- adb exec-out";
        Object[] words = Stream.concat(Stream.of(flags.split(" ")), Stream.of("echo " + order + " >/ask; cat /done"))
                .toArray();
        try (Program repeat = Program.binderwatch(dir, words)) {
            assertThat(repeat.exit()).as("%s%s", repeat.out(), repeat.err()).isEqualTo(exitCode);
            return Json.MAPPER.readTree(repeat.out());
        }
    }

    @Test
    void repeatNamesOneLeakedRefARoundAndPassesTheMendedTwin() throws Exception {
        try (KernelDevice guest = boot();
                TransportListener adbd = new TransportListener(guest);
                RealAdb adb = new RealAdb(dir.resolve("adb")).start()) {
            adb.connect(adbd);
            adb.run("exec-out", "workload start com.example.toggle 10104 rounds");

            JsonNode leak = repeat(adb, "keep", 1).at("/findings/0");
            assertThat(leak.path("kind").asText()).isEqualTo("proxy_growth");
            assertThat(leak.path("holder").asText()).isEqualTo("system_server");
            assertThat(leak.path("culprit").asText()).isEqualTo("com.example.toggle");
            assertThat(leak.path("per_iteration").asDouble()).isEqualTo(1);
            assertThat(leak.path("survivors")).hasSize(7);

            JsonNode mended = repeat(adb, "release", 0);
            assertThat(mended.path("findings")).isEmpty();
            assertThat(mended.at("/verdict/detectable_per_iteration").asDouble())
                    .isBetween(0.1, 1.0);
        }
    }

    @Test
    void repeatFindsOneDescriptorARoundAndPassesTheMendedTwin() throws Exception {
        try (KernelDevice guest = boot();
                TransportListener adbd = new TransportListener(guest);
                RealAdb adb = new RealAdb(dir.resolve("adb")).start()) {
            adb.connect(adbd);
            adb.run(
                    "exec-out",
                    "traffic com.example.viewer 10110 server; traffic com.example.share 10111 rounds 10110");

            String config = Files.writeString(dir.resolve("config.yaml"), KERNEL_ONLY + "watch: [com.example.viewer]\n")
                    .toString();
            JsonNode findings = repeat(adb, "keep", 1, "--config", config).path("findings");
            assertThat(findings).hasSize(1);
            assertThat(findings.at("/0/kind").asText()).isEqualTo("descriptor_growth");
            assertThat(findings.at("/0/holder").asText()).isEqualTo("com.example.viewer");
            assertThat(findings.at("/0/subject").asText()).isEqualTo("/dev/zero");
            assertThat(findings.at("/0/per_iteration").asDouble()).isEqualTo(1);
            assertThat(findings.at("/0/limit").asInt()).isEqualTo(1_024);

            assertThat(repeat(adb, "close", 0, "--config", config).path("findings"))
                    .isEmpty();
        }
    }

    @Test
    void itNamesFullBuffersADeadlockAndLeakedDescriptorsAndClearsHealthyTraffic() throws Exception {
        try (KernelDevice guest = boot();
                TransportListener adbd = new TransportListener(guest);
                RealAdb adb = new RealAdb(dir.resolve("adb")).start()) {
            adb.connect(adbd);
            adb.run(
                    "exec-out",
                    "traffic com.example.viewer 10110 server; traffic com.example.busy 10111 healthy 10110");

            try (Program healthy = Program.daemon(
                    dir,
                    adb.port(),
                    KERNEL_ONLY,
                    "--interval",
                    "300ms",
                    "--watch",
                    "com.example.viewer",
                    "--fail-on",
                    "warning")) {
                healthy.awaitRounds(adbd.serial(), 12);
                assertThat(healthy.findings()).isEmpty();
                assertThat(healthy.stop())
                        .as("%s%s", healthy.out(), healthy.err())
                        .isZero();
            }

            try (Program daemon = Program.daemon(
                    dir, adb.port(), KERNEL_ONLY, "--interval", "300ms", "--watch", "com.example.viewer")) {
                daemon.awaitRounds(adbd.serial(), 2);
                adb.run(
                        "exec-out",
                        "traffic com.example.keeper 10112 server; traffic com.example.sender 10113 unfreed 10112;"
                                + "traffic com.example.victim 10114 server; traffic com.example.feeder 10115 oneway 10114;"
                                + "traffic com.example.ping 10116 deadlock 10117; traffic com.example.pong 10117 deadlock 10116;"
                                + "traffic com.example.share 10118 descriptors 10110");
                List<Finding> causes = Program.eventually(
                        () -> Story.group(daemon.findings()).stream()
                                .map(Story::cause)
                                .toList(),
                        found -> found.stream()
                                        .filter(cause -> cause.severity() != Severity.INFO)
                                        .count()
                                >= 4);

                assertThat(causes)
                        .extracting(Finding::kind, Finding::holder, Finding::culprit, Finding::subject)
                        .containsExactlyInAnyOrder(
                                tuple(Kind.UNFREED_BUFFERS, "com.example.keeper", null, "hwbinder"),
                                tuple(Kind.ONEWAY_BACKLOG, "com.example.victim", null, "hwbinder"),
                                tuple(
                                        Kind.DEADLOCK,
                                        "com.example.ping",
                                        null,
                                        "com.example.ping -> com.example.pong -> com.example.ping"),
                                tuple(Kind.DESCRIPTOR_GROWTH, "com.example.viewer", null, "/dev/zero"));
                assertThat(Program.fetch(daemon.url() + "/metrics"))
                        .contains(
                                "binderwatch_descriptors{",
                                "binderwatch_unfreed_bytes{",
                                "binderwatch_queued_oneway_bytes{",
                                "resource=\"descriptors\"",
                                "resource=\"transaction_buffer\"",
                                "resource=\"oneway_buffer\"");
            }
        }
    }

    @Test
    void itNamesEachLeakerAndClearsTheHealthyApp() throws Exception {
        try (KernelDevice guest = boot();
                TransportListener adbd = new TransportListener(guest);
                RealAdb adb = new RealAdb(dir.resolve("adb")).start()) {
            adb.connect(adbd);
            adb.run("exec-out", "workload start com.example.busy 10100 healthy");
            try (Program daemon = Program.daemon(
                    dir,
                    adb.port(),
                    KERNEL_ONLY.replace("descriptors: 1", "descriptors: 0") + "extra_reads: 100\n",
                    "--interval",
                    "300ms")) {
                daemon.awaitRounds(adbd.serial(), 15);
                assertThat(daemon.findings()).isEmpty();

                adb.run(
                        "exec-out",
                        "workload start com.example.leaky 10101 leak; workload start com.example.crashy 10102 crashy; workload start com.example.ping 10103 cycle");
                List<Finding> causes = Program.eventually(
                        () -> Story.group(daemon.findings()).stream()
                                .map(Story::cause)
                                .toList(),
                        found -> found.stream()
                                        .filter(cause -> cause.severity() != Severity.INFO)
                                        .count()
                                >= 3);

                assertThat(causes)
                        .extracting(Finding::kind, Finding::holder, Finding::culprit)
                        .containsExactlyInAnyOrder(
                                tuple(Kind.PROXY_GROWTH, "system_server", "com.example.leaky"),
                                tuple(Kind.DEAD_PROXIES, "system_server", "com.example.crashy"),
                                tuple(Kind.BINDER_CYCLE, "system_server", "com.example.ping"));
                assertThat(daemon.api("findings").toString()).doesNotContain("com.example.busy");
                try (Program promtool = Program.start(dir, "promtool", "check", "metrics")) {
                    try (OutputStream in = promtool.process.getOutputStream()) {
                        in.write(Program.fetch(daemon.url() + "/metrics").getBytes(UTF_8));
                    }
                    assertThat(promtool.output()).isEmpty();
                }
                daemon.process.destroy();
                assertThat(daemon.process.waitFor(5, TimeUnit.SECONDS))
                        .as("SIGTERM stops it within 5 s")
                        .isTrue();
                assertThat(adb.listens()).isTrue();
            }
        }
    }
}
