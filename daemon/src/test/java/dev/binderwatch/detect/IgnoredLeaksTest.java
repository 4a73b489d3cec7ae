package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An ignored leak hides as much growth as it explains, and no more. */
class IgnoredLeaksTest {
    private final Soak soak = new Soak(new Rules(Map.of(), List.of(new Rules.Ignore(null, Soak.APP, null))));

    @ParameterizedTest
    @CsvSource({"400, false", "60, true", "1500, true"})
    void deathRecipientsGoWithTheIgnoredProxiesOnlyAtTheirPace(int recipientsPerHour, boolean reported) {
        soak.fromApp = hours -> 30 + 400 * hours;
        soak.recipients = hours -> 300 + recipientsPerHour * hours;
        soak.run(11);

        assertThat(soak.warnings())
                .extracting(Finding::kind)
                .isEqualTo(reported ? List.of(Kind.DEATH_RECIPIENT_GROWTH) : List.of());
        assertThat(soak.warnings()).allMatch(finding -> finding.culprit() == null && finding.causeId() == null);
        assertThat(soak.diagnosis.ignored())
                .extracting(Finding::kind)
                .startsWith(Kind.PROXY_GROWTH)
                .hasSize(reported ? 1 : 2);
    }

    @Test
    void aLeakAsFastAsAHiddenConsequenceIsNotClaimedToBeDetectable() {
        soak.fromApp = hours -> 30 + 400 * hours;
        soak.recipients = hours -> 300 + 400 * hours;

        assertThat(soak.run(11).diagnosis.detectablePerHour()).isGreaterThan(350);
    }

    @Test
    void anotherAppsRiseInTheSameHolderStaysUndecided() {
        soak.fromApp = hours -> 30 + 2_000 * hours;
        soak.fromOther = hours -> 30 + 300 * hours;

        assertThat(soak.run(1).diagnosis.undecided())
                .extracting(rise -> Counters.owner(rise.series()))
                .containsExactly(Soak.OTHER);
    }
}
