package dev.binderwatch.run.tests;

import dev.binderwatch.status.TestSpan;
import dev.binderwatch.text.ShellWord;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes the {@code repeat} command that runs only some tests, in the words with which the user ran them all. */
public final class ProofCommand {
    private static final Pattern CLASS = Pattern.compile("[\\p{L}\\p{N}_$.]+");
    private static final Pattern METHOD = Pattern.compile(CLASS + "#[\\p{L}\\p{N}_$]+");
    private static final Pattern COMPONENT = Pattern.compile("[\\w.]+/[\\w.$]+");
    private static final String UNKNOWN_RUNNER = "TEST_PACKAGE/androidx.test.runner.AndroidJUnitRunner";
    private static final String GRADLE_FILTER = "android.testInstrumentationRunnerArguments.tests_regex";

    /** A Gradle property, a system property or an environment variable: the option, the name and the value. */
    private static final Pattern SETTING =
            Pattern.compile("(-[PD]|--(?:project|system)-prop=|)([\\w.][\\w.-]*)=(.*)", Pattern.DOTALL);

    /** An option of a Gradle task or of a wrapper. Only its name can tell that its value is secret. */
    private static final Pattern SECRET_OPTION =
            Pattern.compile("(?i)--([\\w-]*(?:password|secret|token|key))(=.*)?", Pattern.DOTALL);

    /** The runner's arguments that choose the classes to load. It takes only one of them. */
    private static final Set<String> SELECTIONS = Set.of("class", "package", "testFile");

    private ProofCommand() {}

    /**
     * Null if no command could work, or a name is not that of a class. A method with parameters in its name is selected
     * by its class.
     */
    static @Nullable String of(String serial, List<String> tests, List<String> userCommand) {
        TestCommand command = TestCommand.of(userCommand);
        if (!tests.stream().map(TestSpan::classOf).allMatch(CLASS.asMatchPredicate()) || command.usesManagedDevice()) {
            return null;
        }
        List<String> names = tests.stream()
                .map(name -> METHOD.matcher(name).matches() ? name : TestSpan.classOf(name))
                .distinct()
                .toList();
        String repeat = "binderwatch repeat --serial " + ShellWord.of(serial) + " -- ";
        return switch (command.runner()) {
            // The rest of a script may change the folder or the environment.
            case GRADLE ->
                command.partOfScript()
                        ? null
                        : names.stream()
                                .map(name -> repeat + gradle(command.words(), name))
                                .collect(Collectors.joining(" && "));
            case AM_INSTRUMENT -> instrument(repeat, command, names);
            case UNKNOWN ->
                instrument(repeat, TestCommand.of(List.of("adb", "shell", "am", "instrument", UNKNOWN_RUNNER)), names);
        };
    }

    /**
     * {@code class} fails in every module that lacks the class, and {@code tests_regex} does not. It names one test or
     * class only: the Android Gradle Plugin may cut a value at a comma, and the device's shell would read a {@code |}.
     */
    private static String gradle(List<String> words, String name) {
        List<String> line = new ArrayList<>();
        for (int i = 0; i < words.size(); i++) {
            Matcher setting = SETTING.matcher(words.get(i));
            if (!setting.matches() || !setting.group(2).equals(GRADLE_FILTER)) {
                line.add(hostWord(words, i));
            } else if (setting.group(1).isEmpty() && i > 0) {
                line.remove(line.size() - 1); // its -P
            }
        }
        String regex = name.replace('$', '.') + (name.contains("#") ? "$" : "#");
        line.add(ShellWord.of("-P" + GRADLE_FILTER + "=" + regex));
        return String.join(" ", line);
    }

    /** A command of the user's as a line for their shell. A value that may be secret is taken from a variable instead. */
    public static String shellLine(List<String> words) {
        return IntStream.range(0, words.size())
                .mapToObj(i -> hostWord(words, i))
                .collect(Collectors.joining(" "));
    }

    /** One of the user's words as shell code, with a stand-in for a value that may be secret. */
    private static String hostWord(List<String> words, int index) {
        String word = words.get(index);
        Matcher setting = SETTING.matcher(word);
        if (setting.matches() && Secrets.mayBeSecret(setting.group(2), setting.group(3))) {
            return ShellWord.of(setting.group(1) + setting.group(2) + "=") + Secrets.standIn(setting.group(2));
        }
        Matcher option = SECRET_OPTION.matcher(word);
        if (option.matches() && option.group(2) != null) {
            return "--" + option.group(1) + "=" + Secrets.standIn(option.group(1));
        }
        Matcher before = SECRET_OPTION.matcher(index == 0 ? "" : words.get(index - 1));
        return before.matches() && before.group(2) == null ? Secrets.standIn(before.group(1)) : ShellWord.of(word);
    }

    /** Everything up to the component stays, which under Orchestrator includes its class path and its target. */
    private static @Nullable String instrument(String repeat, TestCommand command, List<String> names) {
        List<String> line = new ArrayList<>();
        for (int i = 0; i <= command.words().indexOf("shell"); i++) {
            line.add(hostWord(command.words(), i));
        }
        List<String> words = command.deviceWords();
        int arguments = words.indexOf("instrument") + 1;
        for (int i = 0; i < arguments; i++) {
            line.add(hostWord(words, i));
        }
        if (!words.subList(arguments, words.size()).contains("-w")) {
            line.add("-w");
        }
        for (int i = arguments; i < words.size() && !ShellWords.isOperator(words.get(i)); i++) {
            String word = words.get(i);
            if (word.equals("-e") && i + 2 < words.size()) {
                line.addAll(argument(words.get(i + 1), words.get(i + 2)));
                i += 2;
            } else if (COMPONENT.matcher(ShellWords.unquoted(word)).matches()) {
                // The device's shell reads the filter a second time.
                String filter = ShellWord.of(ShellWord.of(String.join(",", names)));
                return repeat + String.join(" ", line) + " -e class " + filter + " " + ShellWord.of(word);
            } else {
                line.add(ShellWord.of(word));
            }
        }
        return null;
    }

    private static List<String> argument(String name, String value) {
        String plainName = ShellWords.unquoted(name);
        if (SELECTIONS.contains(plainName)) {
            return List.of();
        }
        boolean secret = Secrets.mayBeSecret(plainName, ShellWords.unquoted(value));
        return List.of("-e", ShellWord.of(name), secret ? Secrets.standIn(plainName) : ShellWord.of(value));
    }
}
