package dev.binderwatch.detect.detectors;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.detect.blame.Blame;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.leak.Leak;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.text.Units;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;

/** What is wrong, in words, for a leak that was seen over time. The ledger adds the figures. */
final class GrowthWords {
    /** Two readings give a rate; the third shows that it was no step. */
    private static final int COMPARABLE_READINGS = 3;

    private GrowthWords() {}

    static String of(Leak leak, Track main, Observation poll) {
        String holder = leak.holder();
        if (leak.isKeptByActivities()) {
            return holder + " leaks Activities, and its "
                    + (leak.kind() == Kind.LOCAL_BINDER_GROWTH ? "Local Binders" : "Binder proxies")
                    + " pile up with them";
        }
        return ofKind(leak, main, poll) + (leak.activities().isPresent() ? ", and its Activities leak too" : "");
    }

    private static String ofKind(Leak leak, Track main, Observation poll) {
        String holder = leak.holder();
        return switch (leak.kind()) {
            case CONNECTION_GROWTH -> connections(leak, poll);
            case REGISTRY_GROWTH ->
                requireNonNullElse(leak.owner(), "some process") + " "
                        + leak.registry().orElseThrow().habit();
            case PROXY_GROWTH -> holder + " holds more and more Binder " + liveProxies(leak);
            case DEAD_PROXIES ->
                holder + " keeps proxies to dead objects of "
                        + requireNonNullElse(leak.owner(), "processes that were never seen running");
            case BINDER_CYCLE ->
                holder + " and " + leak.owner()
                        + " hold more and more of each other's objects, a cycle that neither garbage collector can free";
            case LOCAL_BINDER_GROWTH -> holder + " keeps creating Binder objects that are never freed";
            case DEATH_RECIPIENT_GROWTH -> holder + " piles up death recipients" + besideProxies(main, poll);
            default ->
                holder + " piles up " + requireNonNull(Counters.leak(main.key)).many()
                        + (leak.kind() == Kind.GLOBAL_REF_GROWTH
                                ? maker(main, poll)
                                : leak.subject() == null ? "" : ", mainly of the kind " + leak.subject());
        };
    }

    private static String liveProxies(Leak leak) {
        return switch (leak.rise().metric()) {
            case EDGE_REFS -> "objects of " + leak.owner();
            case UID_PROXIES -> "proxies from " + requireNonNullElse(leak.culprit(), "the packages of " + leak.owner());
            default -> "proxies, and no single app is known to send them";
        };
    }

    private static String connections(Leak leak, Observation poll) {
        ServiceRecords services = poll.snapshot().services();
        List<ConnectionRecord> own = Stream.ofNullable(services == null ? null : services.connections())
                .flatMap(List::stream)
                .filter(connection -> connection.clientProcess().equals(requireNonNullElse(leak.culprit(), "")))
                .toList();
        String client = requireNonNullElse(leak.culprit(), "A client");
        if (leak.subject() == null) {
            long bound = own.stream().map(ConnectionRecord::service).distinct().count();
            return client + " binds to " + Units.count(bound, "service") + " without unbinding";
        }
        List<String> objects = own.stream()
                .filter(connection -> connection.service().equals(leak.subject()))
                .map(ConnectionRecord::connectionObject)
                .toList();
        int distinct = new HashSet<>(objects).size();
        String form = distinct * 2 > objects.size()
                ? "with a new connection object each time"
                : distinct == 1
                        ? "reusing one connection object"
                        : "reusing " + Units.count(distinct, "connection object");
        return client + " binds to " + leak.subject() + " without unbinding, " + form;
    }

    private static String besideProxies(Track recipients, Observation poll) {
        Track proxies = poll.tracks().get(Metric.PROXY_BINDERS, recipients.holder());
        FloorRise growth = recipients.growthByAnyTest();
        boolean alone = growth != null
                ? !Blame.follows(proxies, recipients, growth.from())
                : proxies == null || proxies.value() < recipients.value() / 3;
        return alone
                ? " while its proxies stay flat, which means repeated linkToDeath on the same binders"
                : " along with its proxies";
    }

    /**
     * Whether the Binder objects in a JNI table explain its rise; nothing until meminfo has shown either. A death
     * recipient is the only one that takes a weak reference.
     */
    private static String maker(Track table, Observation poll) {
        boolean weak = table.key.metric() == Metric.WEAK_GLOBAL_REFS;
        Track binder = poll.tracks().get(weak ? Metric.DEATH_RECIPIENTS : Metric.ESTIMATED_GLOBAL_REFS, table.holder());
        FloorRise growth = table.growthByAnyTest();
        if (growth == null || binder == null) {
            return "";
        }
        boolean tooFew =
                binder.lastTime() >= (growth.from() + table.lastTime()) / 2 && binder.value() < growth.rise() / 4;
        if (!tooFew && binder.readingsSince(growth.from()) < COMPARABLE_READINGS) {
            return "";
        }
        return !tooFew && Blame.keepsUp(binder.ratePerHour(growth.from()), growth)
                ? ", along with its Binder objects"
                : " in native code, not through Binder";
    }
}
