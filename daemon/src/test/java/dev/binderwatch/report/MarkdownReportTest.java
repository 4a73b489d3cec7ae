package dev.binderwatch.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.SuspectTests;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.status.judge.VerdictJudge;
import dev.binderwatch.view.Leaks;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MarkdownReportTest {
    private static final Verdict.Device FAILED =
            new Verdict.Device("phone", Verdict.Outcome.FAIL, "It leaks.", List.of());

    private static Verdict verdict(int devices) {
        return new Verdict(Verdict.Outcome.FAIL, "It leaks.", Severity.WARNING, Collections.nCopies(devices, FAILED));
    }

    @Test
    void itLeadsWithTheVerdictAndSaysWhatGrowsAndWhatHappensThen() {
        Soak soak = new Soak();
        soak.fromApp = hours -> 2_400 * hours;
        Finding leak =
                soak.run(2).cause().withTests(new SuspectTests(List.of("a.B#c[`x` @all]"), 0.8, "binderwatch repeat"));

        assertThat(MarkdownReport.of(
                        verdict(1), List.of(leak), new Comparison(List.of("a.json"), List.of(), List.of())))
                .startsWith("## binderwatch: FAIL\n")
                .containsSubsequence(
                        "**Compared with 1 baseline:** nothing is new, worse or fixed.",
                        "system_server holds more and more Binder objects of com.demo: 4,760 now, growing by 2,400 an hour."
                                + " Android kills the app at 6,000 proxies, in about 31 minutes.",
                        "At least 80% of the rise came during `` a.B#c[`x` @all] ``. To prove it: `binderwatch repeat`");
    }

    @Test
    void noBugIsLeftOutForAnothersCopiesOrForLackOfRoom() {
        List<Finding> findings = new ArrayList<>();
        IntStream.range(0, 20).forEach(i -> findings.add(Leaks.of("phone" + i, "com.common", "a.IListener", 60)));
        IntStream.range(0, 12).forEach(i -> findings.add(Leaks.of("phone0", "com.rare" + i, "a.IListener", 9_000)));

        String markdown = MarkdownReport.of(Leaks.verdict(findings), findings, null);

        assertThat(markdown.lines().filter(line -> line.startsWith("- **warning**")))
                .hasSize(13)
                .first()
                .asString()
                .contains("com.common leaks Binder proxies into system_server", "On 20 of 20 devices", "and 16 more");
    }

    @Test
    void aFailedCommandAndAPassedLeakCheckAreToldApart() {
        Verdict verdict = VerdictJudge.combine(
                Severity.WARNING,
                List.of(new Verdict.Device("phone", Verdict.Outcome.PASS, "Nothing leaks.", List.of())),
                CommandResult.exited(1, ""),
                List.of());

        assertThat(MarkdownReport.of(verdict, List.of(), null))
                .containsSubsequence("INCONCLUSIVE", "exit code 1.", "\nCommand: failed. Leak check: PASS.");
    }

    @Test
    void aLargeFleetStaysShort() {
        assertThat(MarkdownReport.of(verdict(500), List.of(), null))
                .contains("And 492 more")
                .hasSizeLessThan(1_000);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " -> ", textBlock = """
            <img src=x> -> \\<img src=x\\>
            ![a](b) | *c* -> !\\[a\\](b) \\| \\*c\\*
            _a_ system_server -> \\_a\\_ system_server
            @team, see #12 -> @&#8203;team, see \\#12
            """)
    void namesStayText(String name, String written) {
        assertThat(Markdown.text(name)).isEqualTo(written);
    }
}
