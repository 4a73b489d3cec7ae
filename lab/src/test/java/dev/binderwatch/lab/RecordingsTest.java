package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.Recording;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.status.Verdict;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The meminfo of real apps over time, through {@code analyze}. */
class RecordingsTest {
    private static final Path RECORDINGS = Path.of(System.getProperty("binderwatch.root", ".."))
            .toAbsolutePath()
            .normalize()
            .resolveSibling("shared/recordings");

    @TempDir
    Path dir;

    private record Judged(Verdict verdict, List<Finding> findings) {}

    private static Recording recording(String name) throws IOException {
        assumeTrue(Files.isDirectory(RECORDINGS), "skipped: no recordings at " + RECORDINGS);
        return Recording.read(RECORDINGS.resolve(name + ".tsv"));
    }

    /** Every dump; those that {@code run} would read at its default cadence; and one in five minutes. */
    private static List<Collection<Recording.Row>> samplings(Recording recording) {
        return List.of(recording.rows().values(), every(90, recording), every(300, recording));
    }

    private static List<Recording.Row> every(int seconds, Recording recording) {
        return DoubleStream.iterate(0, at -> at <= recording.seconds(), at -> at + seconds)
                .mapToObj(recording::at)
                .distinct()
                .toList();
    }

    private Judged analyze(Collection<Recording.Row> rows) throws IOException {
        Path file = Files.writeString(
                dir.resolve("meminfo.txt"),
                rows.stream().map(Recording.Row::meminfo).collect(Collectors.joining("\n")));
        Analysis analysis = new Analysis(
                Rules.DEFAULTS, Duration.ofSeconds(30), InputStream.nullInputStream(), Instant.EPOCH, poll -> {});
        analysis.add(file);
        Analysis.Result result = analysis.finish();
        return new Judged(analysis.verdict(result, Severity.WARNING), result.findings());
    }

    @ParameterizedTest
    @CsvSource({
        "anonymous-class-a, PROXY_BINDERS",
        "anonymous-class-b, PROXY_BINDERS",
        "rotation-a, LOCAL_BINDERS",
        "timer-task, PROXY_BINDERS"
    })
    void aLeakOfActivitiesIsOneWarningAboutTheCountThatRoseWithThem(String name, Metric grows) throws IOException {
        for (Collection<Recording.Row> rows : samplings(recording(name))) {
            Judged judged = analyze(rows);

            assertThat(judged.verdict.outcome())
                    .as("%d dumps: %s", rows.size(), judged)
                    .isEqualTo(Verdict.Outcome.FAIL);
            assertThat(judged.findings)
                    .filteredOn(finding -> finding.severity() != Severity.INFO)
                    .as("%d dumps", rows.size())
                    .singleElement()
                    .satisfies(leak -> {
                        assertThat(leak.withdrawn()).isFalse();
                        assertThat(leak.summary()).contains("Activities");
                        assertThat(leak.series().get(0).metric()).isEqualTo(grows);
                    });
        }
    }

    @Test
    void theFastestLeakFailsWithinFifteenMinutes() throws IOException {
        assertThat(analyze(recording("timer-task").rows().headMap(15 * 60.0).values())
                        .verdict
                        .outcome())
                .isEqualTo(Verdict.Outcome.FAIL);
    }

    @ParameterizedTest
    @ValueSource(strings = {"astrid", "bitmap-a", "listener-a", "pdf-viewer-a", "sensor-a", "system-server", "vlc-a"})
    void aRunWithoutABinderLeakPassesAndHasNoFinding(String name) throws IOException {
        for (Collection<Recording.Row> rows : samplings(recording(name))) {
            Judged judged = analyze(rows);

            assertThat(judged.verdict.outcome())
                    .as("%d dumps: %s", rows.size(), judged)
                    .isEqualTo(Verdict.Outcome.PASS);
            assertThat(judged.findings).isEmpty();
        }
    }
}
