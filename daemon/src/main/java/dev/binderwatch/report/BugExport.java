package dev.binderwatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Json;
import dev.binderwatch.view.Bug;
import dev.binderwatch.view.Explanation;
import dev.binderwatch.view.Summary;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apiguardian.api.API;

/** A zip to attach to a bug: its text in Markdown, its chart, its findings as JSON, and the evidence of one device. */
@API(status = API.Status.INTERNAL)
public final class BugExport {
    static final String CHART = "chart.svg";

    private final Bug bug;
    private final Finding cause;
    private final Map<String, String> texts = new LinkedHashMap<>();
    private final SortedMap<String, Path> files = new TreeMap<>();

    /**
     * Gathers what the zip will hold.
     *
     * @param id of any finding of the bug, which chooses the device; or its signature, for the worst device
     */
    public BugExport(History history, String id) {
        List<Finding> findings = history.findings();
        Summary summary = Summary.of(history);
        Finding named = Explanation.find(
                findings,
                summary.bugs().stream()
                        .filter(row -> row.signatures().contains(id))
                        .map(row -> row.finding().id())
                        .findFirst()
                        .orElse(id));
        Story story = Story.group(findings).stream()
                .filter(each -> each.findings().contains(named))
                .findFirst()
                .orElseThrow();
        cause = story.cause();
        List<DeviceHistory> devices = history.devices();
        Map<String, String> builds = Summary.buildsOf(devices);
        bug = summary.rowOf(cause).orElseGet(() -> Summary.alone(story, builds));
        DeviceHistory device = devices.stream()
                .filter(each -> each.serial().equals(cause.device()))
                .findFirst()
                .orElse(null);
        Plot plot = device == null ? null : Plot.of(story, device, Baselines.NONE);
        EvidenceList evidence = EvidenceList.of(story);
        evidence.items().forEach(this::add);
        List<Finding> copies = findings.stream()
                .filter(finding -> bug.findingIds().contains(finding.id()))
                .toList();
        texts.put(
                "bug.md",
                new BugDescription(
                                bug,
                                story,
                                copies,
                                builds,
                                device == null ? null : device.status().build())
                        .markdown(plot, files.keySet(), evidence.removed()));
        if (plot != null) {
            texts.put(CHART, Report.render("chartFile.jte", ChartFile.of(plot)).strip() + "\n");
        }
        // Without the paths of this host, which mean nothing to whoever gets the zip.
        List<Finding> told = story.findings().stream()
                .map(each -> each.withEvidence(List.of()))
                .toList();
        texts.put("findings.json", Json.pretty(Map.of("findings", told)) + "\n");
    }

    /** The folders of a story's findings name each poll alike, so together they make one series. */
    private void add(EvidenceList.Item item) {
        for (Path file : item.files()) {
            String name = item.isHeapDump()
                    ? item.inside().replaceFirst("^evidence/", "heap/")
                    : "evidence/" + item.path().relativize(file).toString().replace('\\', '/');
            files.putIfAbsent(name, file);
        }
    }

    public Bug bug() {
        return bug;
    }

    /** The finding whose chart and evidence it holds. */
    public Finding cause() {
        return cause;
    }

    public int evidenceFiles() {
        return files.size();
    }

    /** A name for the zip, with no text from a device in it. */
    public String fileName() {
        return bug.signature() + ".zip";
    }

    public void writeTo(OutputStream out) throws IOException {
        ZipOutputStream zip = new ZipOutputStream(out);
        for (Map.Entry<String, String> text : texts.entrySet()) {
            zip.putNextEntry(new ZipEntry(text.getKey()));
            zip.write(text.getValue().getBytes(UTF_8));
        }
        for (Map.Entry<String, Path> file : files.entrySet()) {
            try (InputStream in = Files.newInputStream(file.getValue(), LinkOption.NOFOLLOW_LINKS)) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                in.transferTo(zip);
            } catch (NoSuchFileException removed) {
                // A running daemon removes old evidence at any time, to stay within its budget.
            }
        }
        // Not closed after a failure, which would make a part of the zip look like the whole.
        zip.close();
    }
}
