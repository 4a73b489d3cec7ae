package dev.binderwatch.registry;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.summingInt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.Texts;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.parse.traces.Traces;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.Snapshot;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Real dumps and a real trace, against facts that were counted without these parsers. */
class RealRegistriesTest {
    /** Only a counter's last value is kept, and no other event. */
    private static final Pattern NOT_READ = Pattern.compile("length_ms|.*_samples");

    @TestFactory
    Stream<DynamicTest> everyExpectedFactHolds() throws IOException {
        Map<String, List<String[]>> byFile = Files.readAllLines(SharedFiles.resolve("registries/EXPECTED.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t", -1))
                .filter(row -> !NOT_READ.matcher(row[1]).matches())
                .collect(groupingBy(row -> row[0]));
        return byFile.entrySet().stream()
                .map(file -> DynamicTest.dynamicTest(file.getKey(), () -> {
                    Path path = SharedFiles.resolve("registries/" + file.getKey());
                    Map<String, Object> facts =
                            file.getKey().startsWith("perfetto") ? traceFacts(path) : dumpFacts(path);
                    for (String[] row : file.getValue()) {
                        assertThat(String.valueOf(facts.get(row[1]))).as(row[1]).isEqualTo(row[2]);
                    }
                }));
    }

    private static Map<String, Object> dumpFacts(Path file) throws IOException {
        Parsed parsed = Texts.parse(file);
        assertThat(parsed.cuts()).isEmpty();
        assertThat(parsed.snapshot().registries()).hasSize(1);
        assertThat(Texts.analyze(file).findings()).isEmpty();
        List<RegistryRow> rows =
                parsed.snapshot().registries().values().iterator().next();
        int total = rows.stream().mapToInt(RegistryRow::count).sum();
        Map<String, Object> facts =
                new HashMap<>(Map.of("records", total, "mode_watchers", total, "total_observers", total));
        top(rows, RegistryRow::packageName, facts, "top_package", "top_package_records");
        top(rows, RegistryRow::pid, facts, "top_pid", "top_pid_observers");
        top(rows, RegistryRow::uid, facts, "top_uid", "top_uid_calls");
        // What the same phone prints for a package that does not exist.
        String totals = Files.readAllLines(file).stream()
                .filter(line -> line.startsWith("ACTIVITY MANAGER") || line.contains("* UID: "))
                .collect(joining("\n", "", "\n  (nothing)\n"));
        Texts.parse(totals)
                .whole()
                .registries()
                .getOrDefault("pending_intents", List.of())
                .forEach(row -> facts.put("uid." + row.uid(), row.count()));
        return facts;
    }

    private static void top(
            List<RegistryRow> rows,
            Function<RegistryRow, Object> owner,
            Map<String, Object> facts,
            String name,
            String count) {
        Map.Entry<Object, Integer> top = rows.stream()
                .filter(row -> owner.apply(row) != null)
                .collect(groupingBy(owner, summingInt(RegistryRow::count)))
                .entrySet()
                .stream()
                .max(Map.Entry.comparingByValue())
                .orElse(Map.entry("none", 0));
        facts.put(name, top.getKey());
        facts.put(count, top.getValue());
    }

    private static Map<String, Object> traceFacts(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            Traces.Result trace = Traces.read(in);
            assertThat(trace.warnings()).isEmpty();
            assertThat(trace.snapshots()).hasSize(1);
            Map<String, Object> facts = new HashMap<>(Map.of("samples", trace.events()));
            trace.snapshots().get(0).counters().forEach((pid, counters) -> {
                facts.put("pid." + pid + ".name", counters.process());
                facts.put("pid." + pid + ".global_refs", counters.globals());
                facts.put("pid." + pid + ".weak_global_refs", counters.weakGlobals());
                facts.put(counters.process() + "_pid", pid);
            });
            return facts;
        }
    }

    @Test
    void theFilterOnTheDeviceLosesNoEntry() throws IOException {
        try (Stream<Path> files = Files.walk(SharedFiles.resolve("registries"))) {
            for (Path file : files.filter(path -> path.toString().matches(".*/(9|1[0-9])-[^/]*txt"))
                    .toList()) {
                Snapshot whole = Texts.parse(file).snapshot();
                String name = whole.registries().keySet().iterator().next();
                String needed = Files.readAllLines(file).stream()
                        .filter(line ->
                                Registries.named(name).grepStrings().stream().anyMatch(line::contains))
                        .filter(Pattern.compile("^ *(" + Registries.named(name).neededLines() + ")")
                                .asPredicate())
                        .collect(joining("\n", "", "\n"));

                assertThat(Texts.parse(needed).whole().registries().get(name))
                        .as(file.toString())
                        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("uid")
                        .isEqualTo(whole.registries().get(name));
            }
        }
    }

    /** The totals were counted with grep. */
    @Test
    void aBugreportHoldsEveryRegistry() {
        Parsed report = Texts.parse(SharedFiles.resolve("corpus/bugreport/14-atv-emulator-a.txt.gz"));
        Map<String, Integer> totals = new HashMap<>();
        report.whole()
                .registries()
                .forEach((name, rows) -> totals.put(
                        name, rows.stream().mapToInt(RegistryRow::count).sum()));

        assertThat(report.cuts()).isEmpty();
        assertThat(totals)
                .isEqualTo(Map.of(
                        "pending_intents",
                        60,
                        "content_observers",
                        560,
                        "netstats_calls",
                        79,
                        "appops_watchers",
                        15,
                        "receivers",
                        535,
                        "provider_connections",
                        27,
                        "network_callbacks",
                        43,
                        "alarms",
                        35,
                        "telephony_listeners",
                        28));
        assertThat(report.whole().registries().get("receivers").get(0))
                .isEqualTo(RegistryRow.ofProcess(304, "system_server", 1_000, 508));
    }
}
