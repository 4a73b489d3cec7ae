package dev.binderwatch.offline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.Texts;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Captures of Debian's binder driver with full buffers, deadlocks and leaked descriptors, against what was done. */
class StrainedDriverTest {
    @TempDir
    Path dir;

    /** Analyzes the scenario's files that match, with a process list made from its TRUTH.txt. */
    private Analysis.Result analyze(String scenario, String glob) throws IOException {
        Path captures = SharedFiles.resolve("strain/" + scenario);
        Path series = Files.createTempDirectory(dir, "series");
        String ps = Files.readAllLines(captures.resolve("TRUTH.txt")).stream()
                .filter(line -> line.startsWith("process "))
                .map(line -> line.replaceFirst("process (\\d+) uid (\\d+) (\\S+) .*", "$1 1 $2 $3\n"))
                .collect(Collectors.joining("", "PID PPID UID NAME\n", ""));
        try (DirectoryStream<Path> files = Files.newDirectoryStream(captures, glob + "*")) {
            for (Path file : files) {
                String name = file.getFileName().toString();
                Files.copy(file, series.resolve(name));
                Files.writeString(series.resolve(name.substring(0, 2) + "-ps.txt"), ps);
            }
        }
        return Texts.analyzeSeries(series);
    }

    private Finding only(String scenario, String glob) throws IOException {
        List<Finding> findings = analyze(scenario, glob).findings();
        assertThat(findings).hasSize(1);
        return findings.get(0);
    }

    @ParameterizedTest
    @CsvSource({
        "6.1/unfreed-requests, 0, com.example.server, 1040000",
        "6.1/unfreed-requests, 06-state, com.example.server, 1040000",
        "6.1/unfreed-requests, 06-transactions, com.example.server, 1040000",
        "6.1/kept-replies, 0, com.example.hoarder, 1040384",
        "6.1/kept-replies, 04, com.example.hoarder, 1040384"
    })
    void unfreedParcelsAreTheFaultOfWhoeverReceivedThem(String scenario, String files, String holder, int bytes)
            throws IOException {
        Finding leak = only(scenario, files);

        assertThat(leak)
                .extracting(
                        Finding::kind,
                        Finding::severity,
                        Finding::holder,
                        Finding::culprit,
                        Finding::value,
                        Finding::limit)
                .containsExactly(Kind.UNFREED_BUFFERS, Severity.CRITICAL, holder, null, bytes, 1_040_384);
        assertThat(leak.summary()).doesNotContain("innocent", "system_server");
    }

    @Test
    void unfreedParcelsAreForecastBeforeTheBufferIsFull() throws IOException {
        Finding leak = only("6.1/unfreed-requests", "0[0-4]");

        assertThat(leak.severity()).isEqualTo(Severity.WARNING);
        assertThat(leak.secondsToLimit()).as("it took 1.4 s").isBetween(0.7, 2.1);
    }

    @ParameterizedTest
    @CsvSource({
        "6.1/stuck-oneway, 0, com.example.victim, , handler has not returned",
        "6.1/stuck-oneway, 06-state, com.example.victim, , handler has not returned",
        "6.12/stuck-oneway, 0, com.example.victim, com.example.feeder, handler has not returned",
        "6.12/stuck-oneway, 06, com.example.victim, com.example.feeder, handler has not returned",
        "6.1/frozen, 0, com.example.cached, , as when it is frozen",
        "6.1/frozen, 04-stats, com.example.cached, , stuck or frozen",
        "6.1/stuck-oneway, '0?-{stats,uptime}', com.example.victim, , stuck or frozen"
    })
    void aOnewayQueueNamesItsReceiverAndOnlyASenderThatTheDriverNames(
            String scenario, String files, String holder, String sender, String why) throws IOException {
        Finding backlog = only(scenario, files);

        assertThat(backlog)
                .extracting(Finding::kind, Finding::holder, Finding::culprit, Finding::limit)
                .containsExactly(Kind.ONEWAY_BACKLOG, holder, sender, 520_192);
        assertThat(backlog.fails(Severity.CRITICAL)).isTrue();
        assertThat(backlog.summary()).contains(why).doesNotContain("system_server");
    }

    @Test
    void statsAloneTellUnfreedParcelsFromAQueue() throws IOException {
        assertThat(only("6.1/unfreed-requests", "0?-{stats,uptime}"))
                .extracting(Finding::kind, Finding::severity, Finding::holder, Finding::value)
                .containsExactly(Kind.UNFREED_BUFFERS, Severity.WARNING, "com.example.server", 130);
    }

    @Test
    void twoReadsOfTheSameCycleAreADeadlock() throws IOException {
        Finding deadlock = only("6.1/deadlock", "0");

        assertThat(deadlock)
                .extracting(Finding::kind, Finding::severity, Finding::culprit, Finding::subject)
                .containsExactly(
                        Kind.DEADLOCK,
                        Severity.WARNING,
                        null,
                        "com.example.ping -> com.example.pong -> com.example.ping");
        assertThat(deadlock.summary())
                .contains("Thread 124 of com.example.ping waits for thread 121 of com.example.pong");
    }

    @ParameterizedTest
    @ValueSource(strings = {"00-state", "00-transactions"})
    void oneDumpWithoutAgesShowsTheChainAndFailsNothing(String file) throws IOException {
        Finding chain = only("6.1/deadlock", file);

        assertThat(chain.summary()).contains("com.example.ping -> com.example.pong -> com.example.ping");
        assertThat(chain.fails(Severity.WARNING)).isFalse();
    }

    @Test
    void aStarvedPoolIsNoDeadlockAndIsTracedToTheHal() throws IOException {
        Analysis.Result result = analyze("6.1/starvation", "0");

        assertThat(result.findings()).isEmpty();
        assertThat(result.warnings())
                .singleElement()
                .asString()
                .contains("Calls to system_server wait", "32 of them wait for vendor.hal");
    }

    @ParameterizedTest
    @ValueSource(strings = {"6.1/healthy", "6.1/one-huge-call", "6.1/oneway-spam"})
    void aLongPollAnOversizedCallAndABurstThatDrainedAreNoFindings(String scenario) throws IOException {
        assertThat(analyze(scenario, "0").findings()).isEmpty();
    }

    @Test
    void aCountOfDescriptorsGivesALeakAndItsLimit() throws IOException {
        assertThat(analyze("6.12/descriptors", "0").findings())
                .extracting(Finding::kind, Finding::holder, Finding::value, Finding::limit)
                .containsExactly(
                        tuple(Kind.DESCRIPTOR_GROWTH, "com.example.server", 1_024, 1_024),
                        tuple(Kind.NEAR_LIMIT, "com.example.server", 1_024, 1_024));
    }

    @Test
    void theTableSizeWarnsNearTheLimitAndIsNoCount() throws IOException {
        assertThat(analyze("6.1/descriptors", "0[0-2]").findings()).isEmpty();

        Finding bound = only("6.1/descriptors", "0[0-3]");
        assertThat(bound)
                .extracting(Finding::kind, Finding::severity, Finding::holder, Finding::resource, Finding::value)
                .containsExactly(Kind.NEAR_LIMIT, Severity.WARNING, "com.example.server", Resource.DESCRIPTORS, null);
        assertThat(bound.summary()).contains("more than 512");
    }

    /** The Nexus One's state has two nested callbacks that cross, and three others have a long poll. */
    @ParameterizedTest
    @ValueSource(strings = {"binder-state", "binder-stats"})
    void realDevicesStayQuietAlsoWhenNothingMovesForAMinute(String folder) throws IOException {
        try (Stream<Path> dumps = Files.list(SharedFiles.resolve("corpus/" + folder))) {
            assertThat(dumps.toList()).hasSize(9).allSatisfy(dump -> assertThat(
                            Texts.analyze(dump, dump, dump).findings())
                    .extracting(Finding::kind)
                    .doesNotContain(Kind.DEADLOCK, Kind.UNFREED_BUFFERS, Kind.ONEWAY_BACKLOG));
        }
    }
}
