package dev.binderwatch.status.judge;

import dev.binderwatch.finding.Undecided;
import dev.binderwatch.status.Climbs;
import dev.binderwatch.status.Cover;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Why a device without a failing finding has still not earned a pass, in whole sentences. */
final class Doubts {
    private Doubts() {}

    static List<String> of(Seen seen) {
        List<String> doubts = new ArrayList<>(seen.doubts);
        doubts.addAll(unseen(seen.coverage, !doubts.isEmpty()));
        if (!seen.undecided.isEmpty()) {
            doubts.add(undecided(seen.undecided));
        }
        return doubts;
    }

    /** Things that share a cause are named together. With {@code explained}, those that have none of their own are left out. */
    private static List<String> unseen(List<Cover> coverage, boolean explained) {
        Map<String, List<String>> byCause = coverage.stream()
                .filter(cover -> cover.state() == Cover.State.UNSEEN && (cover.why() != null || !explained))
                .collect(Collectors.groupingBy(
                        Doubts::cause, LinkedHashMap::new, Collectors.mapping(Cover::title, Collectors.toList())));
        return byCause.entrySet().stream()
                .map(cause ->
                        "Too little was seen of " + String.join(" and ", cause.getValue()) + " " + cause.getKey() + ".")
                .toList();
    }

    private static String cause(Cover cover) {
        return "(" + Units.percent(cover.share()) + " of the run)"
                + (cover.why() == null ? "" : ": " + cover.why().replaceFirst("\\.$", ""));
    }

    private static String undecided(List<Undecided> rises) {
        Undecided longest = rises.get(0);
        String others = rises.size() == 1 ? "" : " (and " + Units.count(rises.size() - 1, "other climb") + ")";
        return "undecided: " + Climbs.describe(longest) + others + ", and it needs about "
                + Units.duration(longest.secondsNeeded()) + " longer to tell a leak from load.";
    }
}
