package dev.binderwatch.parse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.Texts;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Output of real devices, against facts that were counted independently. */
class CorpusTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "activity-services",
                "binder-proc",
                "binder-proxies",
                "binder-state",
                "binder-stats",
                "bugreport",
                "getprop",
                "meminfo",
                "packages",
                "ps",
                "ref-table",
                "service-list",
                "traces"
            })
    void everyExpectedFactIsRead(String directory) throws IOException {
        Map<String, List<String[]>> byFile = Files.readAllLines(SharedFiles.resolve("corpus/EXPECTED.tsv")).stream()
                .map(line -> line.split("\t", -1))
                .filter(row -> row[0].startsWith(directory + "/"))
                .collect(Collectors.groupingBy(row -> row[0]));
        assertThat(byFile).isNotEmpty();
        SoftAssertions softly = new SoftAssertions();
        byFile.forEach((file, rows) -> {
            Parsed parsed = Texts.parse(SharedFiles.resolve("corpus/" + file));
            softly.assertThat(parsed.cuts()).as(file).isEmpty();
            Map<String, Object> facts = CorpusFacts.of(directory, parsed);
            for (String[] row : rows) {
                if (isRead(file, row[1], row[2], facts)) {
                    String expected = Stream.of(row[2].split(",")).sorted().collect(Collectors.joining(","));
                    softly.assertThat(String.valueOf(facts.get(row[1])))
                            .as("%s %s", file, row[1])
                            .isEqualTo(expected);
                }
            }
        });
        softly.assertAll();
    }

    private static boolean isRead(String file, String fact, String value, Map<String, Object> facts) {
        boolean threadsAsPids = file.equals("ps/7.1.2-vivo-pd1616.txt") && fact.equals("distinct_pids");
        boolean noUserSections = fact.equals("users") && value.isEmpty();
        return !threadsAsPids
                && !noUserSections
                && (facts.containsKey(fact)
                        || !CorpusFacts.NOT_READ.matcher(fact).matches());
    }

    @Test
    void toolboxThreadsAreNotProcesses() {
        ProcessTable table = Texts.parse(SharedFiles.resolve("corpus/ps/7.1.2-vivo-pd1616.txt"))
                .snapshot()
                .processes();

        assertThat(table.named("Signal Catcher")).isEmpty();
        assertThat(table.named("com.android.systemui"))
                .singleElement()
                .satisfies(process -> assertThat(table.runsJava(process)).isTrue());
    }

    @Test
    void aBugreportGivesFullNamesWhereItsProcessListCutsThem() {
        Snapshot report = Texts.parse(SharedFiles.resolve("corpus/bugreport/14-atv-emulator-a.txt.gz"))
                .snapshot();

        assertThat(report.processes().byPid().get(840).name()).isEqualTo("ndroid.systemui");
        assertThat(report.nameOf(840)).isEqualTo("com.android.systemui");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "growing-refs",
                "dead-nodes",
                "dead-nodes-once",
                "cycle",
                "healthy-churn",
                "large",
                "format-variants"
            })
    void everyEdgeOfTheRealDriverIsJoined(String scenario) throws IOException {
        Path dir = SharedFiles.resolve("kernel-captures/" + scenario);
        List<String> expected = Files.readAllLines(dir.resolve("edges.tsv"));
        List<String> found = new ArrayList<>(List.of(expected.get(0)));
        try (Stream<Path> files = Files.list(dir)) {
            for (Path file :
                    files.filter(path -> path.toString().contains("-state.txt")).toList()) {
                Parsed parsed = Texts.parse(file);
                assertThat(parsed.cuts()).isEmpty();
                String snapshot = file.getFileName().toString().substring(0, 2);
                parsed.snapshot().graph().byPid().forEach((holder, proc) -> {
                    proc.refsByOwner()
                            .forEach((owner, refs) -> found.add(snapshot + "\t" + holder + "\t" + owner + "\t" + refs));
                    if (proc.deadRefs().size() > 0) {
                        found.add(snapshot + "\t" + holder + "\tdead\t"
                                + proc.deadRefs().size());
                    }
                });
            }
        }
        assertThat(found).containsExactlyInAnyOrderElementsOf(expected);
    }
}
