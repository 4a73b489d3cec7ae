package dev.binderwatch.registry;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.binderwatch.SharedFiles;
import dev.binderwatch.Texts;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.snapshot.RegistryRow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The lists that Android caps for each app, in saved files. */
class CapsTest {
    private static final List<String> NAMES = List.of("network_callbacks", "alarms", "telephony_listeners");

    @TempDir
    Path dir;

    /** The facts of each real section, such as "uid.1000" or "package.android", which a script counted. */
    private static Map<String, Map<String, Integer>> expected() throws IOException {
        return Files.readAllLines(SharedFiles.resolve("caps/EXPECTED.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t", -1))
                .collect(groupingBy(row -> row[0], toMap(row -> row[1], row -> Integer.valueOf(row[2]))));
    }

    private static Map<String, Integer> facts(List<RegistryRow> rows) {
        return rows.stream()
                .collect(toMap(
                        row -> row.uid() != null ? "uid." + row.uid() : "package." + row.packageName(),
                        RegistryRow::count,
                        Integer::sum));
    }

    private static Map<String, Integer> facts(String text) {
        Parsed parsed = Texts.parse(text);
        assertThat(parsed.cuts()).isEmpty();
        assertThat(parsed.whole().registries()).hasSize(1);
        return facts(parsed.whole().registries().values().iterator().next());
    }

    private static String wrapped(String text, int columns) {
        return text.lines()
                .flatMap(Splitter.fixedLength(columns)::splitToStream)
                .collect(joining("\n", "", "\n"));
    }

    /** What the device's grep and then the host leave of a dump. */
    private static String stored(String text) {
        Registry registry = Registries.named(
                Texts.parse(text).whole().registries().keySet().iterator().next());
        return text.lines()
                .filter(line -> registry.grepStrings().stream().anyMatch(line::contains))
                .filter(line -> line.matches(" *(" + registry.neededLines() + ").*"))
                .map(registry::redact)
                .collect(joining("\n", "", "\n"));
    }

    @TestFactory
    Stream<DynamicTest> everyExpectedFactHoldsAlsoWhenWrappedOrFiltered() throws IOException {
        return expected().entrySet().stream()
                .map(file -> DynamicTest.dynamicTest(file.getKey(), () -> {
                    Path path = SharedFiles.resolve("caps/" + file.getKey());
                    String text = Files.readString(path);

                    assertThat(facts(text)).isEqualTo(file.getValue());
                    assertThat(facts(stored(text))).as("as stored").isEqualTo(file.getValue());
                    for (int columns : List.of(80, 100, 132)) {
                        assertThat(facts(wrapped(text, columns)))
                                .as("at %d columns", columns)
                                .isEqualTo(file.getValue());
                    }
                    assertThat(Texts.analyze(path).findings()).isEmpty();
                }));
    }

    @Test
    void aBugreportThatListsTheRequestsTwiceCountsThemOnce() throws IOException {
        Map<String, List<RegistryRow>> read = Texts.parse(
                        SharedFiles.resolve("corpus/bugreport/14-atv-emulator-a.txt.gz"))
                .whole()
                .registries();
        Map<String, Map<String, Integer>> expected = expected();

        assertThat(NAMES.stream().map(name -> facts(read.get(name))))
                .containsExactly(
                        expected.get("connectivity/14-atv-emulator-a.txt"),
                        expected.get("alarm/14-atv-emulator-a.txt"),
                        expected.get("telephony-registry/14-atv-emulator-a.txt"));
    }

    @Test
    void rowsWithoutTheirHeadingAreReadAndLogLinesAreNotRows() {
        String rows = Texts.sample("network-requests").replace("Network Requests:\n", "");
        String log = "mNetworkRequestInfoLogs:\n  2025-01-01T07:00:00.068 - REGISTER "
                + rows.strip().lines().findFirst().orElseThrow() + "\n";

        assertThat(facts("$ adb shell dumpsys connectivity requests\n" + rows + log))
                .isEqualTo(Map.of("uid.1000", 1, "uid.10001", 2));
        assertThat(facts(Texts.sample("telephony").replace("registrations: count=3\n", "")))
                .isEqualTo(Map.of("uid.1001", 1, "uid.10001", 2));
    }

    @Test
    void noAlarmsAndNoListenersAreReads() {
        assertThat(facts("  Pending alarms per uid: []\n")).isEmpty();
        assertThat(facts("registrations: count=0\n")).isEmpty();
    }

    static Stream<String> damaged() {
        return Stream.of(
                Texts.sample("alarms").replace("u10a1:2]", "u10a"),
                Texts.sample("alarms").replace("u0a1:200", "com.demo=200"),
                Texts.sample("telephony").replace("count=3", "count=4"),
                Texts.sample("telephony").replace("callerUid", "caller"),
                Texts.sample("network-requests").replace("10001/2001", "u0a1"),
                Texts.sample("network-requests").replaceFirst("(?s) RequestorUid: 10001.*", ""));
    }

    @ParameterizedTest
    @MethodSource("damaged")
    void aCutListOrAnUnknownRowIsNotTakenForFewerEntries(String text) {
        assertThat(Texts.parse(text).whole().registries()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
uid/pid:10001/2000 NetworkRequest [ LISTEN id=1, [ RequestorPkg: com.demo] ] | 99 | com.demo is near the limit on network callbacks | unregisterNetworkCallback
Pending alarms per uid: [1000:900, u0a1:500] | 1 | uid 10001 is at or past the limit on alarms | AlarmManager.cancel
{callingPackage=*** callerUid=10001 binder=b} | 48 | uid 10001 is near the limit on telephony listeners | unregisterTelephonyCallback
""")
    void aPasteNearTheCapNamesTheAppAndTheCallThatUndoesIt(String row, int times, String summary, String call)
            throws IOException {
        List<Finding> findings = Texts.analyze(Files.writeString(dir.resolve("paste.txt"), (row + "\n").repeat(times)))
                .findings();

        assertThat(findings)
                .filteredOn(finding -> finding.kind() == Kind.NEAR_LIMIT)
                .singleElement()
                .satisfies(finding -> {
                    assertThat(finding.summary()).startsWith(summary);
                    assertThat(finding.advice()).contains(call);
                });
    }
}
