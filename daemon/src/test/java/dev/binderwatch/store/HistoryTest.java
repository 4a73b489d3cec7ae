package dev.binderwatch.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.status.Round;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryTest {
    private static final SeriesKey EDGE = new SeriesKey(Metric.EDGE_REFS, "system_server", Soak.APP);

    @TempDir
    Path dir;

    private final Soak soak = new Soak();

    private final History.State state = new History.State() {
        @Override
        public byte[] checkpoint() {
            return soak.diagnosis.checkpoint();
        }

        @Override
        public List<Finding> findings() {
            return soak.diagnosis.findings();
        }

        @Override
        public Object notes() {
            return Map.of();
        }
    };

    private void record(History history, int rounds, String mark) {
        for (int round = 1; round <= rounds; round++, soak.hours += 1 / 60.0) {
            history.record(Polls.next(soak, round == rounds ? mark : null), state);
        }
    }

    @Test
    void theCheckpointAndTheJournalGiveBackTheSameDiagnosis() throws IOException {
        soak.fromApp = hours -> 1_000 * hours;
        try (History history = History.open(dir)) {
            record(history, 107, null);
        }
        try (History history = History.open(dir)) {
            Recovery recovery = history.recover("phone");
            Diagnosis resumed = Diagnosis.resume(
                    "phone", Rules.DEFAULTS, recovery.checkpoint().orElseThrow());
            recovery.journal().forEach(entry -> resumed.observe(entry.snapshot(), entry.at()));

            assertThat(recovery.journal()).isNotEmpty();
            assertThat(history.findings()).isNotEmpty().isEqualTo(soak.diagnosis.findings());
            assertThat(resumed.observe(soak.snapshot(), soak.now())).isEqualTo(soak.observe(soak.snapshot()));
        }
    }

    @Test
    void thinningKeepsFindingsMarksAndTheFloor() throws IOException {
        soak.fromApp = hours -> 100 + 20 * hours + hours * 60 % 17 * 10;
        long budget = 200_000;
        List<Finding> findings;
        try (History history = History.open(dir)) {
            record(history, 1_234, "night");
            record(history, 4_000, null);
            DeviceHistory before = history.devices().get(0);
            double mark = before.marks().get(0).deviceSeconds();
            Map<SeriesKey, Integer> atMark = before.valuesAt(Metric.EDGE_REFS, mark);
            Integer floor = before.lowest(EDGE, mark, before.lastSeconds());
            int points = before.points(EDGE, 0).size();
            findings = history.findings();
            history.keepWithin(budget, () -> false);

            assertThat(before.points(EDGE, 0)).hasSizeBetween(100, points / 2);
            assertThat(before.valuesAt(Metric.EDGE_REFS, mark)).isEqualTo(atMark);
            assertThat(before.lowest(EDGE, mark, before.lastSeconds())).isEqualTo(floor);
        }
        assertThat(Files.size(dir.resolve("history.db"))).isLessThan(budget);
        try (History history = History.read(dir)) {
            assertThat(history.findings()).isNotEmpty().isEqualTo(findings);
        }
    }

    @Test
    void seriesThatComeGoAndReturnHaveTheirValueAtEveryMoment() {
        Random random = new Random(7);
        List<Map<SeriesKey, Integer>> truth = new ArrayList<>();
        for (int run = 0; run < 3; run++) {
            try (History history = History.open(dir)) {
                for (int round = 0; round < 20; round++) {
                    Map<SeriesKey, Integer> values = new HashMap<>();
                    random.ints(4, 0, 8)
                            .forEach(app ->
                                    values.put(SeriesKey.of(Metric.BINDER_REFS, "app" + app), random.nextInt(3)));
                    Readings readings = new Readings(Set.of(Metric.BINDER_REFS), values, Set.of());
                    history.record(
                            new Round(
                                    Polls.STATUS,
                                    soak.now(),
                                    truth.size(),
                                    soak.snapshot(),
                                    readings,
                                    List.of(),
                                    List.of(),
                                    List.of()),
                            state);
                    truth.add(values);
                }
                for (double seconds = 0; seconds < truth.size(); seconds += 0.5) {
                    assertThat(history.devices().get(0).valuesAt(Metric.BINDER_REFS, seconds))
                            .isEqualTo(truth.get((int) seconds));
                }
            }
        }
    }

    @Test
    void aSecondDaemonIsRefusedButAReaderIsNot() {
        try (History history = History.open(dir);
                History reader = History.read(dir)) {
            record(history, 1, null);

            assertThatThrownBy(() -> History.open(dir))
                    .isInstanceOf(UserError.class)
                    .hasMessageContaining("Another binderwatch");
            assertThat(reader.devices()).hasSize(1);
        }
    }

    @Test
    void aNewerFormatIsRefusedUntouched() throws SQLException, IOException {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + dir.resolve("history.db"));
                Statement statement = connection.createStatement()) {
            statement.executeUpdate("PRAGMA user_version = " + (Schema.VERSION + 1));
        }
        byte[] before = Files.readAllBytes(dir.resolve("history.db"));

        assertThatThrownBy(() -> History.open(dir))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("from a newer binderwatch");
        assertThatThrownBy(() -> History.read(dir))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("from a newer binderwatch");
        assertThat(dir.resolve("history.db")).hasBinaryContent(before);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 8_192})
    void aDamagedDatabaseIsSetAsideAndNeverDeleted(int from) throws IOException {
        try (History history = History.open(dir)) {
            record(history, 50, null);
        }
        byte[] damaged = Files.readAllBytes(dir.resolve("history.db"));
        Arrays.fill(damaged, from, from + 30_000, (byte) 0x55);
        Files.write(dir.resolve("history.db"), damaged);

        try (History history = History.open(dir);
                Stream<Path> files = Files.list(dir)) {
            record(history, 1, null);

            assertThat(history.devices()).hasSize(1);
            assertThat(files.filter(file -> file.toString().matches(".*damaged-\\d+")))
                    .singleElement()
                    .satisfies(aside -> assertThat(aside).hasBinaryContent(damaged));
        }
    }

    @Test
    void evidenceStaysWithinItsBudgetAndKeepsTheNewest() throws IOException {
        Evidence evidence = new Evidence(dir, 1_000_000);
        Random random = new Random(1);
        Path last = null;
        for (int round = 0; round < 60; round++) {
            byte[] noise = new byte[40_000];
            random.nextBytes(noise);
            List<RawDump> dumps = List.of(new RawDump("services", noise.length, out -> out.write(noise)));
            evidence.noteRound("../a:b", round, dumps, List.of());
            last = evidence.saveRounds("../a:b", "f" + round / 3, round, dumps);
        }

        assertThat(Folders.size(dir.resolve("evidence"))).isBetween(400_000L, 1_000_000L);
        assertThat(Folders.list(last)).hasSizeGreaterThan(2);
        assertThat(Folders.list(dir)).containsExactly(dir.resolve("evidence"));
    }
}
