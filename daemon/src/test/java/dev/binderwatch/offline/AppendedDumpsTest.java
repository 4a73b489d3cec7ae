package dev.binderwatch.offline;

import static dev.binderwatch.Texts.sample;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.Texts;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that hold one dump many times, as a script's loop leaves them. */
class AppendedDumpsTest {
    private static final int DUMPS = 12;

    @TempDir
    Path dir;

    private Path appended(String name, IntFunction<String> dump) throws IOException {
        return Files.writeString(
                dir.resolve(name), IntStream.range(0, DUMPS).mapToObj(dump).collect(Collectors.joining()));
    }

    /** It gains 100 death recipients a dump, and has no clock. */
    private static String meminfo(int dump) {
        return sample("meminfo").replace("1250", "" + (1_000 + 100 * dump)).replaceAll("(?m)^Uptime: .*\n", "");
    }

    private static void assertLeaksHourly(Analysis.Result result) {
        assertThat(result.snapshots()).hasSize(DUMPS);
        assertThat(result.findings()).singleElement().satisfies(finding -> {
            assertThat(finding.kind()).isEqualTo(Kind.DEATH_RECIPIENT_GROWTH);
            assertThat(finding.ratePerHour()).isCloseTo(100, withinPercentage(1));
        });
    }

    @Test
    void everyKindOfDumpIsASeriesWhenItRepeats() {
        for (String name : Texts.SAMPLES) {
            if (!List.of("getprop", "packages", "overflow", "proxymap").contains(name)) {
                Analysis.Result result = Pastes.analyze(sample(name).repeat(3));

                assertThat(result.snapshots())
                        .as(name)
                        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("source")
                        .isEqualTo(Stream.generate(() ->
                                        Pastes.analyze(sample(name)).snapshots().get(0))
                                .limit(3)
                                .toList());
                assertThat(result.warnings()).as(name).isEmpty();
            }
        }
    }

    @Test
    void theKernelsFileOfOneProcessIsASeriesToo() {
        String context = "binder proc state:\nproc 7\ncontext %s\n  ref 1: desc 0 node 1 s 1 w 1 d 0\n";

        assertThat(Pastes.analyze((context.formatted("binder") + context.formatted("hwbinder")).repeat(3))
                        .snapshots())
                .extracting(snapshot -> snapshot.binder().refs())
                .containsExactly(2, 2, 2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Uptime: 5 Realtime: %2$d000",
                "%2$d.50 17.25",
                "Fri Jan  2 %1$02d:04:05 UTC 2026",
                "=== 2026-01-02 %1$02d:04:05 ==="
            })
    void theyAreTimedByTheLinesBetweenThem(String time) throws IOException {
        assertLeaksHourly(Texts.analyze(
                appended("log", i -> time.formatted(i, 3_600 * i) + "\n" + meminfo(i) + sample("state"))));
    }

    @Test
    void eachKindMayHaveAFileOfItsOwn() throws IOException {
        appended("meminfo", AppendedDumpsTest::meminfo);
        appended("uptime", i -> 3_600 * i + ".50 17.25\n");
        Files.writeString(dir.resolve("getprop"), sample("getprop"));

        assertLeaksHourly(Texts.analyze(dir));
        assertLeaksHourly(Texts.analyzeSeries(dir));
        assertThat(Texts.analyze(dir).snapshots()).allMatch(snapshot -> snapshot.sdk() == 34);
    }

    @Test
    void aZipOrAFolderOfDumpsIsASeriesInNumericOrder() throws IOException {
        Path folder = Files.createDirectory(dir.resolve("folder"));
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(dir.resolve("zip")))) {
            for (int i = DUMPS - 1; i >= 0; i--) {
                String dump = "Uptime: 5 Realtime: " + 3_600_000 * i + "\n" + meminfo(i);
                Files.writeString(folder.resolve("meminfo-" + i), dump);
                zip.putNextEntry(new ZipEntry("meminfo-" + i));
                zip.write(dump.getBytes(UTF_8));
            }
        }

        assertLeaksHourly(Texts.analyze(folder));
        assertLeaksHourly(Texts.analyze(dir.resolve("zip")));
    }

    @Test
    void bugreportsThatWereJoinedAreReadApartButNoneIsSplit() throws IOException {
        assertLeaksHourly(Texts.analyze(appended(
                "all",
                i -> "== dumpstate: 2026-01-02 %02d:04:05\n------ DUMPSYS (dumpsys) ------\n".formatted(i)
                        + meminfo(i).repeat(2))));
    }

    @Test
    void anAppThatRestartedIsInTheNextSnapshotAndAnotherAppInTheSame() {
        String dump = "Uptime: 5 Realtime: %d\n** MEMINFO in pid %d [%s] **\nLocal Binders: 1 Proxy Binders: 1\n";
        String text = dump.formatted(1, 7, "a.b") + dump.formatted(2, 8, "c.d") + dump.formatted(3, 9, "a.b");

        assertThat(Pastes.analyze(text).snapshots())
                .extracting(snapshot -> snapshot.processes().size())
                .containsExactly(2, 1);
    }

    @Test
    void aDumpThatIsCutIsNamedAndTheRestIsJudged() throws IOException {
        Analysis.Result result = Texts.analyze(appended(
                "log",
                i -> 3_600 * i + ".50 17.25\n" + (i == 4 ? meminfo(i).replaceAll("(?s)Death.*", "\n") : meminfo(i))));

        assertLeaksHourly(result);
        assertThat(result.warnings()).singleElement().asString().contains("dump 5 of 12", "is cut");
    }

    @Test
    void aLogBesideASeriesIsReadAndADumpWithoutAPlaceInItIsMentioned() throws IOException {
        Files.writeString(dir.resolve("1.txt"), meminfo(0));
        Files.writeString(dir.resolve("logcat.txt"), sample("overflow"));
        Files.writeString(dir.resolve("extra.txt"), meminfo(0));
        Files.writeString(dir.resolve("ps.txt"), sample("ps"));

        Analysis.Result result = Texts.analyzeSeries(dir);

        assertThat(result.findings()).extracting(Finding::kind).containsExactly(Kind.CRASH);
        assertThat(result.warnings()).singleElement().asString().contains("extra.txt", "left out");
    }

    @Test
    void aDiffSaysThatItTakesOnlyTheLast() throws IOException {
        Path file = appended("log", AppendedDumpsTest::meminfo);

        assertThat(FilePair.read(file, file, InputStream.nullInputStream()).warnings())
                .anyMatch(warning -> warning.contains("12 snapshots"));
    }
}
