package dev.binderwatch.offline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.Texts;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.snapshot.HeapSummary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The diagnosis on what real devices and a real driver printed. */
class RealCapturesTest {
    @TempDir
    Path dir;

    private static List<Finding> causes(Analysis.Result result) {
        return Story.group(result.findings()).stream().map(Story::cause).toList();
    }

    /** The driver prints no names: each snapshot gets them as a process list. */
    private Path withNames(Path scenario) throws IOException {
        try (Stream<Path> files = Files.list(scenario)) {
            for (Path file :
                    files.filter(each -> !each.toString().endsWith(".tsv")).toList()) {
                Files.copy(file, dir.resolve(file.getFileName()));
            }
        }
        for (String line : Files.readAllLines(scenario.resolve("processes.tsv")).stream()
                .skip(1)
                .toList()) {
            String[] row = line.split("\t", -1);
            Path ps = dir.resolve(row[0] + "-ps.txt");
            Files.writeString(
                    ps,
                    (Files.exists(ps) ? Files.readString(ps) : "PID UID NAME\n") + row[2] + " " + row[3] + " " + row[4]
                            + "\n");
        }
        return dir;
    }

    @ParameterizedTest
    @CsvSource({
        "growing-refs, PROXY_GROWTH, RESOLVED, 275, 3000, 104, system_server, pid 125, com.example.leaky",
        "dead-nodes, DEAD_PROXIES, OPEN, 220, 2400, 104, system_server, ,",
        "dead-nodes-once, DEAD_PROXIES, OPEN, 150, , 104, system_server, pid 125, com.example.shortlived",
        "cycle, BINDER_CYCLE, OPEN, 166, 1800, 125, com.example.ping, pid 133, com.example.pong",
        "large, PROXY_GROWTH, OPEN, 50000, 3000000, 104, system_server, pid 125, com.example.leaky"
    })
    void eachKernelScenarioGivesItsGroundTruth(
            String name,
            Kind kind,
            Finding.State state,
            int value,
            Double rate,
            int holderPid,
            String holder,
            String culpritPid,
            String culprit)
            throws IOException {
        Path scenario = SharedFiles.resolve("kernel-captures/" + name);

        assertThat(causes(Texts.analyzeSeries(scenario)))
                .extracting(
                        Finding::kind,
                        Finding::state,
                        Finding::value,
                        Finding::ratePerHour,
                        Finding::holder,
                        Finding::culprit)
                .containsExactly(tuple(kind, state, value, rate, "pid " + holderPid, culpritPid));
        assertThat(causes(Texts.analyzeSeries(withNames(scenario))))
                .extracting(Finding::kind, Finding::holder, Finding::culprit)
                .containsExactly(tuple(kind, holder, culprit));
    }

    @ParameterizedTest
    @ValueSource(strings = {"healthy-churn", "format-variants"})
    void aHealthyDriverGivesNothing(String name) {
        assertThat(Texts.analyzeSeries(SharedFiles.resolve("kernel-captures/" + name))
                        .findings())
                .isEmpty();
    }

    @Test
    void noCaptureOfAWorkingDeviceWarns() throws IOException {
        try (Stream<Path> files = Files.walk(SharedFiles.resolve("corpus"))) {
            List<Path> captures = files.filter(file -> file.toString().matches(".*\\.(txt|gz)")
                            && !file.toString().matches(".*(ref-table|histogram-patched).*"))
                    .toList();

            assertThat(captures).hasSizeGreaterThan(80).allSatisfy(file -> assertThat(
                            Texts.analyze(file).findings())
                    .as("%s", file)
                    .allMatch(finding -> finding.severity() == Severity.INFO));
        }
    }

    @Test
    void twoBugreportsOfOneBootAreAQuietSeries() throws IOException {
        for (String name : List.of("14-atv-emulator-a.txt.gz", "14-atv-emulator-b.txt.gz")) {
            Files.copy(SharedFiles.resolve("corpus/bugreport/" + name), dir.resolve(name));
        }
        Analysis.Result result = Texts.analyzeSeries(dir);

        assertThat(result.findings()).isEmpty();
        assertThat(result.snapshots().get(1).uptimeSeconds()
                        - result.snapshots().get(0).uptimeSeconds())
                .isCloseTo(322, withinPercentage(1));
    }

    @Test
    void oneStuckRecordIsInfo() {
        assertThat(Texts.analyze(SharedFiles.resolve("corpus/activity-services/9-sunmi-t2s.txt"))
                        .findings())
                .singleElement()
                .satisfies(finding -> {
                    assertThat(finding)
                            .extracting(Finding::kind, Finding::severity, Finding::culprit, Finding::value)
                            .containsExactly(Kind.STUCK_DESTROYING, Severity.INFO, "com.meatchop.tmcpartner", 1);
                    assertThat(finding.summary()).contains("app=null", "5m 14s");
                });
    }

    @ParameterizedTest
    @CsvSource({
        "8-abort-message, system_server,",
        "9-proxymap, unknown,",
        "unknown-art-weak-logcat, pid 13194, android.view.RenderNode",
        "unknown-art-weak-tombstone, unknown,",
        "unknown-dalvik-gref, pid 602, Landroid/graphics/Point;"
    })
    void eachOverflowIsACrashWithItsTopClass(String name, String holder, String subject) {
        assertThat(Texts.analyze(SharedFiles.resolve("corpus/ref-table/" + name + ".txt"))
                        .findings())
                .extracting(Finding::kind, Finding::severity, Finding::holder, Finding::subject)
                .containsExactly(tuple(Kind.CRASH, Severity.CRITICAL, holder, subject));
    }

    @Test
    void aRealHeapDumpGivesItsExpectedFacts() throws IOException {
        HeapSummary heap = Texts.analyze(SharedFiles.resolve("corpus/hprof/4.4.4-emulator.hprof.gz"))
                .snapshots()
                .get(0)
                .heap();
        Map<String, String> expected = Files.readAllLines(SharedFiles.resolve("corpus/EXPECTED.tsv")).stream()
                .filter(line -> line.startsWith("hprof/"))
                .map(line -> line.split("\t", -1))
                .collect(Collectors.toMap(row -> row[1], row -> row[2]));
        Object topInstanceClass = heap.globalRootClasses().entrySet().stream()
                .filter(row ->
                        !row.getKey().equals("java.lang.Class") && !row.getKey().endsWith("[]"))
                .findFirst()
                .orElseThrow();

        assertThat(Map.of(
                        "instance_dumps",
                        "" + heap.instances(),
                        "binder_proxy_instances",
                        "" + heap.binderProxies(),
                        "jni_global_roots",
                        "" + heap.globalRoots(),
                        "jni_global_root_objects",
                        "" + heap.globalRootObjects(),
                        "top_jni_global_instance_class",
                        "" + topInstanceClass))
                .isEqualTo(expected);
        assertThat(heap.proxyGroups())
                .extracting(HeapSummary.ProxyGroup::field)
                .contains("android.os.ServiceManager.sCache");
    }
}
