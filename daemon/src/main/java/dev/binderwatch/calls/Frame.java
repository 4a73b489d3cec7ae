package dev.binderwatch.calls;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One line of a Java stack.
 *
 * @param location what stands in the brackets, such as {@code WeatherWidget.kt:18}
 */
record Frame(String className, String method, String location) {
    /** Kotlin allows spaces in a method's name, and a JVM puts its module before the class. */
    private static final Pattern LINE = Pattern.compile("at (?:[^\\s(/]*+/)*+([^\\s(][^(]*+)\\((.*)\\)");

    private static final Pattern MADE_BY_COMPILER = Pattern.compile(
            "\\$\\$(External|Internal)Synthetic|\\$\\$Lambda|\\.\\$r8\\$|\\.access\\$|\\.-\\$\\$Nest\\$|\\$default$");

    /** Null unless the line, without its indent, is a frame. */
    static @Nullable Frame parse(String line) {
        Matcher frame = LINE.matcher(line);
        int dot = frame.matches() ? frame.group(1).lastIndexOf('.') : -1;
        return dot <= 0
                ? null
                : new Frame(frame.group(1).substring(0, dot), frame.group(1).substring(dot + 1), frame.group(2));
    }

    /** The class that the source file declares, also for its inner classes and lambdas. */
    String outerClass() {
        int inner = className.indexOf('$', className.lastIndexOf('.') + 2);
        return inner < 0 ? className : className.substring(0, inner);
    }

    /** The class and the method. A generated AIDL proxy is named by its interface. */
    String name() {
        return className.replace("$Stub$Proxy", "") + "." + method;
    }

    /** Whether the compiler made the method, so that it has no line of its own in the source. */
    boolean isSynthetic() {
        return MADE_BY_COMPILER.matcher(className + "." + method).find();
    }

    @Override
    public String toString() {
        return className + "." + method + "(" + location + ")";
    }
}
