package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.finding.SeriesKey;
import java.util.ArrayList;
import java.util.List;

/** A rule of the usual kind, fed with the readings that binderwatch got. It only has to fire, not to explain. */
interface RivalRule {
    /** Its family and its setting, as two cells of a table. */
    String title();

    void observe(int poll, SeriesKey key, int value, int limit);

    /** The poll in which it fired, or -1. */
    int firedAt();

    /** A range of settings for each, so that the comparison is with the best of them. */
    static List<RivalRule> all() {
        List<RivalRule> all = new ArrayList<>(AlertRule.all());
        for (double fit : new double[] {0.5, 0.8, 0.9}) {
            all.add(new WholeRunRegression(fit));
        }
        return all;
    }

    /** The limit that a rule would compare the series with; 0 for a series that no rule would watch. */
    static int limitOf(SeriesKey key, int sdk) {
        return switch (key.metric()) {
            case UID_PROXIES -> 6_000;
            case BINDER_REFS, PROXY_BINDERS -> sdk >= 28 ? 25_000 : 51_200;
            case CLIENT_CONNECTIONS -> sdk >= 34 ? 3_000 : 51_200;
            case GLOBAL_REFS, WEAK_GLOBAL_REFS, ESTIMATED_GLOBAL_REFS, DESTROYING_RECORDS -> 51_200;
            default -> 0;
        };
    }
}
