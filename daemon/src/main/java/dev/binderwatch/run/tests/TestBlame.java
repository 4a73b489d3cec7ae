package dev.binderwatch.run.tests;

import dev.binderwatch.status.TestSpan;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds the few tests during which most of a rise came. What came between two readings is never split among the tests
 * that ran between them: it counts for all of them together, or for none.
 */
final class TestBlame {
    private static final int MAX_NAMES = 5;

    /** Once most of the rise is explained, other tests are named only for this much of it. */
    private static final double SECOND_LEAK = 0.2;

    /** The counter must grow this much faster during the named tests than during the others, or no test is to blame. */
    private static final double FASTER = 3;

    private TestBlame() {}

    /** The tests or classes, and their share of the rise. */
    record Result(List<String> names, double share) {}

    /** The time between two readings, with the tests or classes that ran in it. */
    private record Gap(Set<String> names, double seconds, int rise) {
        Gap plus(Gap other) {
            return new Gap(names, seconds + other.seconds, rise + other.rise);
        }

        Gap byClass() {
            return new Gap(names.stream().map(TestSpan::classOf).collect(Collectors.toSet()), seconds, rise);
        }

        boolean touches(Set<String> chosen) {
            return !Collections.disjoint(names, chosen);
        }

        boolean isWithin(Set<String> chosen) {
            return !names.isEmpty() && chosen.containsAll(names);
        }
    }

    /** {@code tests} are in the order of their starts. */
    static Optional<Result> of(List<CounterHistory.Step> steps, List<TestSpan> tests) {
        List<Gap> gaps = steps.stream().flatMap(step -> gaps(step, tests)).toList();
        List<Gap> byClass = gaps.stream().map(Gap::byClass).toList();
        int total = rise(gaps, gap -> true);
        Set<String> classes = choose(byClass, total);
        Set<String> methods = choose(
                gaps.stream()
                        .filter(gap -> classes.isEmpty() || gap.byClass().isWithin(classes))
                        .toList(),
                total);
        Set<String> names = methods.isEmpty() ? classes : methods;
        int explained = rise(methods.isEmpty() ? byClass : gaps, gap -> gap.isWithin(names));
        return names.isEmpty()
                ? Optional.empty()
                : Optional.of(new Result(List.copyOf(names), (double) explained / total));
    }

    /** If the counter did not rise in a step, none of its tests leaked, so each becomes a gap of its own. */
    private static Stream<Gap> gaps(CounterHistory.Step step, List<TestSpan> tests) {
        List<TestSpan> during = during(step, tests);
        if (step.rise() > 0) {
            return Stream.of(new Gap(
                    during.stream().map(TestSpan::name).collect(Collectors.toSet()),
                    step.to() - step.from(),
                    step.rise()));
        }
        return during.stream()
                .map(test -> new Gap(
                        Set.of(test.name()),
                        Math.min(test.toSeconds(), step.to()) - Math.max(test.fromSeconds(), step.from()),
                        0));
    }

    private static List<TestSpan> during(CounterHistory.Step step, List<TestSpan> tests) {
        int found = Collections.binarySearch(
                tests, new TestSpan("", step.from(), step.from()), Comparator.comparingDouble(TestSpan::fromSeconds));
        return tests.subList(Math.max(0, found < 0 ? -found - 2 : found), tests.size()).stream()
                .takeWhile(test -> test.fromSeconds() < step.to())
                .filter(test -> test.toSeconds() >= step.from())
                .toList();
    }

    /** Takes the names that explain the most for their number, until that is over half. Empty if no few stand out. */
    private static Set<String> choose(List<Gap> gaps, int total) {
        Map<Set<String>, Gap> merged = new LinkedHashMap<>();
        gaps.forEach(gap -> merged.merge(gap.names(), gap, Gap::plus));
        List<Gap> groups = List.copyOf(merged.values());
        Set<String> chosen = new TreeSet<>();
        while (chosen.size() <= MAX_NAMES) {
            boolean most = 2L * rise(groups, gap -> gap.isWithin(chosen)) > total;
            Optional<Gap> next = groups.stream()
                    .filter(gap -> gap.rise() > 0 && added(gap, chosen) > 0)
                    .filter(gap -> !most || (!gap.touches(chosen) && gap.rise() >= SECOND_LEAK * total))
                    .max(Comparator.comparingDouble(gap -> (double) gap.rise() / added(gap, chosen)));
            if (next.isEmpty()) {
                return most && standsOut(groups, chosen) ? chosen : Set.of();
            }
            chosen.addAll(next.get().names());
        }
        return Set.of();
    }

    private static long added(Gap gap, Set<String> chosen) {
        return gap.names().stream().filter(name -> !chosen.contains(name)).count();
    }

    /** Compares with other tests only, not with idle time: a leak that every test causes also pauses when none runs. */
    private static boolean standsOut(List<Gap> gaps, Set<String> chosen) {
        Predicate<Gap> inside = gap -> gap.isWithin(chosen);
        Predicate<Gap> others = gap -> !gap.names().isEmpty() && !gap.touches(chosen);
        return rise(gaps, inside) * seconds(gaps, others) > FASTER * rise(gaps, others) * seconds(gaps, inside);
    }

    private static int rise(List<Gap> gaps, Predicate<Gap> which) {
        return gaps.stream().filter(which).mapToInt(Gap::rise).sum();
    }

    private static double seconds(List<Gap> gaps, Predicate<Gap> which) {
        return gaps.stream().filter(which).mapToDouble(Gap::seconds).sum();
    }
}
