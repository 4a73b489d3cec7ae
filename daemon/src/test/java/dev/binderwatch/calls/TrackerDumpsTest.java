package dev.binderwatch.calls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.io.Resources;
import dev.binderwatch.SharedFiles;
import dev.binderwatch.finding.CallSite;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundReading;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Dumps that Android's own tracker wrote of a small app, each over 20 rounds, against what the services still held. */
class TrackerDumpsTest {
    private static final String APP = "com.example.weather";
    private static final String SYSTEM = ProcessInfo.SYSTEM_SERVER;
    private static final String WIDGET = APP + ".WeatherWidget.refresh(WeatherWidget.kt:18)";

    private record Row(List<String> heading, List<String> cells) {
        String get(String column) {
            return cells.get(heading.indexOf(column));
        }

        int number(String column) {
            return Integer.parseInt(get(column));
        }

        @Override
        public String toString() {
            return get("file");
        }
    }

    private static String text(String file) throws IOException {
        return Resources.toString(Resources.getResource("calls/" + file), UTF_8);
    }

    private static List<CallSite> likeliest(String text) {
        return CallSites.likeliest(List.of(CallDump.of(text)), Mapping.NONE);
    }

    /** What a phone of that release counts when the row's call leaves objects. */
    private static List<SeriesKey> countersOf(Row row) {
        String call = row.get("aidl_method");
        SeriesKey uid = new SeriesKey(Metric.UID_PROXIES, APP, "10123");
        if (call.contains("bind")) {
            return List.of(new SeriesKey(Metric.CLIENT_CONNECTIONS, APP, APP + "/.TileService"));
        }
        if (call.contains("Location") || call.equals("-")) {
            SeriesKey type = new SeriesKey(Metric.INTERFACE_PROXIES, SYSTEM, "android.location.ILocationListener");
            return switch (row.number("api")) {
                case 27 -> List.of(SeriesKey.of(Metric.LOCAL_BINDERS, APP));
                case 28 -> List.of(uid);
                default -> List.of(uid, type);
            };
        }
        String registry = Map.of(
                        "ContentObserver", "content_observers",
                        "Receiver", "receivers",
                        "Network", "network_callbacks",
                        "Alarm", "alarms",
                        "Telephony", "telephony_listeners")
                .entrySet()
                .stream()
                .filter(word -> call.contains(word.getKey()))
                .findFirst()
                .orElseThrow()
                .getValue();
        return List.of(new SeriesKey(Metric.REGISTRY_ENTRIES, APP, registry));
    }

    /** The findings of the test by rounds on the row's counts, each explained by the row's dump. */
    private static List<Finding> explained(Row row) throws IOException {
        List<RoundReading> readings = new ArrayList<>();
        int pid = 4_000;
        int previous = 0;
        int roundsOfLastLife = 0;
        for (String cell : row.get("held_by_round").split(",", -1)) {
            int held = Integer.parseInt(cell);
            pid += held < previous ? 1 : 0;
            roundsOfLastLife = held < previous ? 1 : roundsOfLastLife + 1;
            previous = held;
            readings.add(new RoundReading(
                    Instant.ofEpochSecond(readings.size()),
                    10.0 * readings.size(),
                    0,
                    new Build(row.number("api"), null, null, null, "user", false, false),
                    countersOf(row).stream()
                            .map(key -> new RoundReading.Count(key, held))
                            .toList(),
                    Set.of(),
                    Set.of(),
                    Set.of(),
                    Map.of(
                            SYSTEM,
                            new ProcessInfo(900, 600, 1_000, SYSTEM),
                            APP,
                            new ProcessInfo(pid, 600, 10_123, APP)),
                    Set.of(),
                    null,
                    null,
                    Map.of(),
                    Map.of()));
        }
        CallDump dump = CallDump.of(text(row.get("file"))).ofApp(APP);
        int rounds = roundsOfLastLife;
        return RoundAnalysis.of(
                        "phone", readings, new RoundAnalysis.Settings(0, Rules.DEFAULTS, SeriesKey::toString), null)
                .findings()
                .stream()
                .map(finding -> CallSites.explain(finding, dump, rounds))
                .toList();
    }

    static Stream<Row> rows() throws IOException {
        List<List<String>> lines = Files.readAllLines(SharedFiles.resolve("calls/EXPECTED.tsv")).stream()
                .map(line -> List.of(line.split("\t", -1)))
                .toList();
        return lines.stream().skip(1).map(cells -> new Row(lines.get(0), cells));
    }

    @ParameterizedTest
    @MethodSource("rows")
    void theCountsByRoundAndTheDumpNameTheLeakingLineAndNoOther(Row row) throws IOException {
        if (row.get("verdict").equals("unknown")) {
            CallDump dump = CallDump.of(text(row.get("file")));
            assertThat(dump.problems()).singleElement().asString().contains("holds no calls");
            assertThat(CallSites.likeliest(List.of(dump), Mapping.NONE)).isEmpty();
            return;
        }
        List<CallSite> sites = explained(row).stream()
                .flatMap(finding -> finding.callSites().stream())
                .toList();
        if (row.get("verdict").equals("none")) {
            assertThat(sites).isEmpty();
        } else if (row.get("needs").equals("undecidable")) {
            assertThat(sites).hasSizeBetween(2, 3).extracting(CallSite::frame).contains(row.get("frame"));
        } else {
            assertThat(sites)
                    .extracting(CallSite::frame, CallSite::appFrame, CallSite::sdkMethod, CallSite::calls)
                    .containsExactly(tuple(
                            row.get("frame"), row.get("app_frame"), row.get("sdk_method"), row.number("site_calls")));
        }
    }

    @ParameterizedTest
    @MethodSource("rows")
    void aDumpAloneSufficesWhereItsCountsOrClassesDecide(Row row) throws IOException {
        List<CallSite> sites = likeliest(text(row.get("file")));
        if (List.of("counts", "pairing").contains(row.get("needs"))) {
            assertThat(sites)
                    .extracting(CallSite::appFrame, site -> site.calls() - site.undone())
                    .isEqualTo(
                            row.get("verdict").equals("leak")
                                    ? List.of(tuple(row.get("app_frame"), row.number("leaked")))
                                    : List.of());
        } else if (row.get("needs").equals("undecidable")) {
            assertThat(sites).extracting(CallSite::frame).contains(row.get("frame"));
        }
    }

    @Test
    void artsOwnFramesAreReadAndALambdaIsToldFromTheBalancedLinesOfItsClass() throws IOException {
        String text = text("art-android13.txt");

        assertThat(CallDump.recognises(text)).isTrue();
        assertThat(likeliest(text).get(0))
                .returns("com.example.app.MainScreen.lambda$watchLater$0(MainScreen.java:28)", CallSite::appFrame)
                .returns("android.content.IClipboard.addPrimaryClipChangedListener", CallSite::sdkMethod)
                .returns(10, CallSite::calls)
                .returns(0, CallSite::undone);
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n"})
    void aMappingGivesBackTheSourcesNames(String lineEnd) throws IOException {
        Mapping mapping = Mapping.of("mapping.txt", text("obfuscated.map").replace("\n", lineEnd));

        assertThat(CallSites.likeliest(List.of(CallDump.of(text("obfuscated-api34.txt"))), mapping))
                .extracting(CallSite::frame, CallSite::appFrame)
                .containsExactly(tuple(WIDGET, WIDGET));
        assertThat(mapping.undoClass("k")).isEqualTo(APP + ".Fix");
        assertThat(mapping.undoClass("android.os.Binder")).isEqualTo("android.os.Binder");
    }

    @Test
    void aLibrarysMethodThatR8InlinedIsAFrameAgain() throws IOException {
        Mapping mapping = Mapping.of("mapping.txt", """
                com.example.weather.Map -> A:
                # {"id":"sourceFile","fileName":"Map.kt"}
                    18:18:void io.acme.Gps.follow():70:70 -> a
                    18:18:void show():31 -> a
                """);

        assertThat(CallSites.likeliest(List.of(CallDump.of(text("obfuscated-api34.txt"))), mapping))
                .extracting(CallSite::frame, CallSite::appFrame)
                .containsExactly(tuple("io.acme.Gps.follow(Gps.java:70)", APP + ".Map.show(Map.kt:31)"));
    }

    @Test
    void aFileThatIsNoMappingOrIsDamagedIsRefused() {
        assertThatThrownBy(() -> Mapping.of("seeds.txt", "com.example.Main\n"))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("seeds.txt is no mapping");
        assertThatThrownBy(() -> Mapping.of("mapping.txt", "com.example.Main -> a:\n    12:void (\n"))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("Cannot read the mapping mapping.txt");
    }

    @Test
    void processesThatDidNotAnswerAreSaid() throws IOException {
        assertThat(CallDump.of(text("control-timeout-and-death-api36.txt")).problems())
                .satisfiesExactly(
                        first -> assertThat(first).contains(APP + ":sync", "within 5 s"),
                        second -> assertThat(second).contains("com.example.gone", "died"));
    }

    @Test
    void aPastedDumpReadsTheSameAndACutOneSaysSo() throws IOException {
        String text = text("two-sites-api34.txt");
        String pasted = text.replace("\t", "\u00a0   ").replaceAll("\n+", " \r\n");

        assertThat(CallDump.recognises(pasted)).isTrue();
        assertThat(likeliest(pasted)).isEqualTo(likeliest(text)).hasSize(1);
        assertThat(CallDump.of(text.substring(0, text.lastIndexOf('('))).problems())
                .singleElement()
                .asString()
                .contains("ends in the middle");
    }
}
