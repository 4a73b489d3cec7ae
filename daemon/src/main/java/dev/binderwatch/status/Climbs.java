package dev.binderwatch.status;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.text.Units;

/** Undecided rises in words. */
public final class Climbs {
    /** A rise that took less of the headroom than this is not set against the limit. */
    private static final double NOTABLE_SHARE = 0.05;

    private Climbs() {}

    /** Such as {@code com.demo's proxies in system_server rose by 600, at 1,800 an hour}. It can begin a sentence. */
    public static String describe(Undecided rise) {
        String pace =
                rise.ratePerHour() >= 1 ? ", at " + Units.number(Math.round(rise.ratePerHour())) + " an hour" : "";
        return Counters.title(rise.series()).replaceFirst("^the ", "The ").replaceFirst("^an ", "An ") + " rose by "
                + Units.number(rise.rise()) + pace + headroom(rise);
    }

    private static String headroom(Undecided rise) {
        Integer baseline = rise.baseline();
        Integer limit = rise.limit();
        if (baseline == null
                || limit == null
                || limit <= baseline
                || rise.rise() < NOTABLE_SHARE * (limit - baseline)) {
            return "";
        }
        return ", which took " + Units.percent((double) rise.rise() / (limit - baseline)) + " of the headroom between "
                + Units.number(baseline) + " and the limit of " + Units.number(limit);
    }
}
