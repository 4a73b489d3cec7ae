package dev.binderwatch.detect.attention;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.detect.Attention.Need;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Turns what the cheap sources show into requests for the costly ones that explain it. */
public final class Suspicion {
    private static final int MAX_SUSPECTS = 4;

    /** A holder that gains so many refs in one poll may have a new owner that is about to die. */
    private static final int FRESH_GAIN = 40;

    /** A series is closing in on a warning when it has new highs in this time, and has gained that much in it. */
    private static final double CLOSING_SECONDS = 3_600;

    /** A third of what one uid may send before it is a leak. Any counter can be the first to show those. */
    private static final int CLOSING_RISE = 400;

    private static final double STALE_SECONDS = 1_200;

    private Suspicion() {}

    /** {@code open} are the open findings that the user does not ignore. */
    public static Attention of(Observation poll, List<Finding> open) {
        List<Track> standingOut = poll.fresh().stream()
                .filter(track -> track.stoodOutSince(poll.now()))
                .toList();
        List<Track> decidable = poll.tracks().all().stream()
                .filter(track -> track.awaitsDecision(poll.now()))
                .toList();
        Set<Need> needs = EnumSet.noneOf(Need.class);
        Stream.concat(standingOut.stream(), decidable.stream()).forEach(track -> needs.addAll(explaining(track)));
        if (open.stream().anyMatch(leak -> mayHaveNewOwner(poll, leak))) {
            needs.add(Need.OWNERS);
        }
        if (open.stream().anyMatch(leak -> restsOnStaleRegistry(poll, leak))) {
            needs.add(Need.REGISTRIES);
        }
        if (buffersNeedExplaining(poll, standingOut)) {
            needs.add(Need.OWNERS);
        }
        if (androidComplained(poll)) {
            needs.addAll(List.of(Need.OWNERS, Need.OBJECTS));
        }
        boolean urgent = !decidable.isEmpty() || standingOut.stream().anyMatch(track -> isUrgent(poll, track));
        return new Attention(needs, urgent, suspects(poll, open));
    }

    private static boolean isUrgent(Observation poll, Track track) {
        return (track.growth() != null && track.growth().sustained())
                || track.rise(poll.now() - CLOSING_SECONDS) >= Math.min(CLOSING_RISE, track.load() / 3);
    }

    /** An owner must be seen alive to be named when it is dead, so look whenever the holder has just gained. */
    private static boolean mayHaveNewOwner(Observation poll, Finding leak) {
        Track total = leak.kind() == Kind.DEAD_PROXIES && leak.culprit() == null
                ? poll.tracks().get(Metric.BINDER_REFS, leak.holder())
                : null;
        return total != null && total.value() - total.before(1) >= FRESH_GAIN;
    }

    /** The registries alone are never polled, and must still be able to confirm a warning, or to disprove it. */
    private static boolean restsOnStaleRegistry(Observation poll, Finding leak) {
        Track main = leak.severity() == Severity.INFO || leak.series().isEmpty()
                ? null
                : poll.tracks().get(leak.series().get(0));
        return main != null
                && main.key.metric() == Metric.REGISTRY_ENTRIES
                && poll.now() - main.lastTime() >= STALE_SECONDS;
    }

    /** Where the kernel's {@code transactions} is not read, only its {@code state} says what fills a buffer. */
    private static boolean buffersNeedExplaining(Observation poll, List<Track> standingOut) {
        return poll.snapshot().transactions() == null
                && (standingOut.stream().anyMatch(track -> track.key.metric() == Metric.UNFREED_PARCELS)
                        || poll.fresh(Metric.QUEUED_ONEWAY_BYTES).stream()
                                .anyMatch(queue -> queue.value() > queue.before(1)));
    }

    private static boolean androidComplained(Observation poll) {
        return poll.snapshot().incidents().stream()
                .anyMatch(incident -> incident.type() == Incident.Type.MANY_LIVE_PROXIES
                        || incident.type() == Incident.Type.EXCESSIVE_CALLBACKS);
    }

    private static List<String> suspects(Observation poll, List<Finding> open) {
        return open.stream()
                .filter(leak -> leak.kind() != Kind.SERVICE_LOST
                        && leak.kind() != Kind.CRASH
                        && (leak.severity() != Severity.INFO || isPressing(leak)))
                .sorted(Comparator.comparing(Finding::severity).reversed())
                .flatMap(leak -> Stream.concat(Stream.of(leak.holder()), Stream.ofNullable(leak.culprit())))
                .filter(name -> !name.equals(SYSTEM_SERVER)
                        && !name.equals("unknown")
                        && !ProcessInfo.isUnnamed(name)
                        && !poll.identities().isNative(name))
                .distinct()
                .limit(MAX_SUSPECTS)
                .toList();
    }

    /** Watching a process costs it collections, which an early rise is worth only if its limit is less than a day away. */
    private static boolean isPressing(Finding hint) {
        return hint.secondsToLimit() != null && hint.secondsToLimit() < Parameters.DAY;
    }

    private static List<Need> explaining(Track track) {
        boolean system = track.holder().equals(SYSTEM_SERVER);
        return switch (track.key.metric()) {
            case BINDER_REFS ->
                system
                        ? List.of(Need.OWNERS, Need.SENDERS, Need.SERVICE_RECORDS, Need.REGISTRIES)
                        : List.of(Need.OWNERS);
            case BINDER_NODES ->
                system ? List.of(Need.OWNERS, Need.SERVICE_RECORDS, Need.REGISTRIES) : List.of(Need.OWNERS);
            case PROXY_BINDERS ->
                system
                        ? List.of(Need.OBJECTS, Need.SENDERS, Need.SERVICE_RECORDS, Need.REGISTRIES)
                        : List.of(Need.OBJECTS);
            case TRACED_PROXIES -> system ? List.of(Need.SENDERS, Need.SERVICE_RECORDS, Need.REGISTRIES) : List.of();
            case LOCAL_BINDERS ->
                system ? List.of(Need.OBJECTS, Need.SERVICE_RECORDS, Need.REGISTRIES) : List.of(Need.OBJECTS);
            case DEATH_RECIPIENTS -> system ? List.of(Need.OBJECTS, Need.REGISTRIES) : List.of(Need.OBJECTS);
            case UID_PROXIES -> List.of(Need.SENDERS);
            case EDGE_REFS, BINDER_DEAD_REFS -> List.of(Need.OWNERS);
            case CLIENT_CONNECTIONS, CLIENT_TOTAL_CONNECTIONS -> List.of(Need.SERVICE_RECORDS);
            // The capped lists are polled, and the other registries' dumps would explain nothing about them.
            case REGISTRY_ENTRIES ->
                Counters.registry(track.key)
                                .filter(registry -> registry.polling() == Registry.Polling.CAPS)
                                .isPresent()
                        ? List.of()
                        : List.of(Need.REGISTRIES);
            // Each Binder that an app has sent holds one of its global references, and system_server is the usual
            // receiver.
            case GLOBAL_REFS ->
                system
                        ? List.of(Need.GLOBALS, Need.OBJECTS, Need.SERVICE_RECORDS, Need.REGISTRIES)
                        : List.of(Need.GLOBALS, Need.SENDERS);
            case WEAK_GLOBAL_REFS ->
                system ? List.of(Need.GLOBALS, Need.OBJECTS, Need.REGISTRIES) : List.of(Need.GLOBALS);
            default -> List.of();
        };
    }
}
