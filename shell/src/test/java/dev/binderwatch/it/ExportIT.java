package dev.binderwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Story;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.LabDaemon;
import dev.binderwatch.report.BugExport;
import dev.binderwatch.status.Event;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.ZipStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;

/** A bug as a zip to file. */
class ExportIT {
    @TempDir
    Path dir;

    private static Map<String, String> unzip(byte[] zip) throws IOException {
        Map<String, String> entries = new LinkedHashMap<>();
        try (ZipStream in = new ZipStream(new ByteArrayInputStream(zip))) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                entries.put(entry.getName(), new String(in.readAllBytes(), UTF_8));
            }
        }
        return entries;
    }

    private static Map<String, String> export(History history, String id) throws IOException {
        ByteArrayOutputStream zip = new ByteArrayOutputStream();
        new BugExport(history, id).writeTo(zip);
        return unzip(zip.toByteArray());
    }

    private static HttpResponse<byte[]> download(LabDaemon lab, String id, String token) throws Exception {
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create(lab.daemon.url() + "/api/v1/export?id=" + id))
                                .header("Authorization", "Bearer " + token)
                                .build(),
                        HttpResponse.BodyHandlers.ofByteArray());
    }

    @Test
    void theCommandAndTheDownloadGiveOneZipInWhichAnalyzeFindsTheLeak() throws Exception {
        Spec spec = Spec.of(34, Root.NONE, Leak.LISTENERS, 1_200);
        String signature;
        HttpResponse<byte[]> downloaded;
        try (LabDaemon lab = new LabDaemon(
                dir.resolve("soak"),
                Map.of("phone", new SteppedClock(300).drive(spec)),
                config -> config.token = "s3cret")) {
            signature = Program.eventually(() -> lab.ask("summary").at("/summary/0"), bug -> bug.at("/finding/evidence")
                            .has(0))
                    .path("signature")
                    .asText();
            lab.daemon.stop();
            assertThat(download(lab, signature, "wrong").statusCode()).isEqualTo(401);
            assertThat(download(lab, "../history.db", "s3cret").statusCode()).isEqualTo(404);
            downloaded = download(lab, signature, "s3cret");
        }
        Program.binderwatch(dir, "export", signature, "--data-dir", "soak", "--out", "bug.zip")
                .output();

        Map<String, String> zip = unzip(Files.readAllBytes(dir.resolve("bug.zip")));
        assertThat(downloaded.headers().firstValue("Content-Disposition"))
                .hasValue("attachment; filename=\"" + signature + ".zip\"");
        assertThat(unzip(downloaded.body())).isEqualTo(zip);
        assertThat(zip.get("bug.md"))
                .containsSubsequence(
                        "# com.example.weather leaks Binder proxies into system_server",
                        "- Limit: 6,000",
                        "](chart.svg)",
                        "## What to do",
                        "LocationManager.removeUpdates",
                        "    binderwatch run --fail-on warning --watch com.example.weather -- WORKLOAD",
                        "    adb shell dumpsys activity binder-proxies",
                        "| phone | binderwatch/simulated:14");
        JsonNode analysis = Json.MAPPER.readTree(
                Program.binderwatch(dir, "analyze", "bug.zip", "--json").output());
        assertThat(analysis.path("warnings")).isEmpty();
        assertThat(analysis.path("findings").findValuesAsText("signature")).contains(signature);
    }

    @Test
    void namesStayTextInTheMarkdownTheCommandsAndTheChart() throws Exception {
        String name = "<b>a|b</b>'$(touch${IFS}ran)\"[x](y)&@all";
        Map<String, String> zip;
        try (RecordedFleet fleet = new RecordedFleet(dir.resolve("soak"), Rules.DEFAULTS)) {
            RecordedFleet.Phone phone = fleet.add(name);
            phone.app = phone.listener = phone.build = name;
            phone.proxiesPerHour = 1_200;
            fleet.poll(20);
            phone.note(Event.Type.MARK, name + "\n# heading");
            zip = export(fleet.poll(12).history, fleet.history.findings().get(0).id());
        }

        List<String> lines = zip.get("bug.md").lines().skip(1).toList();
        assertThat(lines.stream()
                        .filter(line -> !line.startsWith("    "))
                        .map(line -> line.replaceAll("`[^`]*`|\\\\.", "")))
                .noneMatch(line -> line.matches(".*(<|\\[x]|a\\|b|@all|^# heading).*"));
        String command = lines.stream()
                .filter(line -> line.startsWith("    binderwatch"))
                .findFirst()
                .orElseThrow();
        assertThat(Program.start(dir, "sh", "-c", "binderwatch() { printf %s \"$5\"; }; " + command)
                        .output())
                .isEqualTo(name);
        Document chart = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(zip.get("chart.svg").getBytes(UTF_8)));
        assertThat(chart.getDocumentElement().getTextContent()).contains("Mar 2 14:40 UTC: " + name);
        assertThat(zip.keySet()).allMatch(entry -> entry.matches("[\\w-]+([./][\\w-]+)+"));
    }

    @Test
    void nothingOutsideTheEvidenceGoesIntoTheZip() throws Exception {
        Path outside = Files.createDirectory(dir.resolve("outside"));
        Path other = Files.writeString(outside.resolve("notes.txt"), "not evidence");
        try (RecordedFleet fleet = new RecordedFleet(dir.resolve("soak"), Rules.DEFAULTS)) {
            fleet.add("phone").proxiesPerHour = 1_200;
            Story story = Story.group(fleet.poll(32).history.findings()).get(0);
            Finding leak = story.cause();
            Path folder = Path.of(leak.evidence().get(0));
            Files.createSymbolicLink(folder.resolve("file.txt"), other);
            Files.createSymbolicLink(folder.resolve("folder"), outside);
            Path linked = Files.createSymbolicLink(folder.resolveSibling("linked"), outside);
            fleet.history.recordFindings(List.of(leak.withEvidence(
                    List.of(folder.toString(), other.toString(), linked.toString(), folder + "/../../../outside"))));

            Map<String, String> zip =
                    export(fleet.history, story.consequences().get(0).id());

            assertThat(zip.keySet()).anyMatch(entry -> entry.endsWith("/binder-proxies.txt.gz"));
            assertThat(zip.values()).doesNotContain("not evidence");
        }
    }
}
