package dev.binderwatch.calls;

import dev.binderwatch.catalogue.Registration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Orders lines that the counts cannot tell apart, by what the code around them suggests. */
final class Ranking {
    /** The steps of a life cycle, and the steps that end them. */
    private static final Map<String, String> ENDED_BY = Map.of(
            "create",
            "destroy",
            "start",
            "stop",
            "resume",
            "pause",
            "attach",
            "detach",
            "attached",
            "detached",
            "active",
            "inactive",
            "show",
            "hide");

    /** Those whose undoing is the least evident come first, and of those the ones that Android keeps for certain. */
    static final Comparator<Site> BY_CODE = Comparator.comparing(Ranking::replaces)
            .thenComparingInt(Ranking::signsOfUndoing)
            .thenComparing(site -> site.family.entry() == null)
            .thenComparing(site -> !site.family.surelyKeeps())
            .thenComparing(site -> site.call().appFrame() == null)
            .thenComparingInt(site -> -site.open())
            // Of lines that share undos, one whose calls are just what is left over explains it alone.
            .thenComparing(site -> site.calls() != site.left())
            .thenComparing(site -> site.told().frame())
            .thenComparing(site -> String.valueOf(site.call().appFrame()));

    private Ranking() {}

    static boolean replaces(Site site) {
        Registration entry = site.family.entry();
        return entry != null && entry.replaces();
    }

    /** 2 if the line's own method undoes, 1 if the method that ends it does, and otherwise 0. */
    private static int signsOfUndoing(Site site) {
        if (site.rivals.size() == 1 && !site.family.undoIsHidden()) {
            return 0;
        }
        Frame author = Objects.requireNonNull(site.call().author());
        List<Call> undos = site.family.undoIsHidden() ? site.family.registers() : site.family.undos();
        return undos.stream()
                .map(Call::author)
                .filter(Objects::nonNull)
                .filter(undo -> !undo.equals(author) && undo.outerClass().equals(author.outerClass()))
                .mapToInt(undo -> undo.method().equals(author.method())
                        ? 2
                        : ends(undo.method(), author.method())
                                        || (site.family.undoIsHidden() && ends(author.method(), undo.method()))
                                ? 1
                                : 0)
                .max()
                .orElse(0);
    }

    private static boolean ends(String last, String first) {
        Set<String> ending = Set.copyOf(Verbs.words(last));
        return Verbs.undoing(last, first) > 0
                || Verbs.words(first).stream().anyMatch(word -> ending.contains(ENDED_BY.getOrDefault(word, "")));
    }
}
