package dev.binderwatch.view;

import static dev.binderwatch.status.Verdict.Outcome.INCONCLUSIVE;
import static dev.binderwatch.status.Verdict.Outcome.PASS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.LeakHistory;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.text.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SummaryTest {
    private static final String LISTENER = "a.IListener";

    private static List<Bug> bugs(Finding... findings) {
        return Summary.of(List.of(findings), Leaks.verdict(List.of(findings)), Map.of())
                .bugs();
    }

    @Test
    void aRowSaysWhichDevicesAndBuildsHaveTheBugAndWhichAreClearOfIt() {
        List<Finding> findings = List.of(
                Leaks.of("a", "com.demo", LISTENER, 7_200),
                Leaks.of("bb", "com.demo", LISTENER, 600),
                Leaks.of(Kind.PROXY_GROWTH, Severity.INFO, "early", "com.demo", LISTENER, null, null));
        Summary summary = Summary.of(
                findings,
                Leaks.verdict(
                        findings,
                        Leaks.device("idle", PASS),
                        Leaks.device("old", PASS),
                        Leaks.device("blind", INCONCLUSIVE)),
                Map.of("a", "B2", "bb", "B2", "idle", "B2", "old", "B1", "blind", "B0", "early", "B3"));

        assertThat(summary.bugs()).singleElement().satisfies(bug -> {
            assertThat(bug.signature()).isEqualTo(findings.get(0).signature());
            assertThat(bug.devices()).containsExactly("bb", "a");
            assertThat(bug.devicesWithout()).containsExactly("idle", "old");
            assertThat(bug.devicesUnchecked()).containsExactly("early", "blind");
            assertThat(bug.builds()).containsExactly("B2");
            assertThat(bug.buildsWithout()).containsExactly("B1");
            assertThat(bug.firstSeen()).isEqualTo(findings.get(0).openedAt());
            assertThat(bug.secondsToLimit()).isEqualTo(600);
        });
        JsonNode json = Json.MAPPER.valueToTree(summary);
        assertThat(json.at("/summary/0/devices/1").asText()).isEqualTo("a");
        assertThat(Json.MAPPER.convertValue(json, Summary.class)).isEqualTo(summary);
    }

    @Test
    void whatCrashedComesFirstThenTheSoonestLimitAndAHintHasNoRow() {
        Finding slow = Leaks.of("a", "com.crashed", LISTENER, 90_000);
        Finding again = Leaks.of("b", "com.crashed", LISTENER, 90_000)
                .withHistory(new LeakHistory(null, null, 3, Instant.ofEpochSecond(500)));

        List<Bug> bugs = bugs(
                Leaks.of("a", "com.later", LISTENER, 7_200),
                Leaks.of("b", "com.later", LISTENER, 7_200),
                Leaks.of("a", "com.soon", LISTENER, 60),
                Leaks.of(Kind.PROXY_GROWTH, Severity.INFO, "a", "com.hint", LISTENER, 1.0, null),
                slow,
                again,
                Leaks.of(Kind.CRASH, Severity.CRITICAL, "a", "com.crashed", null, null, slow.id()));

        assertThat(bugs).extracting(Bug::culprit).containsExactly("com.crashed", "com.soon", "com.later");
        assertThat(bugs.get(0).severity()).isEqualTo(Severity.CRITICAL);
        assertThat(bugs.get(0).crashes()).isEqualTo(4);
        assertThat(bugs.get(0).lastCrashAt()).isEqualTo(Instant.ofEpochSecond(500));
    }

    @Test
    void aPhoneThatCannotNameTheInterfaceOrTheAppJoinsTheOneRowThatItFits() {
        Finding full = Leaks.of("new", "com.demo", LISTENER, 9_000);

        assertThat(bugs(Leaks.of("old", "com.demo", null, 60), Leaks.of("other", null, LISTENER, 600), full))
                .singleElement()
                .satisfies(bug -> {
                    assertThat(bug.devices()).containsExactly("old", "other", "new");
                    assertThat(bug.signature()).isEqualTo(full.signature());
                    assertThat(bug.signatures()).hasSize(2);
                });
    }

    @Test
    void aFindingThatFitsTwoBugsOrNamesNothingKeepsItsOwnRow() {
        Finding full = Leaks.of("new", "com.demo", LISTENER, 60);

        assertThat(bugs(full, Leaks.of("new", "com.other", LISTENER, 60), Leaks.of("old", null, LISTENER, 60)))
                .hasSize(3);
        assertThat(bugs(full, Leaks.of("old", null, null, 60))).hasSize(2);
    }

    @Test
    void aFlashedPhoneCountsForTheBuildThatLeakedAndClearsTheOneThatFixedIt() {
        List<Finding> findings = List.of(
                Leaks.of("fixed", "com.demo", LISTENER, 60)
                        .withHistory(new LeakHistory("B1", null, 0, null, null, null, LeakHistory.Fix.FIXED, "B2")),
                Leaks.of("waiting", "com.demo", LISTENER, 60)
                        .withHistory(new LeakHistory(
                                "B1", null, 0, null, null, null, LeakHistory.Fix.NOT_YET_VERIFIED, "B3")));

        Bug bug = Summary.of(findings, Leaks.verdict(findings), Map.of("fixed", "B2", "waiting", "B3"))
                .bugs()
                .get(0);

        assertThat(bug.builds()).containsExactly("B1");
        assertThat(bug.buildsWithout()).containsExactly("B2");
        assertThat(bug.fixIn()).isEqualTo("B2");
    }
}
