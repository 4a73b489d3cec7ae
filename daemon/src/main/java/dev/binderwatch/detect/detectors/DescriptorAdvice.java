package dev.binderwatch.detect.detectors;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.catalogue.Message;
import dev.binderwatch.text.Units;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Says which kind of file descriptor fills a list, and what opens that kind. */
final class DescriptorAdvice {

    /** A thread with a window takes descriptors of three kinds, so a leak's kind may have only a third. */
    private static final double MAIN_SHARE = 0.25;

    /** Healthy apps have up to about this many of one kind. */
    private static final int FEWEST = 100;

    private DescriptorAdvice() {}

    /** Null if no kind stands out. */
    static @Nullable String mainKind(Map<String, Integer> byKind) {
        return byKind.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .filter(top -> top.getValue() >= Math.max(FEWEST, total(byKind) * MAIN_SHARE))
                .map(Map.Entry::getKey)
                .orElse(null);
    }

    static String share(String kind, Map<String, Integer> byKind) {
        return Units.number(byKind.getOrDefault(kind, 0)) + " of the " + Units.number(total(byKind))
                + " descriptors that are listed are of the kind " + kind;
    }

    /** The catalogue's entry on lists of descriptors. */
    static Message entry() {
        return Catalogue.named("descriptors-listed");
    }

    static String of(String kind) {
        return entry().adviceWhen().getOrDefault(kind, requireNonNull(entry().advice()));
    }

    private static long total(Map<String, Integer> byKind) {
        return byKind.values().stream().mapToLong(Integer::longValue).sum();
    }
}
