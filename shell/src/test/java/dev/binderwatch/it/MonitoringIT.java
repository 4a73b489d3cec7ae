package dev.binderwatch.it;

import static dev.binderwatch.it.Program.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Phone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.wire.RealAdb;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shipped Prometheus, Alertmanager and Grafana files against two daemons that each have an emulator-5554. */
@Tag("real")
class MonitoringIT {
    private static final Path CONFIG = Program.CHECKOUT.resolve("config/prometheus");
    private static final String SERIAL = "emulator-5554";

    @TempDir
    Path dir;

    private static SimulatedDevice phone(Leak leak, double perHour) {
        return new SimulatedDevice(Spec.of(35, Root.ADBD, leak, perHour), Phone.fastClock(120));
    }

    private static JsonNode query(String prometheus, String expression) throws Exception {
        return Json.MAPPER
                .readTree(Program.fetch(
                        "http://" + prometheus + "/api/v1/query?query=" + URLEncoder.encode(expression, UTF_8)))
                .at("/data/result");
    }

    private static List<String> queries(String dashboard, String instance, String device) throws IOException {
        return Json.MAPPER
                .readTree(Program.CHECKOUT.resolve("dashboards/" + dashboard).toFile())
                .findValuesAsText("expr")
                .stream()
                .map(text -> text.replace("$instance", instance)
                        .replace("$device", device)
                        .replace("$__rate_interval", "1m"))
                .toList();
    }

    @Test
    void theShippedFilesPassTheirCheckers() throws Exception {
        assertThat(Program.start(
                                dir,
                                "promtool",
                                "check",
                                "config",
                                CONFIG.resolve("prometheus.yml"),
                                CONFIG.resolve("prometheus-fleet.yml"))
                        .output())
                .contains("7 rules found");
        assertThat(Program.start(dir, "promtool", "test", "rules", CONFIG.resolve("alerts.test.yml"))
                        .output())
                .contains("SUCCESS");
        assertThat(Program.start(dir, "amtool", "check-config", CONFIG.resolve("alertmanager.yml"))
                        .output())
                .contains("SUCCESS");
        assertThat(Program.start(
                                dir,
                                "sh",
                                "-c",
                                "promtool check metrics <\"$0\"",
                                Program.CHECKOUT.resolve("daemon/src/test/resources/metrics.prom"))
                        .output())
                .isEmpty();
        assertThat(Pattern.compile("alert: (\\w+)")
                        .matcher(Files.readString(CONFIG.resolve("alerts.yml")))
                        .results()
                        .map(alert -> alert.group(1)))
                .hasSize(7)
                .allSatisfy(alert -> {
                    assertThat(CONFIG.resolve("alerts.test.yml"))
                            .content()
                            .contains("alertname: " + alert + ", exp_alerts: []", "alertname: " + alert + "\n");
                    assertThat(Program.CHECKOUT.resolve("docs/runbook.md"))
                            .content(UTF_8)
                            .contains("## " + alert + "\n");
                });
    }

    @Test
    void onlyTheRegistriesOfTheCapsAlertAsAFailingCollector() {
        assertThat(CONFIG.resolve("alerts.yml"))
                .content()
                .contains(Registries.ALL.stream()
                        .filter(registry -> registry.polling() != Registry.Polling.CAPS)
                        .map(Registry::name)
                        .collect(joining("|", "collector!~\"", "\"")));
    }

    @Test
    void everyPanelHasDataAndALeakIsOneAlertOfItsOwnHost() throws Exception {
        SimulatedDevice restarting = phone(Leak.NONE, 0);
        String prometheus = "127.0.0.1:" + RealAdb.freePort();
        String alertmanager = "127.0.0.1:" + RealAdb.freePort();
        try (StandInAdbServer sickAdb = new StandInAdbServer(Map.of(SERIAL, phone(Leak.STUCK_RECORDS, 600)));
                StandInAdbServer wellAdb = new StandInAdbServer(Map.of(SERIAL, restarting));
                Program sick = Program.daemon(Files.createDirectory(dir.resolve("sick")), sickAdb.port(), "");
                Program well = Program.daemon(
                        Files.createDirectory(dir.resolve("well")),
                        wellAdb.port(),
                        "serials: [" + SERIAL + ", unplugged]\n")) {
            String sickHost = sick.url().substring("http://".length());
            String wellHost = well.url().substring("http://".length());
            Files.copy(CONFIG.resolve("alerts.yml"), dir.resolve("alerts.yml"));
            Files.writeString(
                    dir.resolve("prometheus.yml"),
                    Files.readString(CONFIG.resolve("prometheus-fleet.yml"))
                            .replace("30s", "1s")
                            .replace("127.0.0.1:9093", alertmanager)
                            .replace("rack-1.lab.example:29137", sickHost)
                            .replace("rack-2.lab.example:29137", wellHost));
            try (Program alerts = Program.start(
                            dir,
                            "prometheus-alertmanager",
                            "--config.file=" + CONFIG.resolve("alertmanager.yml"),
                            "--storage.path=alerts",
                            "--web.listen-address=" + alertmanager,
                            "--cluster.listen-address=");
                    Program server = Program.start(
                            dir,
                            "prometheus",
                            "--config.file=prometheus.yml",
                            "--storage.tsdb.path=tsdb",
                            "--web.listen-address=" + prometheus)) {
                server.awaitLog("ready to receive");
                eventually(() -> query(prometheus, "binderwatch_device_up == 1").size(), hosts -> hosts == 2);
                restarting.phone().restartSystemServer();
                eventually(
                        () -> query(prometheus, "binderwatch_system_server_restarts_total == 1")
                                .size(),
                        hosts -> hosts == 1);
                restarting.phone().reboot();
                JsonNode firing = eventually(
                        () -> Json.MAPPER.readTree(Program.fetch("http://" + alertmanager + "/api/v2/alerts")),
                        list -> !list.isEmpty());

                assertThat(alerts.process.isAlive()).isTrue();
                assertThat(firing).singleElement().satisfies(alert -> assertThat(
                                alert.path("labels").toString())
                        .contains("BinderLeak", sickHost, SERIAL, Leak.STUCK_RECORDS.app));
                assertThat(Json.MAPPER
                                .readTree(Program.fetch("http://" + alertmanager + "/api/v2/alerts/groups"))
                                .at("/0/labels")
                                .toString())
                        .isEqualTo("{\"signature\":\""
                                + sick.api("summary").at("/summary/0/signature").asText() + "\"}");
                for (String query : queries("fleet.json", ".*", ".*")) {
                    eventually(() -> query + " " + query(prometheus, query), answer -> answer.contains("\"value\""));
                }
                for (String query : queries("device.json", sickHost, SERIAL)) {
                    boolean annotation = query.startsWith("increase(");
                    String asked = annotation ? query.replace(sickHost, wellHost) : query;
                    assertThat(eventually(
                                    () -> asked + " " + query(prometheus, asked),
                                    answer -> answer.contains("\"value\"")))
                            .doesNotContain(annotation ? sickHost : wellHost);
                }
                assertThat(query(prometheus, "min_over_time(up[10m])").findValues("value"))
                        .hasSize(2)
                        .allMatch(value -> value.get(1).asInt() == 1);
            }
        }
    }
}
