package dev.binderwatch.detect.cases;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.leak.Tables;
import dev.binderwatch.registry.Registries;

/** Tells when a table has emptied that only the log said was full, so that its {@code near_limit} has no counter. */
final class FullTables {
    private FullTables() {}

    /** Whether this poll read the table of every app, and found each of them well clear of the limit. */
    static boolean areClear(Resource table, Observation poll) {
        return wasRead(table, poll.readings())
                && poll.limits().of(table) != null
                && new Tables(poll)
                        .all().stream()
                                .noneMatch(use -> use.resource() == table && use.used() > Limits.CLEAR * use.limit());
    }

    private static boolean wasRead(Resource table, Readings readings) {
        return switch (table) {
            case UID_PROXIES -> readings.complete().contains(Metric.UID_PROXIES);
            case CONNECTIONS -> readings.complete().contains(Metric.CLIENT_TOTAL_CONNECTIONS);
            default ->
                Registries.ALL.stream()
                        .anyMatch(registry -> registry.cap() == table
                                && readings.completeRegistries().contains(registry.name()));
        };
    }
}
