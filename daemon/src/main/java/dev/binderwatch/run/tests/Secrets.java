package dev.binderwatch.run.tests;

import java.util.Locale;
import java.util.regex.Pattern;

/** Keeps passwords and tokens out of a suggested command, which ends up in reports. */
final class Secrets {
    private static final Pattern SECRET_NAME = Pattern.compile(
            "pass|pwd|secret|token|key|credential|auth|cookie|session|login|user|account|private|licen[cs]e|pin$|otp$|code$",
            Pattern.CASE_INSENSITIVE);

    /** The settings of Gradle and of the test runner, whose values name classes, tasks and sizes. */
    private static final Pattern KNOWN_NAME = Pattern.compile("org\\.gradle\\.(?!project\\.).*|(.*\\.)?"
            + "(class|notClass|package|notPackage|annotation|notAnnotation|filter|listener|runnerBuilder|testFile"
            + "|notTestFile|tests_regex|timeout_msec|coverageFile|coverageFilePath|targetInstrumentation|CLASSPATH)");

    /** A switch, a small number or a word or two, such as {@code true}, {@code 34} or {@code stagingDebug}. */
    private static final Pattern PLAIN_VALUE =
            Pattern.compile("\\d{0,3}|[A-Za-z][a-z]{0,14}([A-Z_.,-][a-z]{2,14}){0,2}");

    private Secrets() {}

    static boolean mayBeSecret(String name, String value) {
        if (value.equals("true") || value.equals("false")) {
            return false;
        }
        // Only the last part tells what a value is for: the ones before it say who reads it.
        return SECRET_NAME.matcher(name.substring(name.lastIndexOf('.') + 1)).find()
                || !(KNOWN_NAME.matcher(name).matches()
                        || PLAIN_VALUE.matcher(value).matches());
    }

    /** Shell code that takes the value from an environment variable, and stops with a message if that is not set. */
    static String standIn(String name) {
        String variable = name.substring(name.lastIndexOf('.') + 1)
                .replaceAll("(?<=[a-z])(?=[A-Z])|\\W", "_")
                .replaceFirst("^(?![A-Za-z])", "VALUE_")
                .toUpperCase(Locale.ROOT);
        return "\"${" + variable + ":?}\"";
    }
}
