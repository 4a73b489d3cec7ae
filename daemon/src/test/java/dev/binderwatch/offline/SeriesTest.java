package dev.binderwatch.offline;

import static dev.binderwatch.Texts.analyzeSeries;
import static dev.binderwatch.Texts.sample;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.Texts;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.Verdict;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SeriesTest {
    @TempDir
    Path dir;

    private void write(String name, String text) throws IOException {
        Files.createDirectories(dir.resolve(name).getParent());
        Files.writeString(dir.resolve(name), text);
    }

    private static String meminfo(int recipients) {
        return sample("meminfo").replace("1250", Integer.toString(recipients));
    }

    @ParameterizedTest
    @CsvSource({"N/meminfo, N/uptime.txt", "N-meminfo, N-uptime.txt", "round-N/a/meminfo, round-N/uptime.txt"})
    void snapshotsComeInNumericOrderAndAreTimedByTheirUptime(String dump, String uptime) throws IOException {
        for (int i = 0; i < 12; i++) {
            write(dump.replace("N", "" + i), meminfo(1_000 + 100 * i));
            write(uptime.replace("N", "" + i), 3_600 * i + (i % 2 == 0 ? ".50 17.25\n" : " 17\n"));
        }

        assertThat(analyzeSeries(dir).findings()).singleElement().satisfies(finding -> {
            assertThat(finding.kind()).isEqualTo(Kind.DEATH_RECIPIENT_GROWTH);
            assertThat(finding.severity()).isEqualTo(Severity.WARNING);
            assertThat(finding.ratePerHour()).isCloseTo(100, withinPercentage(1));
        });
    }

    @Test
    void withoutAnUptimeTheyAreOneIntervalApartAndACutOneIsNoFall() throws IOException {
        for (int i = 0; i < 12; i++) {
            write(
                    i + ".txt",
                    i == 9
                            ? meminfo(1_000).substring(0, meminfo(1_000).lastIndexOf("1000") + 1)
                            : meminfo(1_000 + 400 * i));
        }
        Analysis.Result result = analyzeSeries(dir);

        assertThat(result.warnings()).singleElement().asString().contains("9.txt", "is cut");
        assertThat(result.findings()).singleElement().satisfies(finding -> assertThat(finding.ratePerHour())
                .isCloseTo(48_000, withinPercentage(1)));
    }

    private static String atrace(int fromSecond, int toSecond, int perSecond) {
        return IntStream.range(fromSecond / 10, toSecond / 10)
                .mapToObj(tick -> "<...>-901 [000] .... %d.000000: tracing_mark_write: C|900|JNI Global Refs|%d\n"
                        .formatted(tick * 10, 3_000 + tick * 10 * perSecond))
                .collect(Collectors.joining("", "# tracer: nop\n", ""));
    }

    private Verdict verdict() {
        Analysis analysis = Texts.analysis();
        analysis.addSeries(dir);
        return analysis.verdict(analysis.finish(), Severity.WARNING);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16"})
    void aLongTraceIsASeriesAndTakesItsNamesFromTheFilesBesideIt(String encoding) throws IOException {
        write("ps.txt", sample("ps"));
        Files.writeString(dir.resolve("trace"), atrace(600, 7_800, 3), Charset.forName(encoding));
        Analysis.Result result = Texts.analyze(dir);

        assertThat(result.snapshots()).hasSize(240);
        assertThat(result.findings()).singleElement().satisfies(finding -> {
            assertThat(finding.holder()).isEqualTo("system_server");
            assertThat(finding.ratePerHour()).isCloseTo(10_800, withinPercentage(2));
        });
    }

    @Test
    void tracesThatOverlapAreNoReboot() throws IOException {
        write("early", atrace(600, 1_200, 0));
        write("late", atrace(900, 1_500, 0));

        assertThat(analyzeSeries(dir).snapshots())
                .extracting(SnapshotFigures::uptimeSeconds)
                .hasSize(30)
                .isSorted();
    }

    @Test
    void aClimbThatIsStillUndecidedDoesNotPass() throws IOException {
        for (int i = 0; i < 40; i++) {
            write(i + ".txt", meminfo(1_000 + 12 * i));
        }

        assertThat(verdict().outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
        assertThat(verdict().reason()).contains("death recipients", "longer");
    }

    @Test
    void aPassSaysWhatItWouldHaveCaught() throws IOException {
        for (int i = 0; i < 20; i++) {
            write(i + ".txt", meminfo(1_000 + i % 3));
        }

        assertThat(verdict().outcome()).isEqualTo(Verdict.Outcome.PASS);
        assertThat(verdict().detectablePerHour()).isPositive();
    }

    @ParameterizedTest
    @ValueSource(strings = {"proxies", "intents"})
    void dumpsWithoutNumbersAreToldApartByRepeating(String dump) throws IOException {
        write("monday", sample(dump));
        write("tuesday", sample(dump));

        assertThat(analyzeSeries(dir).snapshots()).hasSize(2);
    }

    @Test
    void filesBesideTheSnapshotsDescribeThemAll() throws IOException {
        write("getprop.txt", sample("getprop"));
        write("ps.txt", sample("ps"));
        write("1-state", sample("state"));
        write("2-state", sample("state"));

        assertThat(analyzeSeries(dir).snapshots()).hasSize(2).allSatisfy(snapshot -> {
            assertThat(snapshot.sdk()).isEqualTo(34);
            assertThat(snapshot.processes())
                    .extracting(SnapshotFigures.ProcessFigures::name)
                    .contains("com.demo");
        });
    }

    @Test
    void aRiseThatOnlyTheHistogramOfInterfacesShowsIsNoPass() throws IOException {
        write("1.txt", Texts.sample("proxies").replace("x4100", "x3"));
        write("2.txt", Texts.sample("proxies").replace("x4100", "x2503"));

        assertThat(verdict().outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
        assertThat(verdict().reason()).contains("com.demo.IListener", "rose by 2,500");
    }
}
