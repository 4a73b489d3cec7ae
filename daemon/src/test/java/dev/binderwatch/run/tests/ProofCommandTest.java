package dev.binderwatch.run.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.status.TestResults;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.status.judge.VerdictJudge;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The suggested {@code repeat} command, and what a command's words say about its tests. */
class ProofCommandTest {
    private static final String REPEAT = "binderwatch repeat --serial R58 -- ";
    private static final String REGEX = "-Pandroid.testInstrumentationRunnerArguments.tests_regex=";
    private static final TestResults NO_LINES = new TestResults(false, 0, 0, null, false, true);
    private static final TestResults ONE_FAILED = new TestResults(true, 9, 1, "a.B#c", false, true);
    private static final CommandResult EXIT_0 = CommandResult.exited(0, "");

    private static List<String> words(String line) {
        return List.of(line.split(" ", -1));
    }

    private static String proof(List<String> command, String... tests) {
        return ProofCommand.of("R58", List.of(tests), command);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "./gradlew --project-dir=app connectedCheck",
                "./gradlew -P ci :app:cAT --max-workers=2",
                "gradle -p app -Penv=stagingDebug -P apiLevel=34 -Dorg.gradle.jvmargs=-Xmx4g connectedDebugAndroidTest",
                "timeout 2h ./gradlew -Pandroid.testInstrumentationRunnerArguments.clearPackageData=true connectedCheck"
            })
    void gradleKeepsTheUsersWordsAndSelectsInAWayThatOtherModulesSurvive(String command) {
        assertThat(proof(words(command), "a.B")).isEqualTo(REPEAT + command + " " + REGEX + "a.B#");
    }

    @Test
    void eachClassGetsAGradleCommandOfItsOwnWithNoCommaAndNothingForTheDevicesShell() {
        assertThat(proof(words("./gradlew -P " + REGEX.substring(2) + "Old cAT"), "a.B$C#d", "a.E#f[0, 1]"))
                .isEqualTo(REPEAT + "./gradlew cAT '" + REGEX + "a.B.C#d$' && " + REPEAT + "./gradlew cAT " + REGEX
                        + "a.E#");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            -PstorePassword=swordfish                                  | -PstorePassword="${STORE_PASSWORD:?}"
            -P key=swordfish                                           | -P key="${KEY:?}"
            -Dmaps=AIzaSy4swordfish                                    | -Dmaps="${MAPS:?}"
            --project-prop=url=https://me:swordfish@example.com        | --project-prop=url="${URL:?}"
            -Pandroid.testInstrumentationRunnerArguments.token=swordfish | -Pandroid.testInstrumentationRunnerArguments.token="${TOKEN:?}"
            --api-token swordfish                                      | --api-token "${API_TOKEN:?}"
            """)
    void aValueThatMayBeSecretIsTakenFromAVariable(String given, String shown) {
        assertThat(proof(words("./gradlew " + given + " cAT"), "a.B"))
                .isEqualTo(REPEAT + "./gradlew " + shown + " cAT " + REGEX + "a.B#");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pixel2api30DebugAndroidTest",
                ":app:pixel2Check",
                "allDevicesCheck",
                "assembleAndroidTest phonesGroupDebugAndroidTest"
            })
    void aManagedDeviceIsGoneBetweenRoundsSoNothingIsSuggested(String tasks) {
        assertThat(proof(words("./gradlew " + tasks), "a.B")).isNull();
    }

    @Test
    void amInstrumentKeepsItsArgumentsButTheChoiceOfClasses() {
        String given =
                "adb -s R58 shell am instrument -w -r --user 10 -e package a -e size large -e password x a.test/a.Runner";

        assertThat(proof(words(given), "a.B#c", "a.D"))
                .isEqualTo(
                        REPEAT
                                + "adb -s R58 shell am instrument -w -r --user 10 -e size large -e password \"${PASSWORD:?}\" -e class a.B#c,a.D a.test/a.Runner");
    }

    @Test
    void underOrchestratorTheTargetAndTheClassPathStay() {
        String start =
                "CLASSPATH=$(pm path androidx.test.services) app_process / androidx.test.services.shellexecutor.ShellMain"
                        + " am instrument -w -e targetInstrumentation a.test/androidx.test.runner.AndroidJUnitRunner ";
        String orchestrator = "androidx.test.orchestrator/.AndroidTestOrchestrator";

        List<String> suggested = ShellWords.split(proof(List.of("adb", "shell", start + orchestrator), "a.B"));

        assertThat(String.join(" ", suggested.stream().map(ShellWords::unquoted).toList()))
                .isEqualTo(REPEAT + "adb shell " + start + "-e class a.B " + orchestrator);
        assertThat(suggested).noneMatch(ShellWords::expands);
    }

    @Test
    void ofAScriptOnlyTheCommandThatCanStandAloneIsTaken() {
        assertThat(proof(
                        List.of(
                                "sh",
                                "-c",
                                "adb install a.apk && adb shell 'am instrument -w a.test/a.Runner' | tee log"),
                        "a.B"))
                .isEqualTo(REPEAT + "adb shell am instrument -w -e class a.B a.test/a.Runner");
        assertThat(proof(List.of("bash", "-c", "cd app && ./gradlew cAT"), "a.B"))
                .isNull();
    }

    @Test
    void aRoundWithFailedTestsOrNoneHasFailedWhateverItsExitCode() {
        TestCommand instrument = TestCommand.of(words("adb shell am instrument -w a.test/a.Runner"));
        TestCommand script = TestCommand.of(words("./scenario.sh"));

        assertThat(instrument.ofRound(EXIT_0, NO_LINES, " in round 1 of 5").summary())
                .isEqualTo(
                        "The tests failed in round 1 of 5: the command exited with 0, but the device's log shows that no test ran.");
        assertThat(script.ofRound(EXIT_0, ONE_FAILED, "").failed()).isTrue();
        assertThat(script.ofRound(EXIT_0, NO_LINES, "")).isEqualTo(EXIT_0);
    }

    @Test
    void inARunOnlyTheExitCodeOfAmInstrumentIsOverruled() {
        CommandResult retried =
                TestCommand.of(words("./gradlew connectedCheck")).ofRun(EXIT_0, List.of(NO_LINES, ONE_FAILED));

        assertThat(retried.failed()).isFalse();
        assertThat(retried.summary()).endsWith("The device's log shows 1 failed test: a.B#c.");
        assertThat(TestCommand.of(words("adb shell am instrument -w a/b"))
                        .ofRun(EXIT_0, List.of(ONE_FAILED))
                        .failed())
                .isTrue();
    }

    @Test
    void aFailedSuiteLeavesTheLeakVerdictAsItIs() throws IOException {
        Verdict verdict = VerdictJudge.judge(
                Criteria.of(null),
                List.of(new Seen("R58", Basis.COMMAND, List.of(), "120 polls").detectable(100.0)),
                CommandResult.exited(1, ""));
        JsonNode json = Json.MAPPER.readTree(Json.bytes(verdict));

        assertThat(json.path("outcome").asText()).isEqualTo("inconclusive");
        assertThat(json.path("leak_outcome").asText()).isEqualTo("pass");
        assertThat(json.path("leak_reason").asText()).isEqualTo("R58: No finding reached warning in 120 polls.");
        assertThat(Json.MAPPER.treeToValue(json, Verdict.class)).isEqualTo(verdict);
    }
}
