package dev.binderwatch.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.baseline.SavedRun;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a run has seen outlasts a deleted data directory, a fault in storing a poll, and a late last poll. */
class NothingLostTest {

    @TempDir
    Path dir;

    private final Soak soak = new Soak();

    private History begin(Path dataDir) {
        History history = History.open(dataDir);
        history.recordRun(
                RunInfo.begin(Instant.EPOCH, 30, null, null, List.of()).under(Rules.DEFAULTS, null));
        return history;
    }

    private void poll(History history, int polls, History.State state) {
        for (int poll = 0; poll < polls; poll++, soak.hours += 0.1) {
            history.record(Polls.next(soak, null), state);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "history.db"})
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "an open file cannot be deleted there")
    void aHistoryThatIsDeletedDuringTheRunIsWrittenAgain(String deleted) throws IOException {
        Path data = dir.resolve("build/leaks");
        soak.fromApp = hours -> 1_000 * hours;
        try (History history = begin(data)) {
            poll(history, 30, null);
            Folders.delete(data.resolve(deleted));
            poll(history, 5, null);
            history.updateRun(run -> run.endedAt(soak.now()));
            poll(history, 5, null);
            assertThatThrownBy(() -> History.open(data)).hasMessageContaining("Another binderwatch");
        }
        try (History history = History.read(data)) {
            assertThat(history.findings()).isNotEmpty().isEqualTo(soak.diagnosis.findings());
            assertThat(history.devices().get(0).firstSeconds()).isEqualTo(3_600);
            assertThat(history.verdict(Instant.now()).outcome()).isEqualTo(Verdict.Outcome.FAIL);
        }
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "an open file cannot be deleted there")
    void aFileThatHasTakenTheHistorysPlaceIsLeftAlone() throws IOException {
        Path data = dir.resolve("leaks");
        try (History unused = begin(data)) {
            Folders.delete(data);
            Files.writeString(Files.createDirectories(data).resolve("history.db"), "another's");
        }
        assertThat(data.resolve("history.db")).hasContent("another's");
    }

    @ParameterizedTest
    @ValueSource(strings = {"checkpoint", "notes"})
    void aFaultInStoringPollsLosesNoFinding(String part) {
        History.State faulty = new History.State() {
            private <T> T unlessFaulty(String name, T value) {
                if (name.equals(part)) {
                    throw new IllegalStateException("a planted fault");
                }
                return value;
            }

            @Override
            public byte[] checkpoint() {
                return unlessFaulty("checkpoint", new byte[0]);
            }

            @Override
            public List<Finding> findings() {
                return soak.diagnosis.findings();
            }

            @Override
            public Object notes() {
                return unlessFaulty("notes", Map.of());
            }
        };
        soak.fromApp = hours -> 1_000 * hours;
        try (History history = begin(dir)) {
            poll(history, 30, faulty);
            assertThat(history.verdict(soak.now()).outcome()).isEqualTo(Verdict.Outcome.FAIL);
        }
        try (History history = History.read(dir)) {
            assertThat(history.findings()).isNotEmpty().isEqualTo(soak.diagnosis.findings());
            assertThat(history.verdict(soak.now()).outcome()).isNotEqualTo(Verdict.Outcome.PASS);
        }
    }

    @Test
    void aSoakWhoseLastPollWasLateIsInconclusiveAndStillASoak() {
        try (History history = begin(dir)) {
            poll(history, 10, null);
            history.updateRun(
                    run -> run.stillAliveAt(soak.now(), List.of("phone")).doubted("It was late."));
            Verdict verdict = history.verdict(soak.now());
            assertThat(verdict.reason()).isEqualTo("phone: It was late.");
            assertThat(SavedRuns.of("", history, verdict).devices())
                    .extracting(SavedRun::byRounds)
                    .containsExactly(false);
        }
    }

    @Test
    void aSoakOfTheLastReleaseThatStoredItsVerdictIsNotTakenForARepeat() {
        RunInfo judged = RunInfo.begin(Instant.EPOCH, 30, null, null, List.of())
                .judged(new Verdict(Verdict.Outcome.INCONCLUSIVE, "", Severity.WARNING, List.of()));
        assertThat(judged.byRounds()).isTrue();
        assertThat(judged.stillAliveAt(Instant.EPOCH, List.of()).byRounds()).isFalse();
    }
}
