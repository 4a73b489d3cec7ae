package dev.binderwatch.run.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.status.TestSpan;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A suite of six classes, A to F, with five tests of a minute each. */
class TestBlameTest {
    private static final int SECONDS = 1_800;
    private static final List<TestSpan> SUITE = IntStream.range(0, 30)
            .mapToObj(i -> new TestSpan((char) ('A' + i / 5) + "#t" + i % 5, 60 * i + 0.1, 60 * i + 59.9))
            .toList();

    private static List<String> blamed(int readEvery, ToIntFunction<String> perSecond, IntUnaryOperator garbage) {
        CounterHistory history = new CounterHistory();
        int leaked = 100;
        for (int second = 0; second <= SECONDS; second++) {
            if (second % readEvery == 0) {
                history.add(second, leaked + garbage.applyAsInt(second));
            }
            leaked += second < SECONDS
                    ? perSecond.applyAsInt(SUITE.get(second / 60).name())
                    : 0;
        }
        history.add(SECONDS + readEvery, 0); // The runner ends the app.
        return TestBlame.of(history.steps(), SUITE).map(TestBlame.Result::names).orElse(List.of());
    }

    @ParameterizedTest
    @CsvSource({
        "7, A.*, A",
        "7, F.*, F",
        "7, A#t0, A#t0",
        "10, A.*, A",
        "1, C.*, C",
        "47, C.*, C",
        "7, C#t3, C#t3",
        "7, [BE].*, B E",
        "150, C#t3, C",
        "600, C#t3, C D"
    })
    void theNamesAreAsFineAsTheReadingsAllow(int readEvery, String leaking, String names) {
        List<String> blamed = blamed(readEvery, test -> test.matches(leaking) ? 5 : 0, second -> 0);
        // Three tests ran between the two readings that differ, and it may have been any of them.
        assertThat(
                        readEvery == 150
                                ? blamed.stream()
                                        .map(TestSpan::classOf)
                                        .distinct()
                                        .toList()
                                : blamed)
                .containsExactly(names.split(" "));
    }

    @Test
    void garbageThatAnotherClassLeavesIsNoRise() {
        assertThat(blamed(10, test -> test.startsWith("E") ? 5 : 0, second -> second < 300 ? 2 * second : 0))
                .containsExactly("E");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 10, 45, 200, 900})
    void aLeakThatGoesOnWhateverRunsIsNoTests(int readEvery) {
        for (int seed = 0; seed < 10; seed++) {
            Random random = new Random(seed);
            assertThat(blamed(readEvery, test -> random.nextInt(4), second -> second % 170))
                    .isEmpty();
        }
    }

    @Test
    void displayNamesBecomeWhatTheRunnersFilterTakes() {
        assertThat(TestSpan.nameOf("opens[0: size(4)](a.B$C)")).isEqualTo("a.B$C#opens[0: size(4)]");
        assertThat(TestSpan.nameOf("A user signs in")).isEqualTo("A user signs in");
    }

    @Test
    void aNameNeverBecomesShellCode() {
        assertThat(ProofCommand.of("R58", List.of("a.B$C#d; reboot"), List.of()))
                .contains(" -e class ''\\''a.B$C'\\''' TEST_PACKAGE/")
                .doesNotContain("reboot");
        assertThat(ProofCommand.of("R58", List.of("$(reboot)#d"), List.of())).isNull();
    }
}
