package dev.binderwatch.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.api.HttpService;
import dev.binderwatch.config.Listen;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Phone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.wire.LabDaemon;
import dev.binderwatch.status.Controls;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApiTest {
    @TempDir
    Path dir;

    private final SimulatedDevice device =
            new SimulatedDevice(Spec.of(34, Root.ADBD, Leak.NONE, 0), Phone.fastClock(1));

    private LabDaemon start(String token) throws IOException, InterruptedException {
        LabDaemon lab = new LabDaemon(dir, Map.of("phone", device), config -> {
            config.interval = Duration.ofHours(1);
            config.token = token;
        });
        await().until(() -> lab.ask("devices").at("/devices/0/samples").asInt() > 0);
        return lab;
    }

    /** By socket, since an HTTP client refuses to forge the headers that a browser would send. */
    private static String request(LabDaemon lab, String line, String header, String body) throws IOException {
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), URI.create(lab.daemon.url()).getPort())) {
            String host = header.startsWith("Host") ? "" : "Host: localhost:1\r\n";
            String length = header.startsWith("Content-Length") ? "" : "Content-Length: " + body.length() + "\r\n";
            socket.getOutputStream()
                    .write((line + " HTTP/1.1\r\n" + host + length + "Connection: close\r\n"
                                    + (header.isEmpty() ? "" : header + "\r\n") + "\r\n" + body)
                            .getBytes(UTF_8));
            socket.shutdownOutput();
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void aWebPageCanNeitherReadNorTrigger() throws Exception {
        try (LabDaemon lab = start(null)) {
            for (String line : List.of("GET /api/v1/findings", "GET /metrics", "GET /", "POST /api/v1/marks?name=x")) {
                for (String header : List.of(
                        "Host: rebound.example",
                        "Host: 127.0.0.1.example",
                        "Origin: http://page.example",
                        "Origin: null",
                        "Origin: http://localhost:2",
                        "Sec-Fetch-Site: cross-site")) {
                    assertThat(request(lab, line, header, ""))
                            .as("%s with %s", line, header)
                            .startsWith("HTTP/1.1 403");
                }
            }
            assertThat(request(lab, "GET /api/v1/sample", "", "")).startsWith("HTTP/1.1 405");
            assertThat(lab.ask("marks").path("marks")).isEmpty();
        }
    }

    @Test
    void aTokenGuardsEverythingButMetrics() throws Exception {
        try (LabDaemon lab = start("s3cret")) {
            assertThat(request(lab, "GET /metrics", "", "")).startsWith("HTTP/1.1 200");
            assertThat(request(lab, "GET /", "", "")).startsWith("HTTP/1.1 401");
            assertThat(request(lab, "GET /api/v1/devices", "Authorization: Bearer s3cre", ""))
                    .startsWith("HTTP/1.1 401");
            assertThat(request(lab, "GET /api/v1/devices", "Authorization: Bearer s3cret", ""))
                    .startsWith("HTTP/1.1 200");
            assertThat(request(
                            lab,
                            "GET /",
                            "Authorization: Basic " + Base64.getEncoder().encodeToString("me:s3cret".getBytes(UTF_8)),
                            ""))
                    .startsWith("HTTP/1.1 200");
        }
    }

    @Test
    void listeningBeyondLoopbackWithoutATokenIsRefusedBeforeAnyPortIsTaken() {
        assertThatThrownBy(() -> HttpService.bind(new Listen("0.0.0.0", 0), null))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("needs a token");
    }

    @Test
    void badRequestsAreAnsweredWithTheirCause() throws Exception {
        try (LabDaemon lab = start(null)) {
            assertThat(request(lab, "GET /api/v1/findngs", "", ""))
                    .startsWith("HTTP/1.1 404")
                    .contains("Did you mean 'findings'");
            assertThat(request(lab, "GET /api/v1/holds?process=systm_server", "", ""))
                    .startsWith("HTTP/1.1 404")
                    .contains("Did you mean 'system_server'");
            assertThat(request(lab, "GET /api/v1/top?limit=x", "", "")).startsWith("HTTP/1.1 400");
            assertThat(request(lab, "POST /api/v1/marks", "", "{\"name\":"))
                    .startsWith("HTTP/1.1 400")
                    .contains("not valid JSON");
            assertThat(request(lab, "POST /api/v1/marks", "Content-Length: 9000000000", ""))
                    .startsWith("HTTP/1.1 413");
        }
    }

    @Test
    void oneRecordLeftBehindShowsBetweenTwoMarks() throws Exception {
        try (LabDaemon lab = start(null)) {
            request(lab, "POST /api/v1/marks", "", "{\"name\": \"a'); DROP TABLE events; --\"}");
            device.phone().bindOnce();
            request(lab, "POST /api/v1/marks", "", "name=after");
            JsonNode diff = lab.ask("diff", "from", "a'); DROP TABLE events; --", "to", "after");

            assertThat(diff.path("connections").toString())
                    .isEqualTo(
                            "[{\"name\":\"com.android.launcher3/.MainService\",\"detail\":\"com.android.phone\",\"appeared\":1,\"vanished\":0}]");
            assertThat(diff.path("counts"))
                    .singleElement()
                    .satisfies(count -> assertThat(count.path("change").asInt()).isOne());
            assertThat(diff.path("records")).isEmpty();
        }
    }

    @Test
    void aCallersTextNeverReachesTheDevice() throws Exception {
        List<String> commands = new CopyOnWriteArrayList<>();
        device.onCommand(commands::add);
        try (LabDaemon lab = start(null)) {
            lab.daemon.track("phone", "x; reboot");
            String job = lab.daemon.startHeapDump("phone", "$(reboot)").id();
            await().until(() -> lab.daemon.heapDump(job).stage() == Controls.Stage.FAILED);

            assertThat(lab.daemon.heapDump(job).error()).contains("is not running");
            assertThat(commands).isNotEmpty().noneMatch(command -> command.contains("reboot"));
        }
    }

    @Test
    void clientsThatStallHoldUpNobody() throws Exception {
        List<Socket> stalled = new ArrayList<>();
        try (LabDaemon lab = start(null)) {
            for (int i = 0; i < 40; i++) {
                stalled.add(new Socket(
                        InetAddress.getLoopbackAddress(),
                        URI.create(lab.daemon.url()).getPort()));
                stalled.get(i)
                        .getOutputStream()
                        .write((i % 2 == 0 ? "GET /metr" : "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(50))
                                .getBytes(UTF_8));
            }
            lab.daemon.sample("phone");

            assertThat(request(lab, "GET /metrics", "", "")).contains("binderwatch_device_up{device=\"phone\"} 1.0");
        } finally {
            for (Socket socket : stalled) {
                socket.close();
            }
        }
    }
}
