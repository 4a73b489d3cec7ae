package dev.binderwatch.run.tests;

import dev.binderwatch.status.TestResults;
import dev.binderwatch.status.judge.CommandResult;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What the user's command does about instrumented tests, as far as its words tell. */
public final class TestCommand {
    private static final Pattern GRADLE = Pattern.compile("(.*[/\\\\])?gradlew?(\\.bat)?");
    private static final Pattern SHELL = Pattern.compile("(.*/)?(ba|da|z|k)?sh");
    private static final Pattern CONNECTED_TASK = Pattern.compile("(\\S*:)?(connected\\w*(Test|Check)|cAT|cC)");

    /** The tasks of a Gradle managed device or group start with its name, as in {@code pixel2DebugAndroidTest}. */
    private static final Pattern MANAGED_TASK = Pattern.compile(
            "(\\S*:)?(?!assemble|install|uninstall|package|compile|lint|device)[a-z]\\w*(AndroidTest|Check)");

    private final List<String> words;
    private final boolean partOfScript;

    /** The program that starts the tests. */
    enum Runner {
        GRADLE,
        AM_INSTRUMENT,
        UNKNOWN
    }

    private TestCommand(List<String> words, boolean partOfScript) {
        this.words = words;
        this.partOfScript = partOfScript;
    }

    /** Of {@code sh -c SCRIPT}, it takes the command in the script that starts the tests. */
    public static TestCommand of(List<String> words) {
        TestCommand whole = new TestCommand(List.copyOf(words), false);
        if (words.size() != 3
                || !SHELL.matcher(words.get(0)).matches()
                || !words.get(1).matches("-[a-z]*c")) {
            return whole;
        }
        List<List<String>> commands = new ArrayList<>(List.of(new ArrayList<>()));
        for (String word : ShellWords.split(words.get(2))) {
            if (ShellWords.isOperator(word)) {
                commands.add(new ArrayList<>());
            } else {
                commands.get(commands.size() - 1).add(word);
            }
        }
        return commands.stream()
                .filter(command -> command.stream().noneMatch(ShellWords::expands))
                .map(command -> new TestCommand(
                        command.stream().map(ShellWords::unquoted).toList(), commands.size() > 1))
                .filter(command -> command.runner() != Runner.UNKNOWN)
                .findFirst()
                .orElse(new TestCommand(List.of(), true));
    }

    List<String> words() {
        return words;
    }

    /** Whether other commands of a script stood around it. */
    boolean partOfScript() {
        return partOfScript;
    }

    Runner runner() {
        if (deviceWords().contains("instrument")) {
            return Runner.AM_INSTRUMENT;
        }
        return words.stream().anyMatch(GRADLE.asMatchPredicate()) ? Runner.GRADLE : Runner.UNKNOWN;
    }

    /** The words that the device's shell gets from {@code adb shell}, each still with its quotes. */
    List<String> deviceWords() {
        int shell = words.indexOf("shell");
        return shell < 0 ? List.of() : ShellWords.split(String.join(" ", words.subList(shell + 1, words.size())));
    }

    /** Whether Gradle starts an emulator of its own for the tests, and runs none on an attached device. */
    boolean usesManagedDevice() {
        return runner() == Runner.GRADLE && !hasTask(CONNECTED_TASK) && hasTask(MANAGED_TASK);
    }

    private boolean hasTask(Pattern task) {
        return IntStream.range(1, words.size())
                .anyMatch(i -> task.matcher(words.get(i)).matches()
                        && !words.get(i - 1).matches("-x|--exclude-task"));
    }

    /** Whether the command is known to run tests and wait for them, so that a log without any is a failure. */
    public boolean runsTests() {
        return switch (runner()) {
            case AM_INSTRUMENT -> deviceWords().contains("-w");
            case GRADLE -> hasTask(CONNECTED_TASK);
            case UNKNOWN -> false;
        };
    }

    /**
     * The result of one round of {@code repeat}. It has failed if the log shows failed tests or none, whatever the
     * command's exit code: such a round did not do what it was meant to prove.
     *
     * @param where a phrase such as {@code " in round 3 of 20"}
     */
    public CommandResult ofRound(CommandResult exit, TestResults tests, String where) {
        String problem = tests.problem(runsTests());
        return exit.state() == CommandResult.State.SUCCEEDED && problem != null
                ? CommandResult.testsFailed(problem, where)
                : exit;
    }

    /**
     * The result of the command of {@code run}. Gradle and scripts may retry a test or allow it to fail, so their exit
     * code stands. That of {@code am instrument} is 0 whatever the tests did.
     *
     * @param tests of each device
     */
    public CommandResult ofRun(CommandResult exit, List<TestResults> tests) {
        String problem = tests.stream()
                .reduce(TestResults::plus)
                .map(all -> all.problem(runsTests()))
                .orElse(null);
        if (problem == null
                || !(exit.state() == CommandResult.State.SUCCEEDED || exit.state() == CommandResult.State.FAILED)) {
            return exit;
        }
        return exit.state() == CommandResult.State.SUCCEEDED
                        && runner() == Runner.AM_INSTRUMENT
                        && runsTests()
                        && !partOfScript
                ? CommandResult.testsFailed(problem, "")
                : new CommandResult(
                        exit.state(), exit.exitCode(), exit.summary() + " The device's log shows " + problem + ".");
    }
}
