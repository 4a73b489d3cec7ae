package dev.binderwatch.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.Texts;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.report.Grounds;
import dev.binderwatch.report.JunitReport;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.status.judge.VerdictJudge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KnownIssuesTest {
    @TempDir
    Path dir;

    private Rules rules(String yaml) throws IOException {
        Config.Builder config = new Config.Builder();
        ConfigFile.read(Files.writeString(dir.resolve("config.yaml"), yaml), config);
        return config.findingRules();
    }

    /** Two days from 1 January 1970, in the last hours of which the app leaks 500 proxies an hour. */
    private Soak leak(Rules rules) {
        Soak soak = new Soak(rules);
        soak.hours = 48;
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30 + 500 * (hours - 48);
        soak.recipients = hours -> 300 + 500 * (hours - 48);
        return soak;
    }

    private static Verdict verdict(Rules rules, Soak soak) {
        Seen seen = new Seen("phone", Basis.FILES, soak.diagnosis.findings(), "the night")
                .undecided(soak.diagnosis.undecided());
        return VerdictJudge.judge(Criteria.of(null).withKnown(rules.known()), List.of(seen), null);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "max_per_hour: 600, until: 1970-02-01|PASS|within its budget of 600 an hour, accepted until 1970-02-01",
                "kind: proxy_growth|PASS|This is a known issue (B-1).",
                "max_per_hour: 400|FAIL|but is over its budget of 400 an hour",
                "max_per_hour: 600, until: 1970-01-01|FAIL|but was accepted only until 1970-01-01",
                "max_per_iteration: 1|FAIL|its entry has no max_per_hour"
            })
    void aKnownLeakAndWhatFollowsFromItFailOnlyBeyondItsLimits(String limits, Verdict.Outcome outcome, String words)
            throws IOException {
        Rules rules = rules("known: [{process: com.demo, bug: B-1, " + limits + "}]");
        Soak soak = leak(rules).run(6);
        Verdict verdict = verdict(rules, soak);

        assertThat(soak.diagnosis.findings()).hasSizeGreaterThan(1).allMatch(finding -> finding.summary()
                .contains(words));
        assertThat(verdict.outcome()).isEqualTo(outcome);
        assertThat(verdict.unmatchedKnownIssues()).isEmpty();
        assertThat(JunitReport.xml(verdict, 0))
                .contains("skipped=\"" + (outcome == Verdict.Outcome.PASS ? 1 : 0), "B-1");
    }

    @Test
    void aKnownLeakExcusesNoOtherGrowthInTheSameHolder() throws IOException {
        Rules rules = rules("known: [{kind: proxy_growth, process: com.demo, bug: B-1}]");
        Soak soak = leak(rules);
        soak.recipients = hours -> 300 + 1_800 * (hours - 48);

        assertThat(verdict(rules, soak.run(6)).devices().get(0).failing())
                .extracting(Finding::kind)
                .containsExactly(Kind.DEATH_RECIPIENT_GROWTH);
    }

    @Test
    void onlyAnEntryThatNamesCrashesExcusesOne() throws IOException {
        String kill = "12-01 10:00:00.000   900   950 E ActivityManager: Uid 10001 sent too many Binders to uid 1000\n";
        for (String entry : List.of("process: com.demo", "kind: crash")) {
            Soak soak = leak(rules("known: [{" + entry + ", bug: B-1}]")).run(6);
            soak.observe(Texts.parse(kill).whole());

            assertThat(soak.of(Kind.CRASH))
                    .singleElement()
                    .returns(entry.equals("kind: crash"), Finding::isAcceptedAsKnown);
        }
    }

    @Test
    void anEntryThatMatchedNothingIsListed() throws IOException {
        Rules rules = rules("known: [{process: com.demo, bug: B-1}, {process: com.gone, bug: B-2}]");

        assertThat(Grounds.unmatchedKnownIssues(verdict(rules, leak(rules).run(6))))
                .singleElement()
                .asString()
                .startsWith("Known issue B-2 matched nothing");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "ignore: [{culprit: a}]|Did you mean 'process'?",
                "known: [{holder: a}]|Did you mean 'process'?",
                "known: [{process: a, max_per_round: 1}]|Did you mean 'max_per_iteration'?",
                "ignore: [{process: a, bug: B-1}]|The keys here are kind, process, signature, subject.",
                "ignore: [{signature: 3fa29c1d}]|ignore.signature: '3fa29c1d' is not a signature",
                "known: [{signature: proxy_grwth-3fa29c1d, bug: B-1}]|Did you mean 'proxy_growth'?",
                "known: [{process: a}]|this entry has no bug",
                "known: [{bug: B-1}]|needs a kind, a process or a subject",
                "known: [{process: a, bug: B-1, max_per_hour: -3}]|known.max_per_hour: '-3' is not a number of objects",
                "known: [{process: a, bug: B-1, until: 2027-02-30}]|known.until: '2027-02-30' is not a date"
            })
    void aBadEntryIsRefusedWithWhatToWrite(String yaml, String words) {
        assertThatThrownBy(() -> rules(yaml)).hasMessageContaining("line 1").hasMessageContaining(words);
    }
}
