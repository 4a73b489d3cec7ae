package dev.binderwatch.detect.detectors;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The findings that one heap dump is enough for. A few orphans are only garbage that another process has yet to collect. */
public final class HeapDetector implements Detector {
    private static final int ORPHAN_PILE = 500;
    private static final int PROXY_PILE = 3_000;

    /** A healthy app's Binders come and go by hundreds, as other processes collect their proxies. */
    private static final int STUB_PILE = 1_000;

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        HeapSummary heap = poll.snapshot().heap();
        if (heap == null) {
            return;
        }
        String holder = requireNonNullElse(heap.process(), ProcessInfo.UNKNOWN);
        for (HeapSummary.Orphans orphans : heap.heldOnlyByGlobalRoot()) {
            if (orphans.className().endsWith(".ServiceRecord") && orphans.count() >= ORPHAN_PILE) {
                claims.accept(pile(
                        Kind.BINDER_CYCLE,
                        holder,
                        orphans.detail(),
                        orphans.count(),
                        "ServiceRecords of " + requireNonNullElse(orphans.detail(), "a service")
                                + " are held only by JNI global roots, as in a cycle across processes"));
            }
        }
        for (HeapSummary.Orphans orphans : heap.orphanedCallbacks()) {
            if (orphans.count() >= ORPHAN_PILE) {
                claims.accept(pile(
                        Kind.DEATH_RECIPIENT_GROWTH,
                        holder,
                        orphans.className(),
                        orphans.count(),
                        "Callbacks of " + requireNonNullElse(orphans.detail(), "a RemoteCallbackList")
                                + " are rooted but no longer in their list, which means repeated linkToDeath"));
            }
        }
        heap.proxyGroups().stream()
                .filter(group -> group.proxies() >= PROXY_PILE)
                .limit(1)
                .forEach(group -> claims.accept(pile(
                        Kind.PROXY_GROWTH,
                        holder,
                        group.interfaceName(),
                        group.proxies(),
                        group.field() + " retains a large pile of Binder proxies")));
        heap.stubs().stream()
                .filter(group -> group.count() >= STUB_PILE)
                .limit(1)
                .forEach(group -> claims.accept(pile(
                        Kind.LOCAL_BINDER_GROWTH,
                        holder,
                        group.className(),
                        group.count(),
                        "Other processes keep a large pile of " + group.title())));
        Claim near = nearGlobalLimit(poll, holder, heap.globalRoots(), heap.globalRootClasses());
        if (near != null) {
            claims.accept(near);
        }
    }

    static @Nullable Claim nearGlobalLimit(Observation poll, String holder, int used, Map<String, Integer> classes) {
        Integer limit = poll.limits().of(Resource.GLOBAL_REFS);
        if (limit == null || used < limit * Limits.NEAR) {
            return null;
        }
        Claim claim = pile(
                Kind.NEAR_LIMIT,
                holder,
                classes.keySet().stream().findFirst().orElse(null),
                used,
                holder + " is near " + Resource.GLOBAL_REFS.title());
        claim.severity = Severity.CRITICAL;
        claim.resource = Resource.GLOBAL_REFS;
        claim.limit = limit;
        return claim;
    }

    private static Claim pile(Kind kind, String holder, @Nullable String subject, int count, String what) {
        Claim claim = new Claim(kind, Severity.WARNING, holder, what);
        claim.subject = subject;
        claim.value = count;
        return claim;
    }
}
