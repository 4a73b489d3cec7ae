package dev.binderwatch.leak;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which leak a claim or a case is about. Sources know different parts of it, so two identities are compared by
 * {@link #match} and not for equality, and a case's identity sharpens as claims come.
 *
 * @param resource the table, for a claim about a limit itself
 * @param writerPid the process that logged it, which tells one crash from the next
 * @param series where it shows, the main one first; empty for what only a log or a heap dump told
 */
public record LeakIdentity(
        Kind kind,
        String holder,
        Sender sender,
        @Nullable String subject,
        @Nullable Resource resource,
        @Nullable Integer writerPid,
        List<SeriesKey> series) {

    public LeakIdentity {
        series = List.copyOf(series);
    }

    /** How sure it is that two identities are one leak, the surest first. */
    public enum Match {
        SAME,
        /** One of them names nobody, or only a pid. That is enough while the leak goes on, but not to reopen it. */
        LIKELY,
        DIFFERENT;

        private static Match when(boolean same) {
            return same ? SAME : DIFFERENT;
        }
    }

    /** How well a main series isolates a leak, the worst first. */
    public enum Detail {
        NO_SERIES,
        WHOLE_PROCESS,
        ONE_UID,
        ONE_OWNER
    }

    /** A leak of just the objects that a series counts. */
    public static LeakIdentity of(SeriesKey series) {
        return of(Counters.kind(series), series);
    }

    static LeakIdentity of(Kind kind, SeriesKey series) {
        Integer uid = series.metric() == Metric.UID_PROXIES
                ? Uids.parse(series.subject())
                : series.metric() == Metric.REGISTRY_ENTRIES ? Uids.ofUnnamed(series.process()) : null;
        String subject =
                switch (series.metric()) {
                    case CLIENT_CONNECTIONS, REGISTRY_ENTRIES, DESTROYING_RECORDS -> series.subject();
                    case WEAK_GLOBAL_REFS -> "weak global references";
                    default -> null;
                };
        Sender sender = Sender.of(Counters.owner(series), uid, true);
        return new LeakIdentity(kind, Counters.holder(series), sender, subject, null, null, List.of(series));
    }

    /** Whether a claim is about this leak. */
    public Match match(LeakIdentity claim, Apps apps) {
        if (isAboutProxies() && claim.isAboutProxies()) {
            return holder.equals(claim.holder) ? matchProxies(claim, apps) : Match.DIFFERENT;
        }
        if (kind != claim.kind || !(holder.equals(claim.holder) || isSameNamelessCrash(claim))) {
            return Match.DIFFERENT;
        }
        boolean sameSubject = Objects.equals(subject, claim.subject);
        boolean sameSender = sender.isSame(claim.sender, apps);
        return Match.when(
                switch (kind) {
                    case CONNECTION_GROWTH, REGISTRY_GROWTH -> sameSubject && sameSender;

                    case BINDER_CYCLE -> sameSender || !sender.isKnown() || !claim.sender.isKnown();
                    case NEAR_LIMIT -> resource == claim.resource && (!isLimitPerSender() || sameSender);
                    case CRASH -> resource == claim.resource && (isLimitPerSender() ? sameSender : isSameAbort(claim));
                    case PROXY_GROWTH, DEAD_PROXIES, LOCAL_BINDER_GROWTH, DEATH_RECIPIENT_GROWTH, DESCRIPTOR_GROWTH ->
                        true;
                    default -> sameSubject;
                });
    }

    private Match matchProxies(LeakIdentity claim, Apps apps) {
        // Live and dead objects are told apart only by the kernel; by uid alone they are one pile.
        if (kind != claim.kind && detail() == Detail.ONE_OWNER && claim.detail() == Detail.ONE_OWNER) {
            return Match.DIFFERENT;
        }
        // Once Activities are seen to keep an owner's proxies, their holder is the culprit instead.
        boolean sameOwner = detail() == Detail.ONE_OWNER && kind == Kind.PROXY_GROWTH && showsIn(claim);
        if (sameOwner || sender.isSame(claim.sender, apps)) {
            return Match.SAME;
        }
        // Later owners of the same dead pile may all die unseen.
        boolean samePile = !claim.sender.isKnown() && showsIn(claim);
        return !sender.isKnown() || samePile || isOneLifeOf(claim) ? Match.LIKELY : Match.DIFFERENT;
    }

    private boolean isSameNamelessCrash(LeakIdentity claim) {
        return kind == Kind.CRASH
                && (isNameless(holder) || isNameless(claim.holder))
                && (writerPid == null || claim.writerPid == null || writerPid.equals(claim.writerPid));
    }

    private boolean isSameAbort(LeakIdentity claim) {
        return subject == null
                || claim.subject == null
                || subject.equals(claim.subject)
                || (writerPid != null && writerPid.equals(claim.writerPid));
    }

    /** A dead owner that is known only by its pid may be one life of whatever else leaves dead objects in the holder. */
    public boolean isOneLifeOf(LeakIdentity other) {
        return kind == Kind.DEAD_PROXIES
                && other.kind == kind
                && holder.equals(other.holder)
                && sender.isOnlyAPid()
                && !Objects.equals(sender.name(), other.sender.name());
    }

    /** Whether this is a holder's proxies with no one to blame, among which the other's objects are counted. */
    public boolean isTotalOver(LeakIdentity other) {
        return isAboutProxies()
                && other.isAboutProxies()
                && !sender.isKnown()
                && holder.equals(other.holder)
                && (kind == Kind.PROXY_GROWTH || kind == other.kind);
    }

    /**
     * Whether the other is a better account of the same objects: it has their culprit, or has all of the client's
     * connections where this has those to one service.
     */
    public boolean isToldBetterBy(LeakIdentity other) {
        if (kind != other.kind) {
            return false;
        }
        return kind == Kind.CONNECTION_GROWTH
                ? subject != null && other.subject == null && sender.equals(other.sender)
                : isAboutProxies() && !sender.isKnown() && other.sender.isKnown() && showsIn(other);
    }

    /** With the names that a claim adds, while the case keeps its own figures. */
    public LeakIdentity completedBy(LeakIdentity claim) {
        boolean newSubject = claim.subject != null && (subject == null || isAboutProxies());
        return new LeakIdentity(
                kind,
                holder,
                sender.name() == null ? sender.with(claim.sender) : sender,
                newSubject ? claim.subject : subject,
                resource,
                writerPid,
                series);
    }

    /** As a claim now tells it, with what only earlier claims knew. */
    public LeakIdentity retoldBy(LeakIdentity claim) {
        return new LeakIdentity(
                claim.kind,
                isNameless(claim.holder) && !holder.equals(ProcessInfo.UNKNOWN) ? holder : claim.holder,
                isOneLifeOf(claim) ? claim.sender : sender.with(claim.sender),
                completedBy(claim).subject,
                claim.resource,
                claim.writerPid != null ? claim.writerPid : writerPid,
                claim.series);
    }

    @Nullable
    public SeriesKey mainSeries() {
        return series.isEmpty() ? null : series.get(0);
    }

    public Detail detail() {
        return series.isEmpty()
                ? Detail.NO_SERIES
                : switch (series.get(0).metric()) {
                    case BINDER_REFS, PROXY_BINDERS, TRACED_PROXIES, BINDER_NODES -> Detail.WHOLE_PROCESS;
                    case UID_PROXIES -> Detail.ONE_UID;
                    default -> Detail.ONE_OWNER;
                };
    }

    public boolean isAboutProxies() {
        return kind == Kind.PROXY_GROWTH || kind == Kind.DEAD_PROXIES;
    }

    public boolean isAboutALimit() {
        return kind == Kind.NEAR_LIMIT || kind == Kind.CRASH;
    }

    public boolean isLimitPerSender() {
        return resource != null && resource.isPerSender();
    }

    private boolean showsIn(LeakIdentity other) {
        return !series.isEmpty() && other.series.contains(series.get(0));
    }

    private static boolean isNameless(String holder) {
        return holder.equals(ProcessInfo.UNKNOWN) || ProcessInfo.isUnnamed(holder);
    }
}
