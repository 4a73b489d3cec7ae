package dev.binderwatch.detect.blame;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Leak;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.leak.Sender;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which leak can be the cause of which. The test by time and the test by rounds both tell their stories by it. */
public final class CauseRules {
    /** Nearest to the faulty code first. A leak can only follow from an earlier kind; any other kind comes first. */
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

    private CauseRules() {}

    /** Lower for a kind that is nearer to the faulty code. */
    public static int rank(Kind kind) {
        return ORDER.indexOf(kind);
    }

    /** Whether the cause's objects are among those that the effect counts. */
    public static boolean feeds(LeakIdentity cause, LeakIdentity effect, Identities identities) {
        if (!ORDER.contains(cause.kind())) {
            return false;
        }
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
            default -> false;
        };
    }

    /**
     * Whether the cause's objects count against the limit that is near, or was hit.
     *
     * @param filled the table that the cause was forecast to fill first
     */
    public static boolean fills(
            LeakIdentity cause, @Nullable Resource filled, LeakIdentity limit, Identities identities) {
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
            case UID_PROXIES, PROXY_MAP ->
                proxies
                        && (inHolder
                                ? sends || !cause.sender().isKnown()
                                : cause.kind() == Kind.REGISTRY_GROWTH
                                        && cause.sender().runs(limit.holder(), identities));
            case GLOBAL_REFS, WEAK_GLOBAL_REFS ->
                feeds(cause, limit, identities) && (cause.kind() != Kind.GLOBAL_REF_GROWTH || filled == table);
            default ->
                table.isPerSender()
                        ? sends
                                && (cause.kind() == Kind.REGISTRY_GROWTH
                                        ? capOf(cause) == table
                                        : cause.isAboutProxies())
                        : inHolder && filled == table;
        };
    }

    private static @Nullable Resource capOf(LeakIdentity entries) {
        Registry registry = entries.subject() == null ? null : Registries.named(entries.subject());
        return registry == null ? null : registry.cap();
    }

    private static boolean maySend(LeakIdentity cause, LeakIdentity effect, Identities identities) {
        return !effect.sender().isKnown() || cause.sender().isSameApp(effect.sender(), identities);
    }

    /** Whether a leak's objects are among those of a series, which need not be a leak itself. */
    public static boolean addsTo(LeakIdentity leak, SeriesKey series, Identities identities) {
        Leak counted = Counters.leak(series);
        if (counted == null || leak.series().contains(series)) {
            return counted != null;
        }
        Integer uid = series.metric() == Metric.UID_PROXIES ? identities.uidBehind(series) : null;
        LeakIdentity effect = new LeakIdentity(
                counted.kind(),
                Counters.holder(series),
                Sender.of(Counters.owner(series), uid, true),
                null,
                null,
                null,
                List.of(series));
        boolean isPart = leak.holder().equals(effect.holder())
                && maySend(leak, effect, identities)
                && leak.series().stream().anyMatch(own -> counted.parts().contains(own.metric()));
        boolean sameProxies = leak.isAboutProxies()
                && effect.isAboutProxies()
                && leak.holder().equals(effect.holder());
        return isPart || ((sameProxies || rank(leak.kind()) < rank(effect.kind())) && feeds(leak, effect, identities));
    }
}
