package dev.binderwatch.view;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Signature;
import dev.binderwatch.finding.Story;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Gathers the stories that are one bug. Devices differ in what they can name: Android 9 lists no interfaces, for
 * example. A signature that lacks a part joins a fuller one if they share a culprit or a subject, and it fits no other.
 */
final class SameBug {
    private static final Comparator<Signature> FULLEST_FIRST =
            Comparator.comparingLong(SameBug::missingParts).thenComparing(Signature::text);

    private SameBug() {}

    static Collection<List<Story>> group(List<Story> stories) {
        Map<Signature, List<Story>> exact =
                stories.stream().collect(Collectors.groupingBy(story -> Signature.of(story.cause())));
        Map<Signature, List<Story>> bugs = new HashMap<>();
        for (Signature signature : exact.keySet().stream().sorted(FULLEST_FIRST).toList()) {
            List<Signature> fuller = bugs.keySet().stream()
                    .filter(other ->
                            missingParts(signature) == 1 && missingParts(other) == 0 && signature.agreesWith(other))
                    .toList();
            bugs.computeIfAbsent(fuller.size() == 1 ? fuller.get(0) : signature, unused -> new ArrayList<>())
                    .addAll(exact.getOrDefault(signature, List.of()));
        }
        return bugs.values();
    }

    /** The first of those that name most. */
    static Finding bestNamed(List<Finding> findings) {
        return findings.stream()
                .min(Comparator.comparing(Signature::of, FULLEST_FIRST))
                .orElseThrow();
    }

    private static long missingParts(Signature signature) {
        return Stream.of(signature.culprit(), signature.subject())
                .filter(String::isEmpty)
                .count();
    }
}
