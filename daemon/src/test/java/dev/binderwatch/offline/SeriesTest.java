package dev.binderwatch.offline;

import static dev.binderwatch.Texts.analyzeSeries;
import static dev.binderwatch.Texts.sample;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
}
