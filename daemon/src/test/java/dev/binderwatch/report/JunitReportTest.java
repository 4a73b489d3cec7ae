package dev.binderwatch.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.Verdict;
import java.util.List;
import org.junit.jupiter.api.Test;

class JunitReportTest {
    @Test
    void anErrorHasItsReasonAsItsText() {
        Verdict.Device blind = new Verdict.Device("phone", Verdict.Outcome.INCONCLUSIVE, "It was <away>.", List.of());

        assertThat(JunitReport.xml(new Verdict(blind.outcome(), blind.reason(), Severity.WARNING, List.of(blind)), 1))
                .containsPattern("<error [^>]*>It was &lt;away&gt;\\.\n</error>");
    }
}
