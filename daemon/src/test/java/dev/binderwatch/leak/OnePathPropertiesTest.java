package dev.binderwatch.leak;

import static dev.binderwatch.detect.Soak.APP;
import static dev.binderwatch.detect.Soak.OTHER;
import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.baseline.Baseline;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.leak.PlantedPhone.Command;
import dev.binderwatch.leak.PlantedPhone.Piling;
import dev.binderwatch.leak.PlantedPhone.Planted;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.Verdict.Outcome;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One story is played through all four commands: an app's proxies leak and are excused, and a second leak is not. */
class OnePathPropertiesTest {
    private static final Rules.Ignore PROXIES_OF_APP = new Rules.Ignore(Kind.PROXY_GROWTH, APP, null);
    private static final Rules IGNORED = new Rules(Map.of(), List.of(PROXIES_OF_APP));
    private static final Rules KNOWN = new Rules(
            Map.of(),
            List.of(),
            List.of(new KnownIssue(PROXIES_OF_APP, "B-1", 700.0, null, null)),
            HealthyLoad.UNKNOWN,
            List.of());
    private static final Baseline HEALTHY = PlantedPhone.of(Rules.DEFAULTS).saved();

    /** The excused leak stays below the kill at 6,000 proxies. */
    private record Story(Planted excused, Planted second) {
        static Story of(long seed) {
            SplittableRandom random = new SplittableRandom(seed);
            Piling first = random.nextBoolean() ? Piling.TOKENS : Piling.LISTENERS;
            Piling second = List.of(Piling.values()).get((int) (seed % Piling.values().length));
            boolean ofAnApp = second == Piling.TOKENS || second == Piling.LISTENERS;
            return new Story(
                    new Planted(first, APP, 100 * random.nextInt(4, 7)),
                    new Planted(
                            second,
                            ofAnApp ? OTHER : List.of(SYSTEM_SERVER, APP, OTHER).get(random.nextInt(3)),
                            100 * random.nextInt(1, ofAnApp ? 7 : 20)));
        }

        /** A proxy has one recipient in its holder, one Binder in its app, and a JNI reference for each and for itself. */
        boolean isCovered() {
            int entries =
                    switch (second.objects()) {
                        case RECIPIENTS -> second.process().equals(SYSTEM_SERVER) ? 1 : 0;
                        case LOCAL_BINDERS -> second.process().equals(APP) ? 1 : 0;
                        case JNI_REFERENCES -> Map.of(SYSTEM_SERVER, 2, APP, 1).getOrDefault(second.process(), 0);
                        case TOKENS, LISTENERS -> 0;
                    };
            int total = with(Rules.DEFAULTS).rate(second.objects(), second.process());
            // Rates by time are known to within about a quarter.
            return entries > 0 && total <= 1.3 * entries * excused.perHour();
        }

        PlantedPhone with(Rules rules) {
            return PlantedPhone.of(rules, excused, second);
        }
    }

    static Stream<Story> stories() {
        return LongStream.range(0, Long.getLong("stories", 20)).mapToObj(Story::of);
    }

    @ParameterizedTest
    @MethodSource("stories")
    void anExcusedLeakHidesOnlyWhatItExplainsAndKnownGivesTheOutcomeOfIgnore(Story story) {
        for (Command command : Command.values()) {
            Outcome alone = PlantedPhone.of(Rules.DEFAULTS, story.second)
                    .verdict(command, HEALTHY)
                    .outcome();
            Outcome ignored = story.with(IGNORED).verdict(command, HEALTHY).outcome();

            assertThat(story.with(KNOWN).verdict(command, HEALTHY).outcome())
                    .as("%s with known:", command)
                    .isEqualTo(ignored);
            if (alone != Outcome.PASS && !story.isCovered()) {
                assertThat(ignored).as("%s with ignore:", command).isNotEqualTo(Outcome.PASS);
            }
        }
    }

    /** The baseline shows what the old leak adds to each counter, so it covers nothing more. */
    @ParameterizedTest
    @MethodSource("stories")
    void anOldLeakHidesNoNewOne(Story story) {
        PlantedPhone old = PlantedPhone.of(Rules.DEFAULTS, story.excused);
        Baseline before = old.saved();

        assertThat(old.verdict(Command.COMPARE, before).outcome()).isEqualTo(Outcome.PASS);
        assertThat(story.with(Rules.DEFAULTS).verdict(Command.COMPARE, before).outcome())
                .isNotEqualTo(Outcome.PASS);
    }

    @ParameterizedTest
    @EnumSource(Command.class)
    void anExcusedLeakAloneAndAHealthyPhonePass(Command command) {
        assertThat(PlantedPhone.of(Rules.DEFAULTS).verdict(command, HEALTHY).outcome())
                .isEqualTo(Outcome.PASS);
        for (Piling objects : List.of(Piling.TOKENS, Piling.LISTENERS)) {
            Planted leak = new Planted(objects, APP, 500);
            Verdict known = PlantedPhone.of(KNOWN, leak).verdict(command, HEALTHY);

            assertThat(PlantedPhone.of(Rules.DEFAULTS, leak)
                            .verdict(command, HEALTHY)
                            .outcome())
                    .isNotEqualTo(Outcome.PASS);
            assertThat(PlantedPhone.of(IGNORED, leak).verdict(command, HEALTHY).outcome())
                    .isEqualTo(Outcome.PASS);
            assertThat(known.outcome()).isEqualTo(Outcome.PASS);
            assertThat(known.unmatchedKnownIssues()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void aCheckpointRoundTripAtEveryPollChangesNoFinding(long seed) {
        PlantedPhone phone = Story.of(seed).with(seed % 2 == 0 ? KNOWN : IGNORED);
        Diagnosis unbroken = phone.run(poll -> false, new HashMap<>());
        Diagnosis restarted = phone.run(poll -> true, new HashMap<>());

        assertThat(restarted.findings()).isEqualTo(unbroken.findings());
        assertThat(restarted.ignored()).isEqualTo(unbroken.ignored());
        assertThat(restarted.undecided()).isEqualTo(unbroken.undecided());
    }
}
