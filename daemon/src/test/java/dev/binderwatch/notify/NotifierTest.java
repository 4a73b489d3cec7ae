package dev.binderwatch.notify;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Json;
import dev.binderwatch.view.Summary;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class NotifierTest {
    private static final List<String> SERIALS =
            IntStream.range(0, 30).mapToObj(number -> "phone" + number).toList();

    @TempDir
    Path dir;

    private final History history = History.inMemory();

    NotifierTest() {
        history.recordRun(
                RunInfo.begin(Instant.EPOCH, 30, null, null, List.of()).stillAliveAt(Instant.EPOCH, SERIALS));
    }

    @AfterEach
    void close() {
        history.close();
    }

    /** Each notice goes to a file of its own. */
    private Notifier notifier() {
        return new Notifier(List.of("sh", "-c", "cat >\"$0/$$.json\"", dir.toString()), history, null);
    }

    private List<JsonNode> notices() throws IOException {
        List<JsonNode> notices = new ArrayList<>();
        for (File file : dir.toFile().listFiles()) {
            notices.add(Json.MAPPER.readTree(file));
        }
        return notices;
    }

    /** Stores a warning, and sends whatever is due. */
    private void warn(String id, String culprit, String subject) {
        history.recordFindings(List.of(new Finding(
                id,
                "phone0",
                Finding.State.OPEN,
                Kind.PROXY_GROWTH,
                Severity.WARNING,
                "system_server",
                culprit,
                subject,
                900,
                300.0,
                null,
                null,
                null,
                "It leaks " + subject + ".",
                "",
                List.of(),
                null,
                List.of(),
                0,
                Instant.EPOCH,
                Instant.EPOCH,
                Instant.EPOCH,
                null)));
        notifier().close();
    }

    private static Soak phone(int number, Rules rules) {
        Soak soak = new Soak();
        soak.diagnosis = new Diagnosis(SERIALS.get(number), rules);
        soak.root = false;
        soak.stepSeconds = 600;
        double rate = 250 + 5 * number;
        if (number < 20) {
            soak.fromApp = hours -> 30 + rate * hours;
        } else if (number < 22) {
            soak.fromOther = hours -> 30 + rate * hours;
        } else if (number < 24) {
            soak.recipients = hours -> 300 + rate * hours;
        } else if (number < 25) {
            soak.locals = hours -> 300 + rate * hours;
        }
        return soak;
    }

    private void watch(List<Soak> phones) {
        try (Notifier notifier = notifier()) {
            for (int poll = 0; poll < 48; poll++) {
                for (Soak phone : phones) {
                    List<Finding> changed = phone.observe(phone.snapshot()).changed();
                    phone.hours += phone.stepSeconds / 3_600;
                    history.recordFindings(changed);
                    notifier.changed(changed);
                }
            }
        }
    }

    @Test
    void thirtyPhonesWithFourBugsGiveFourNoticesAndTheNextDaemonNone() throws IOException {
        watch(IntStream.range(0, 30)
                .mapToObj(number -> phone(number, Rules.DEFAULTS))
                .toList());
        notifier().close();
        assertThat(Summary.of(history).bugs())
                .extracting(bug -> bug.devices().size())
                .containsExactlyInAnyOrder(20, 2, 2, 1);
        assertThat(notices())
                .extracting(notice -> notice.path("signature").asText())
                .containsExactlyInAnyOrderElementsOf(Summary.of(history).bugs().stream()
                        .map(bug -> bug.signature())
                        .toList());
    }

    @Test
    void anAcceptedKnownIssueIsNoNews() throws IOException {
        KnownIssue known = new KnownIssue(new Rules.Ignore(null, Soak.APP, null), "BUG-1", 1_000.0, null, null);
        watch(List.of(
                phone(0, new Rules(Map.of(), List.of(), List.of(known), Rules.DEFAULTS.healthyLoad(), List.of()))));
        assertThat(Summary.of(history).bugs()).hasSize(1);
        assertThat(notices()).isEmpty();
    }

    @Test
    void aBugWhoseCulpritBecomesKnownIsNotNewButTheNextOneIs() throws IOException {
        warn("1", null, null);
        warn("1", "com.demo", "IListener");
        assertThat(notices()).hasSize(1);
        warn("2", "com.other", "IThing");
        assertThat(notices()).hasSize(2);
    }

    @Test
    void namesWithMarkupAndShellCharactersStayText() throws IOException {
        String name = "\"}<b>'$(touch " + dir.resolve("ran") + ")`id`\n\u001b[2J";
        warn("1", name, name);
        assertThat(notices()).singleElement().satisfies(notice -> {
            assertThat(notice.path("culprit").asText()).isEqualTo(name);
            assertThat(notice.path("text").asText()).contains("<b>'$(touch").doesNotContain("\n", "\u001b");
        });
    }

    @Test
    void aNoticeThatFailedIsSentAgainByTheNextDaemon() throws IOException {
        warn("1", "com.demo", "IListener");
        history.recordRun(
                RunInfo.begin(Instant.EPOCH, 30, null, null, List.of()).stillAliveAt(Instant.EPOCH, SERIALS));
        new Notifier(List.of("false"), history, null).close();
        notifier().close();
        assertThat(notices()).hasSize(2);
    }

    @Test
    void aCommandThatFailsHangsOrIsMissingSaysSo() throws Exception {
        warn("1", "com.demo", "IListener");
        Notice notice = Notice.of(Summary.of(history).bugs().get(0), null);
        Duration patience = Duration.ofMinutes(1);
        assertThat(new NotifyCommand(List.of("sh", "-c", "echo no route >&2; exit 7"), patience).run(notice))
                .isEqualTo("ended with exit code 7 (no route)");
        assertThat(new NotifyCommand(List.of("sleep", "600"), Duration.ofMillis(50)).run(notice))
                .startsWith("was killed");
        assertThat(new NotifyCommand(List.of(dir.resolve("missing").toString()), patience).run(notice))
                .startsWith("could not be started");
    }
}
