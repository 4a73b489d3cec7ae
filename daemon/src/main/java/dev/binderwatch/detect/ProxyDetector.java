package dev.binderwatch.detect;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.trend.Growth;
import dev.binderwatch.trend.Trends;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code proxy_growth} and {@code dead_proxies}. The same leak shows in up to four series, from the kernel's edge down
 * to a process's total; each is traced to the most telling one.
 */
final class ProxyDetector implements Detector {
    /** Healthy phones hold hundreds of dead refs. */
    private static final int DEAD_PILE = 3_000;

    private static final int JUDGED_READINGS = 8;
    private static final int DIFFUSE_CREEP = 500;
    private static final int DIFFUSE_SURGE = 3_000;
    private static final int LEFT_BEHIND = 100;
    private static final int LIVE_PILE = 12_500;

    @Override
    public void inspect(Scene scene, Consumer<Claim> claims) {
        scene.growing(Metric.EDGE_REFS, (edge, growth) -> claims.accept(live(scene, edge, growth)));
        scene.growing(Metric.BINDER_DEAD_REFS, (dead, growth) -> claims.accept(dead(scene, dead, growth)));
        scene.growing(Metric.UID_PROXIES, (uid, growth) -> traceUid(scene, uid, growth, claims));
        scene.growing(Metric.BINDER_REFS, (total, growth) -> traceTotal(scene, total, growth, claims));
        scene.growing(Metric.PROXY_BINDERS, (total, growth) -> traceTotal(scene, total, growth, claims));
        for (Track track : scene.fresh()) {
            Claim pile = track.growth == null || !track.growth.sustained() ? pile(scene, track) : null;
            if (pile != null) {
                claims.accept(pile);
            }
        }
    }

    private static void traceTotal(Scene scene, Track total, Growth growth, Consumer<Claim> claims) {
        List<Track> parts = new ArrayList<>(scene.tracks().of(Metric.EDGE_REFS, total.holder()));
        parts.addAll(scene.tracks().of(Metric.BINDER_DEAD_REFS, total.holder()));
        List<Track> grown = Blame.parts(total, growth.from(), parts);
        if (grown.isEmpty()) {
            grown = Blame.parts(total, growth.from(), scene.tracks().of(Metric.UID_PROXIES, total.holder()));
        }
        // Over hours, unrelated steps of the parts can add up to a ramp, and each part has had time to be judged
        // itself.
        boolean slow = scene.now() - growth.from() > 2 * Trends.LONGEST_TOOTH;
        for (Track part : grown) {
            if (!slow || part.trend.readingsSince(growth.from()) < JUDGED_READINGS) {
                claims.accept(claimOf(scene, part, Blame.growthOf(part, growth)));
            }
        }
        if (grown.isEmpty() && isDiffuse(scene, total, growth, parts)) {
            claims.accept(withInterface(
                    scene,
                    Claim.ofGrowth(
                            Kind.PROXY_GROWTH,
                            total,
                            growth,
                            total.holder() + " holds more and more Binder proxies, of no one known owner"),
                    total,
                    growth));
        }
    }

    /** Whether a total's growth is in owners too small or too many to blame, rather than in steps of the known ones. */
    private static boolean isDiffuse(Scene scene, Track total, Growth growth, List<Track> edges) {
        List<Track> parts = edges.isEmpty() ? scene.tracks().of(Metric.UID_PROXIES, total.holder()) : edges;
        int inSteps = parts.stream()
                .filter(part -> part.trend.lift(growth.from()) == 0)
                .mapToInt(part -> Math.max(0, part.trend.riseSince(growth.from())))
                .sum();
        int rise = growth.floor() - growth.baseline();
        boolean slow = scene.now() - growth.from() > 2 * Trends.LONGEST_TOOTH;
        return parts.isEmpty() || (inSteps < rise / 4 && rise >= (slow ? DIFFUSE_CREEP : DIFFUSE_SURGE));
    }

    private static void traceUid(Scene scene, Track uid, Growth growth, Consumer<Claim> claims) {
        List<Track> parts = new ArrayList<>(scene.tracks().of(Metric.EDGE_REFS, SYSTEM_SERVER));
        parts.removeIf(edge -> !belongsTo(scene, edge.key.subject(), uid));
        Track part = Blame.part(uid, growth.from(), parts);
        Track dead = scene.tracks().get(Metric.BINDER_DEAD_REFS, SYSTEM_SERVER);
        if (part == null && dead != null && Blame.follows(dead, uid, growth.from())) {
            part = dead;
        }
        claims.accept(part == null ? byUid(scene, uid, growth) : claimOf(scene, part, Blame.growthOf(part, growth)));
    }

    private static boolean belongsTo(Scene scene, String process, Track uid) {
        return Objects.equals(scene.identities().uidOf(process), Integer.valueOf(uid.key.subject()))
                || Identities.packageOf(process).equals(uid.key.process());
    }

    private static Claim claimOf(Scene scene, Track part, Growth growth) {
        return switch (part.key.metric()) {
            case EDGE_REFS -> live(scene, part, growth);
            case BINDER_DEAD_REFS -> dead(scene, part, growth);
            default -> byUid(scene, part, growth);
        };
    }

    private static Claim live(Scene scene, Track edge, Growth growth) {
        String owner = edge.key.subject();
        Claim claim = Claim.ofGrowth(
                Kind.PROXY_GROWTH, edge, growth, edge.holder() + " holds more and more Binder objects of " + owner);
        claim.culprit = owner;
        return withInterface(scene, claim, edge, growth);
    }

    private static Claim dead(Scene scene, Track dead, Growth growth) {
        Claim claim = Claim.ofGrowth(Kind.DEAD_PROXIES, dead, growth, "");
        List<Track> named = new ArrayList<>(scene.tracks().of(Metric.DEAD_EDGE_REFS, dead.holder()));
        named.removeIf(edge -> edge.key.subject().equals(Owners.UNSEEN));
        Track owner = Blame.sampled(dead, growth.from(), named);
        Track uid = Blame.part(dead, growth.from(), scene.tracks().of(Metric.UID_PROXIES, dead.holder()));
        if (owner != null) {
            claim.culprit = owner.key.subject();
            claim.series.add(owner.key);
        } else if (uid != null
                && scene.tracks().of(Metric.EDGE_REFS, dead.holder()).stream()
                        .noneMatch(edge ->
                                belongsTo(scene, edge.key.subject(), uid) && Blame.follows(edge, uid, growth.from()))) {
            // The uid's growth is not in living objects, so it is in these.
            blameUid(claim, uid);
        }
        // Objects die in heaps, with their owner. The uid's count takes them as they come, and so has the truer rate.
        scene.tracks().of(Metric.UID_PROXIES, dead.holder()).stream()
                .filter(sender -> claim.culprit != null && belongsTo(scene, claim.culprit, sender))
                .flatMap(sender -> Stream.ofNullable(sender.growth))
                .forEach(sent -> claim.ratePerHour = sent.ratePerHour());
        claim.what = deadWhat(claim);
        return withInterface(scene, claim, dead, growth);
    }

    private static String deadWhat(Claim claim) {
        String owner = claim.culprit != null ? claim.culprit : claim.uid != null ? "uid " + claim.uid : null;
        return claim.holder + " keeps proxies to dead objects of "
                + requireNonNullElse(owner, "processes that no sample saw alive");
    }

    private static Claim byUid(Scene scene, Track uid, Growth growth) {
        Track deadRow = scene.tracks().get(new SeriesKey(Metric.INTERFACE_PROXIES, SYSTEM_SERVER, ProxyCounts.DEAD));
        boolean dead = Blame.follows(deadRow, uid, growth.from()) || outlivedOwner(scene, uid, growth);
        Claim claim = Claim.ofGrowth(dead ? Kind.DEAD_PROXIES : Kind.PROXY_GROWTH, uid, growth, "");
        blameUid(claim, uid);
        claim.what = dead
                ? deadWhat(claim)
                : SYSTEM_SERVER + " holds more and more Binder proxies from "
                        + requireNonNullElse(claim.culprit, "the packages of uid " + claim.uid);
        return withInterface(scene, claim, uid, growth);
    }

    /** Without root nothing says that a proxy is dead; a count that rises through its app's restarts implies it. */
    private static boolean outlivedOwner(Scene scene, Track uid, Growth growth) {
        return scene.identities().restartsSince(uid.key.process(), growth.from()) >= Identities.RESTARTS_KEPT;
    }

    private static void blameUid(Claim claim, Track uid) {
        claim.uid = Integer.valueOf(uid.key.subject());
        claim.culprit = uid.key.process().isEmpty() ? null : uid.key.process();
    }

    private static Claim withInterface(Scene scene, Claim claim, Track track, Growth growth) {
        List<Track> rows = new ArrayList<>(scene.tracks().of(Metric.INTERFACE_PROXIES, claim.holder));
        rows.removeIf(row -> !isInterface(row.key.subject()));
        // With two leaks in one holder, each takes the interface that grew at its own pace.
        int lift = track.trend.lift(growth.from());
        rows.stream()
                .filter(row -> Blame.follows(row, track, growth.from()) && row.trend.lift(growth.from()) <= 3L * lift)
                .min(Comparator.comparingInt(row -> Math.abs(row.trend.lift(growth.from()) - lift)))
                .ifPresent(row -> {
                    claim.subject = row.key.subject();
                    claim.series.add(row.key);
                });
        return claim;
    }

    static boolean isInterface(String name) {
        return !name.isEmpty() && !name.startsWith("<") && !name.equals("null") && !name.equals("unknown");
    }

    private static @Nullable Claim pile(Scene scene, Track track) {
        Metric metric = track.key.metric();
        String owner = track.key.subject();
        if (metric == Metric.EDGE_REFS && track.value() >= LIVE_PILE && track.value() > 1.1 * track.trend.before(1)) {
            double before = Math.nextDown(scene.now());
            return live(
                    scene,
                    track,
                    new Growth(
                            before, 0, track.value(), requireNonNullElse(track.trend.ratePerHour(before), 0.0), true));
        }
        if (metric == Metric.BINDER_DEAD_REFS && track.value() >= DEAD_PILE) {
            Claim claim = Claim.ofLevel(Kind.DEAD_PROXIES, Severity.WARNING, track, "");
            Track bulk = Blame.bulk(track.value(), scene.tracks().of(Metric.DEAD_EDGE_REFS, track.holder()));
            claim.culprit = bulk == null || bulk.key.subject().equals(Owners.UNSEEN) ? null : bulk.key.subject();
            claim.what = deadWhat(claim);
            return claim;
        }
        // Three readings give the holder's collector time to free what a dead process left.
        if (metric == Metric.DEAD_EDGE_REFS
                && !owner.equals(Owners.UNSEEN)
                && track.trend.size() >= 3
                && track.trend.before(2) >= LEFT_BEHIND
                && track.value() >= LEFT_BEHIND) {
            Claim claim = Claim.ofLevel(Kind.DEAD_PROXIES, Severity.INFO, track, "");
            claim.culprit = owner;
            claim.what = deadWhat(claim);
            return claim;
        }
        return null;
    }
}
