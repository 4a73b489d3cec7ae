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
 * Gathers the stories that are one bug: those with one signature. A device may also have had no source that names the
 * culprit or the subject. Such a story joins the bug with which it shares the other of the two, if only one bug fits.
 */
final class SameBug {
    private static final Comparator<Signature> FULLEST_FIRST = Comparator.comparingLong(SameBug::missingParts);

    private SameBug() {}

    static Collection<List<Story>> group(List<Story> stories) {
        Map<String, List<Story>> bugs = new HashMap<>();
        Map<String, List<Story>> bySignature = stories.stream()
                .collect(Collectors.groupingBy(story -> story.cause().signature()));
        bySignature.forEach((signature, copies) -> {
            Signature best =
                    Signature.of(bestNamed(copies.stream().map(Story::cause).toList()));
            List<String> fuller = missingParts(best) != 1
                    ? List.of()
                    : stories.stream()
                            .map(story -> Signature.of(story.cause()))
                            .filter(other -> missingParts(other) == 0 && best.agreesWith(other))
                            .map(Signature::text)
                            .distinct()
                            .toList();
            bugs.computeIfAbsent(fuller.size() == 1 ? fuller.get(0) : signature, unused -> new ArrayList<>())
                    .addAll(copies);
        });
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
