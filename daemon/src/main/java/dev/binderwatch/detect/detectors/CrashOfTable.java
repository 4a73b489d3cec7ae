package dev.binderwatch.detect.detectors;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.catalogue.KnownClass;
import dev.binderwatch.catalogue.Message;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.text.Units;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the dump of an overflowed JNI reference table shows, and no more. */
final class CrashOfTable {
    /** The size of both tables, for a dump that was cut before it says so. */
    private static final int TABLE = 51_200;

    /** A class fills a table if it has most of it. */
    private static final double FILLS = 0.5;

    /** Healthy processes have classes with a few thousand entries; one with less than this share is not blamed. */
    private static final double SUSPECT = 0.2;

    /** A class is taken to leak with java.lang.Class if it has this share of the table; several may do so. */
    private static final double COMPANION = 0.1;

    /** With this many entries for each object, the references leak and not the objects. */
    private static final int REPEATED = 10;

    /** A leak that makes three objects at a time has this share of the last ten entries in each class. */
    private static final double OF_LAST_ENTRIES = 0.3;

    private static final int MAX_PEERS = 3;

    private static final String CLASS = "java.lang.Class";

    private CrashOfTable() {}

    static Claim of(Incident incident, String holder, Resource resource) {
        Claim claim = ofSummary(incident, holder, resource);
        Message.Hint hint = Catalogue.of(incident).hint();
        if (hint != null && incident.details().hinted()) {
            claim.advice = hint.advice() + " " + claim.advice;
        }
        return claim;
    }

    private static Claim ofSummary(Incident incident, String holder, Resource resource) {
        boolean weak = resource == Resource.WEAK_GLOBAL_REFS;
        Claim claim = CrashDetector.crash(
                holder,
                resource,
                CrashDetector.actor(holder) + " aborted when its JNI " + (weak ? "weak global" : "global")
                        + " reference table overflowed");
        claim.limit = incident.limit();
        claim.value = incident.count() != null ? incident.count() : incident.limit();
        Message message = Catalogue.of(incident);
        if (incident.classes().isEmpty()) {
            claim.what += "; the text has no summary" + lastEntries(incident);
            claim.advice = message.explanation();
            return claim;
        }
        int total = claim.value != null ? claim.value : TABLE;
        Map.Entry<String, Integer> top = leader(incident, total);
        long companions = companions(incident, top);
        String row = Units.number(top.getValue()) + " of " + top.getKey();
        if (top.getValue() + companions < total * SUSPECT) {
            claim.what += unlisted(incident, total, weak, row) + lastEntries(incident);
            claim.advice = message.explanation("spread");
            return claim;
        }
        int instances = incident.details().instances().getOrDefault(top.getKey(), top.getValue());
        boolean repeated = (long) instances * REPEATED <= top.getValue();
        claim.subject = top.getKey();
        claim.what += (top.getValue() + companions >= total * FILLS ? ", filled by " : "; its largest class has ")
                + row
                + (repeated ? " (only " + Units.count(instances, "unique instance") + ")" : "")
                + peers(incident, top)
                + (companions > 0
                        ? " and the " + Units.number(companions) + " of " + CLASS + " that leak with them"
                        : "");
        KnownClass known = Catalogue.ofClass(top.getKey());
        claim.advice = weak && !known.weak()
                ? Catalogue.named("weak-global-overflow").explanation("class_known")
                : known.explanation(repeated);
        return claim;
    }

    /**
     * The largest row. A bridge that wraps an object often takes a reference to its class too, which with the classes
     * that every process has puts java.lang.Class just ahead of what leaked.
     */
    private static Map.Entry<String, Integer> leader(Incident incident, int total) {
        Map.Entry<String, Integer> largest =
                incident.classes().entrySet().iterator().next();
        return objectRows(incident)
                .findFirst()
                .filter(row -> row.getValue() >= total * COMPANION)
                .orElse(largest);
    }

    private static Stream<Map.Entry<String, Integer>> objectRows(Incident incident) {
        return incident.classes().entrySet().stream().filter(row -> !isClass(row.getKey()));
    }

    /** The other classes that have about as many entries, and so leak too. */
    private static String peers(Incident incident, Map.Entry<String, Integer> top) {
        return objectRows(incident)
                .filter(row -> !row.getKey().equals(top.getKey()) && row.getValue() >= top.getValue() * FILLS)
                .limit(MAX_PEERS)
                .map(row -> ", " + Units.number(row.getValue()) + " of " + row.getKey())
                .collect(Collectors.joining());
    }

    /** The references to classes, if they are about as many as the leader's or more. */
    private static long companions(Incident incident, Map.Entry<String, Integer> top) {
        return isClass(top.getKey())
                ? 0
                : incident.classes().entrySet().stream()
                        .filter(row -> isClass(row.getKey()) && row.getValue() >= top.getValue() * FILLS)
                        .mapToLong(Map.Entry::getValue)
                        .sum();
    }

    private static boolean isClass(String printed) {
        return Catalogue.javaName(printed).equals(CLASS);
    }

    private static String unlisted(Incident incident, int total, boolean weak, String largest) {
        long listed = incident.classes().values().stream()
                .mapToLong(Integer::longValue)
                .sum();
        if (listed >= total * FILLS) {
            return "; no class stands out, and the largest has " + largest;
        }
        return "; " + Units.number(total - listed) + " of its " + Units.number(total)
                + " entries are not in the summary" + (weak ? ", which leaves out cleared ones" : " as given");
    }

    /** The newest entries are a hint only: in a busy process they are whatever came last. */
    private static String lastEntries(Incident incident) {
        Map<String, Integer> last = incident.details().lastEntries();
        int all = last.values().stream().mapToInt(Integer::intValue).sum();
        Optional<Map.Entry<String, Integer>> most = last.entrySet().stream()
                .filter(row -> last.size() == 1 || !isClass(row.getKey()))
                .findFirst()
                .filter(row -> row.getValue() >= all * OF_LAST_ENTRIES);
        return most.map(row -> "; " + share(row.getValue(), all) + " " + row.getKey())
                .orElse("");
    }

    private static String share(int part, int all) {
        return all == 1
                ? "its last entry is"
                : (part == all ? "" : part + " of ") + "its last " + all + " entries " + (part == 1 ? "is" : "are");
    }
}
