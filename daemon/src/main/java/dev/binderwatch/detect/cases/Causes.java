package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.forecast.Forecast;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Relates the cases that one leak gives rise to, so that the user reads one story, led by its cause. */
final class Causes {
    /** Nearest to the faulty code first. Between kinds, a case can only follow from an earlier one. */
    private static final List<Kind> ORDER = List.of(
            Kind.CONNECTION_GROWTH,
            Kind.REGISTRY_GROWTH,
            Kind.STUCK_DESTROYING,
            Kind.BINDER_CYCLE,
            Kind.DEAD_PROXIES,
            Kind.PROXY_GROWTH,
            Kind.DEATH_RECIPIENT_GROWTH,
            Kind.LOCAL_BINDER_GROWTH,
            Kind.GLOBAL_REF_GROWTH,
            Kind.NEAR_LIMIT,
            Kind.CRASH);

    /** The leaks whose objects are proxies in the holder, and Binders in the sender. */
    private static final Set<Kind> OF_PROXIES = EnumSet.of(
            Kind.CONNECTION_GROWTH, Kind.REGISTRY_GROWTH, Kind.BINDER_CYCLE, Kind.DEAD_PROXIES, Kind.PROXY_GROWTH);

    /** The leaks that also leave Binders of the holder's own: records, tokens, sessions. */
    private static final Set<Kind> OF_OWN_BINDERS =
            EnumSet.of(Kind.REGISTRY_GROWTH, Kind.STUCK_DESTROYING, Kind.BINDER_CYCLE);

    /** One leaked object takes up to this many entries of a table: a proxy, a recipient, a token and the like. */
    private static final int ENTRIES_PER_OBJECT = 4;

    /** Without rates to compare, a cause must have this share of the effect's pile. */
    private static final double SHARE_OF_PILE = 0.2;

    private Causes() {}

    /** Gives each open case its cause, or none. */
    static void relate(Map<String, Case> cases, Identities identities) {
        List<Case> open = cases.values().stream()
                .filter(leak -> leak.isOpen() && ORDER.contains(leak.kind()))
                .sorted(Comparator.comparingInt(Causes::rank))
                .toList();
        for (Case effect : open) {
            Case found = open.stream()
                    .filter(other -> explains(other, effect, identities))
                    .max(Comparator.comparing(effect::follows)
                            .thenComparingInt(other -> -rank(other))
                            .thenComparingInt(other ->
                                    requireNonNullElse(other.measurement().value(), 0)))
                    .orElse(null);
            Case earlier = causeOf(effect, cases);
            if (found != null) {
                link(effect, root(found, cases), cases);
            } else if (earlier != null && hasOutlived(effect, earlier)) {
                cases.computeIfPresent(effect.id(), (id, leak) -> leak.following(null));
            }
        }
    }

    static @Nullable Case causeOf(Case effect, Map<String, Case> cases) {
        return effect.cause() == null ? null : cases.get(effect.cause().id());
    }

    private static Case root(Case found, Map<String, Case> cases) {
        Case current = cases.getOrDefault(found.id(), found);
        return requireNonNullElse(causeOf(current, cases), current);
    }

    private static void link(Case effect, Case cause, Map<String, Case> cases) {
        if (cause.id().equals(effect.id())) {
            return;
        }
        cases.computeIfPresent(effect.id(), (id, leak) -> leak.following(new Case.Cause(cause.id(), cause.culprit())));
        boolean inThisRun = effect.severities().seenInRun();
        if (effect.kind() == Kind.CRASH) {
            cases.put(cause.id(), cause.with(cause.severities().crashed(inThisRun)));
        } else if (effect.kind() == Kind.NEAR_LIMIT && inThisRun) {
            cases.put(cause.id(), cause.with(cause.severities().proven()));
        }
    }

    /** Whether the effect has outgrown, or outlived, what seemed to explain it. */
    private static boolean hasOutlived(Case effect, Case cause) {
        return cause.severity() == Severity.INFO
                || cause.stage() instanceof Stage.Withdrawn
                || (!cause.isOpen() && effect.kind() != Kind.CRASH && !(effect.stage() instanceof Stage.Falling));
    }

    private static int rank(Case leak) {
        return ORDER.indexOf(leak.kind());
    }

    private static boolean explains(Case cause, Case effect, Identities identities) {
        // What an earlier run saw cannot follow from something that it did not see.
        if (!effect.severities().seenInRun() && !effect.follows(cause)) {
            return false;
        }
        if (effect.identity().isToldBetterBy(cause.identity())) {
            return effect.identity().isAboutProxies() || cause.severity().reaches(effect.severity());
        }
        if (rank(cause) >= rank(effect) || !isLargeEnough(cause, effect)) {
            return false;
        }
        return effect.identity().isAboutALimit()
                ? fills(cause, effect.identity(), identities)
                : feeds(cause.identity(), effect.identity(), identities);
    }

    /** Whether the cause's objects are among those that the effect counts. */
    private static boolean feeds(LeakIdentity cause, LeakIdentity effect, Identities identities) {
        boolean inHolder = cause.holder().equals(effect.holder());
        boolean inSender = cause.sender().runs(effect.holder(), identities);
        boolean proxies = OF_PROXIES.contains(cause.kind());
        return switch (effect.kind()) {
            case BINDER_CYCLE, DEAD_PROXIES ->
                (cause.kind() == Kind.CONNECTION_GROWTH || cause.kind() == Kind.REGISTRY_GROWTH)
                        && inHolder
                        && maySend(cause, effect, identities);
            case PROXY_GROWTH -> {
                boolean reverse = inSender
                        && (!effect.sender().isKnown()
                                || cause.holder().equals(effect.sender().name()));
                yield (proxies && inHolder && maySend(cause, effect, identities))
                        || (reverse && cause.kind() != Kind.DEAD_PROXIES);
            }
            case DEATH_RECIPIENT_GROWTH -> proxies && (inHolder || (inSender && !cause.isAboutProxies()));
            case LOCAL_BINDER_GROWTH -> (proxies && inSender) || (inHolder && OF_OWN_BINDERS.contains(cause.kind()));
            case GLOBAL_REF_GROWTH, NEAR_LIMIT, CRASH -> inHolder || (proxies && inSender);
            case CONNECTION_GROWTH,
                    REGISTRY_GROWTH,
                    STUCK_DESTROYING,
                    SERVICE_LOST,
                    DESCRIPTOR_GROWTH,
                    UNFREED_BUFFERS,
                    ONEWAY_BACKLOG,
                    DEADLOCK -> false;
        };
    }

    /** Whether the cause's objects count against the limit that is near, or was hit. */
    private static boolean fills(Case leak, LeakIdentity limit, Identities identities) {
        LeakIdentity cause = leak.identity();
        boolean inHolder = cause.holder().equals(limit.holder());
        boolean sends = maySend(cause, limit, identities);
        if (cause.kind() == Kind.NEAR_LIMIT) {
            return inHolder && cause.resource() == limit.resource() && (!limit.isLimitPerSender() || sends);
        }
        Resource table = limit.resource();
        if (table == null) {
            return feeds(cause, limit, identities);
        }
        boolean proxies = OF_PROXIES.contains(cause.kind());
        return switch (table) {
            case CONNECTIONS -> cause.kind() == Kind.CONNECTION_GROWTH && sends;
            case SENSOR_LISTENERS, JOBS, DESCRIPTORS, TRANSACTION_BUFFER, ONEWAY_BUFFER -> false;
            case RECEIVERS, PENDING_INTENTS, NETWORK_CALLBACKS, ALARMS, TELEPHONY_LISTENERS ->
                sends && (cause.kind() == Kind.REGISTRY_GROWTH ? capOf(cause) == table : cause.isAboutProxies());
            case UID_PROXIES, PROXY_MAP ->
                proxies
                        && (inHolder
                                ? sends || !cause.sender().isKnown()
                                : cause.kind() == Kind.REGISTRY_GROWTH
                                        && cause.sender().runs(limit.holder(), identities));
            case GLOBAL_REFS, WEAK_GLOBAL_REFS ->
                feeds(cause, limit, identities) && (cause.kind() != Kind.GLOBAL_REF_GROWTH || leak.resource() == table);
        };
    }

    private static @Nullable Resource capOf(LeakIdentity entries) {
        Registry registry = entries.subject() == null ? null : Registries.named(entries.subject());
        return registry == null ? null : registry.cap();
    }

    private static boolean maySend(LeakIdentity cause, LeakIdentity effect, Identities identities) {
        return !effect.sender().isKnown() || cause.sender().isSameApp(effect.sender(), identities);
    }

    /** One record stuck for hours does not explain a table that gains thousands. */
    private static boolean isLargeEnough(Case cause, Case effect) {
        Double causeRate = cause.measurement().ratePerHour();
        Double effectRate = effect.measurement().ratePerHour();
        boolean minor = cause.severity() == Severity.INFO;
        boolean outgrown = !(cause.stage() instanceof Stage.Growing)
                || (causeRate == null && effectRate != null)
                || cause.pile().size() < effect.pile().size() / 2;
        if (minor && effect.severity() != Severity.INFO && outgrown) {
            return false;
        }
        if (causeRate != null && effectRate != null) {
            return causeRate * ENTRIES_PER_OBJECT >= effectRate
                    && cause.pile().claimedAt() >= effect.pile().since()
                    && (!minor || causeRate <= effectRate * ENTRIES_PER_OBJECT);
        }
        Integer objects = cause.measurement().value();
        return (effect.kind() == Kind.CRASH && !minor && causeRate != null)
                || (objects != null && objects >= sizeOf(effect) * SHARE_OF_PILE);
    }

    /** A message about a limit may give no count. */
    private static int sizeOf(Case effect) {
        Forecast forecast = effect.measurement().forecast();
        return requireNonNullElse(effect.measurement().value(), forecast == null ? 0 : forecast.limit());
    }
}
