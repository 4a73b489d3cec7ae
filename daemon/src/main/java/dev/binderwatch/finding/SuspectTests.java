package dev.binderwatch.finding;

import dev.binderwatch.text.Units;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The instrumented tests during which most of a finding's rise came. Its JSON form is public.
 *
 * @param names classes, or {@code Class#method} where the readings tell a class's tests apart
 * @param share of the rise, counting only what came while no other test ran
 * @param repeatCommand repeats just these; null if the runner's filter cannot select them
 */
public record SuspectTests(
        List<String> names, double share, @Nullable String repeatCommand) {
    public SuspectTests {
        names = List.copyOf(names);
    }

    public String describe() {
        return describe(name -> name);
    }

    /** {@code style} marks up each name. */
    public String describe(UnaryOperator<String> style) {
        return (share < 1 ? "At least " : "") + Units.percent(share) + " of the rise came during "
                + String.join(", ", names.stream().map(style).toList()) + ".";
    }
}
