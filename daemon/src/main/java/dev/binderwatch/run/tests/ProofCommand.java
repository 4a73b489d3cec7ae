package dev.binderwatch.run.tests;

import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.status.TestSpan;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes the {@code repeat} command that runs only some tests, in the way that the user ran them all. */
final class ProofCommand {
    private static final Pattern CLASS = Pattern.compile("[\\p{L}\\p{N}_$.]+");
    private static final Pattern METHOD = Pattern.compile(CLASS + "#[\\p{L}\\p{N}_$]+");
    private static final Pattern GRADLE = Pattern.compile("(.*[/\\\\])?gradlew?(\\.bat)?");
    private static final Pattern RUNNER = Pattern.compile("\\binstrument\\b.*\\s['\"]?([\\w.]+/[\\w.]+)");
    private static final Pattern PLAIN_WORD = Pattern.compile("[\\w.:/-][\\w.,:=/#+-]*");
    private static final String UNKNOWN_RUNNER = "TEST_PACKAGE/androidx.test.runner.AndroidJUnitRunner";

    private ProofCommand() {}

    /** Null if a name is not that of a class. A method with parameters in its name is selected by its class. */
    static @Nullable String of(String serial, List<String> tests, List<String> userCommand) {
        if (!tests.stream().map(TestSpan::classOf).allMatch(CLASS.asMatchPredicate())) {
            return null;
        }
        String filter = tests.stream()
                .map(name -> METHOD.matcher(name).matches() ? name : TestSpan.classOf(name))
                .distinct()
                .collect(Collectors.joining(","));
        List<String> words = new ArrayList<>(List.of("binderwatch", "repeat", "--serial", serial, "--"));
        if (!userCommand.isEmpty() && GRADLE.matcher(userCommand.get(0)).matches()) {
            words.addAll(withoutProperties(userCommand));
            words.add("-Pandroid.testInstrumentationRunnerArguments.class=" + filter);
        } else {
            Matcher runner = RUNNER.matcher(String.join(" ", userCommand));
            // The device's shell reads the filter a second time.
            words.addAll(List.of("adb", "shell", "am", "instrument", "-w", "-e", "class", quoted(filter)));
            words.add(runner.find() ? runner.group(1) : UNKNOWN_RUNNER);
        }
        return words.stream().map(ProofCommand::quoted).collect(Collectors.joining(" "));
    }

    /** Gradle's properties may hold passwords, or a filter of their own, and this command ends up in reports. */
    private static List<String> withoutProperties(List<String> gradle) {
        return gradle.stream()
                .filter(word -> !word.contains("=") && !word.matches("-[PD]|--(project|system)-prop"))
                .toList();
    }

    private static String quoted(String word) {
        return PLAIN_WORD.matcher(word).matches() ? word : CommandRunner.quote(word);
    }
}
