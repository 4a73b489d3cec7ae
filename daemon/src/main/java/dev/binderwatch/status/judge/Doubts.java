package dev.binderwatch.status.judge;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.status.Climbs;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Why a device without a failing finding has still not earned a pass, and what to do about it, in whole sentences. */
final class Doubts {
    private Doubts() {}

    static List<String> of(Criteria criteria, Seen seen) {
        List<String> doubts = new ArrayList<>(seen.doubts);
        doubts.addAll(unseen(seen.coverage, !doubts.isEmpty()));
        if (!seen.undecided.isEmpty()) {
            doubts.add(undecided(seen));
        }
        Double detect = criteria.detect();
        if (doubts.isEmpty() && detect != null && (seen.detectable == null || seen.detectable > detect)) {
            doubts.add(tooCoarse(seen, detect));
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

    /** The rise that is named is one that says whose objects they are, if there is such a one. */
    private static String undecided(Seen seen) {
        Undecided named = seen.undecided.stream()
                .filter(rise -> Counters.owner(rise.series()) != null)
                .max(Comparator.comparingInt(Undecided::rise))
                .orElse(seen.undecided.get(0));
        int others = seen.undecided.size() - 1;
        double needed = seen.undecided.get(0).secondsNeeded();
        String longer = needed > 0 ? "about " + Units.duration(needed) + " longer" : "longer";
        String advice =
                switch (seen.basis) {
                    case TIME ->
                        needed > 0
                                ? "Watch for " + longer + "; --extend does that."
                                : "A restart cut it short. Run the same load again without one, or repeat a step of it with `binderwatch repeat`.";
                    case COMMAND ->
                        "Idle time after the command cannot decide it. Let the test run for " + longer
                                + ", or repeat a step of it with `binderwatch repeat`.";
                    case FILES, ROUNDS ->
                        (needed > 0
                                        ? "Save dumps for " + longer
                                        : "Save at least " + Verdict.MIN_SAMPLES + " dumps under the same load")
                                + ", or repeat the action with `binderwatch repeat`.";
                };
        return Climbs.describe(named) + ". It is too early to call that a leak, so it is undecided"
                + (others == 0 ? "" : ", as " + (others == 1 ? "is " : "are ") + Units.count(others, "other rise"))
                + ". " + advice;
    }

    private static String tooCoarse(Seen seen, double detect) {
        String advice =
                switch (seen.basis) {
                    case TIME -> "Watch for longer; --extend does that.";
                    case COMMAND -> "Let the test run for longer, since idle time after it does not count.";
                    case FILES -> "Give dumps that span a longer time.";
                    case ROUNDS -> "Give more --times, or a quieter device.";
                };
        return "A leak of " + seen.basis.rate(detect) + ", which --detect asks for, could have gone unseen"
                + (seen.detectable == null
                        ? ". "
                        : ": only one of " + seen.basis.rate(seen.detectable) + " would have shown. ")
                + advice;
    }
}
