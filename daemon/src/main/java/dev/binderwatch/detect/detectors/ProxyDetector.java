package dev.binderwatch.detect.detectors;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Blame;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.AppLives;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Owners;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.Climb;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.Uids;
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
public final class ProxyDetector implements Detector {
    /** Healthy phones hold hundreds of dead refs. */
    private static final int DEAD_PILE = 3_000;

    /** So many objects of one dead process are worth a mention. */
    private static final int LEFT_BEHIND = 100;

    /** Steps of load in so many owners can add up to a ramp. */
    private static final int FEW_OWNERS = 4;

    /** Half of the largest ProxyMap, from one owner. */
    private static final int LIVE_PILE = 12_500;

    /** A pile is still growing if it gained this share since the last reading. */
    private static final double STILL_GROWING = 1.1;

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        poll.growing(Metric.EDGE_REFS, (edge, growth) -> claims.accept(live(poll, edge, growth)));
        poll.growing(Metric.BINDER_DEAD_REFS, (dead, growth) -> claims.accept(dead(poll, dead, growth)));
        poll.growing(Metric.UID_PROXIES, (uid, growth) -> traceUid(poll, uid, growth, claims));
        for (Metric totals : List.of(Metric.BINDER_REFS, Metric.PROXY_BINDERS, Metric.TRACED_PROXIES)) {
            poll.growing(totals, (total, growth) -> traceTotal(poll, total, growth, claims));
        }
        for (Track track : poll.fresh()) {
            Claim pile = track.growth() == null || !track.growth().sustained() ? pile(poll, track) : null;
            if (pile != null) {
                claims.accept(pile);
            }
        }
    }

    private static void traceTotal(Observation poll, Track total, Climb growth, Consumer<Claim> claims) {
        List<Track> parts = new ArrayList<>(poll.tracks().of(Metric.EDGE_REFS, total.holder()));
        parts.addAll(poll.tracks().of(Metric.BINDER_DEAD_REFS, total.holder()));
        List<Track> grown = Blame.parts(total, growth.from(), parts);
        if (grown.isEmpty()) {
            grown = Blame.parts(total, growth.from(), poll.tracks().of(Metric.UID_PROXIES, total.holder()));
        }
        // Over hours, unrelated load of the parts can add up to a ramp, and each part has had time to be judged itself.
        boolean quick = poll.now() - growth.from() < Parameters.LONGEST_RAMP;
        for (Track part : grown) {
            if (quick || part.readingsSince(growth.from()) < 2 * Parameters.FEWEST_READINGS) {
                claims.accept(claimOf(poll, part, Blame.growthOf(part, growth)));
            }
        }
        if (grown.isEmpty() && isDiffuse(poll, total, growth, parts)) {
            claims.accept(withInterface(
                    poll,
                    Claim.ofGrowth(
                            Kind.PROXY_GROWTH,
                            total,
                            growth,
                            total.holder()
                                    + " holds more and more Binder proxies, and no single app is known to send them"),
                    total,
                    growth));
        }
    }

    /**
     * Whether a total's growth is a leak although no one owner has it. Load spreads over many owners too, so the climb
     * must not be mostly in a few of them, and must have outgrown all load or outlasted the day.
     */
    private static boolean isDiffuse(Observation poll, Track total, Climb growth, List<Track> edges) {
        List<Track> parts = edges.isEmpty() ? poll.tracks().of(Metric.UID_PROXIES, total.holder()) : edges;
        int inFewOwners = parts.stream()
                .map(part -> Math.max(0, Math.max(part.gain(growth.from()), part.rise(growth.from()))))
                .sorted(Comparator.reverseOrder())
                .limit(FEW_OWNERS)
                .reduce(0, Integer::sum);
        return parts.isEmpty()
                || (inFewOwners < growth.rise() / 2
                        && (growth.rise() >= total.load() || poll.now() - growth.from() > Parameters.DAY));
    }

    /** A uid's count includes garbage. meminfo's follows a collection, and so is the most that can be alive. */
    private static boolean isGarbage(Observation poll, Climb growth) {
        Track collected = poll.tracks().get(Metric.PROXY_BINDERS, SYSTEM_SERVER);
        return collected != null
                && poll.now() - growth.from() < Parameters.LONGEST_RAMP
                && collected.lastTime() >= poll.now()
                && collected.value() < growth.baseline() + growth.rise() / 2;
    }

    private static void traceUid(Observation poll, Track uid, Climb growth, Consumer<Claim> claims) {
        if (isGarbage(poll, growth)) {
            return;
        }
        List<Track> parts = new ArrayList<>(poll.tracks().of(Metric.EDGE_REFS, SYSTEM_SERVER));
        parts.removeIf(edge -> !belongsTo(poll, edge.key.subject(), uid));
        Track part = Blame.part(uid, growth.from(), parts);
        Track dead = poll.tracks().get(Metric.BINDER_DEAD_REFS, SYSTEM_SERVER);
        if (part == null && dead != null && Blame.follows(dead, uid, growth.from())) {
            part = dead;
        }
        claims.accept(part == null ? byUid(poll, uid, growth) : claimOf(poll, part, Blame.growthOf(part, growth)));
    }

    private static boolean belongsTo(Observation poll, String process, Track uid) {
        return Objects.equals(poll.identities().uidOf(process), Integer.valueOf(uid.key.subject()))
                || (ProcessInfo.packageOf(process).equals(uid.key.process())
                        && ProcessInfo.userOf(process) == Integer.parseInt(uid.key.subject()) / Uids.PER_USER);
    }

    /** A uid's series is named by its package, which each user runs in a process of its own. */
    static String mainProcess(Track uid) {
        return ProcessInfo.inUserOf(uid.key.process(), Integer.valueOf(uid.key.subject()));
    }

    private static Claim claimOf(Observation poll, Track part, Climb growth) {
        return switch (part.key.metric()) {
            case EDGE_REFS -> live(poll, part, growth);
            case BINDER_DEAD_REFS -> dead(poll, part, growth);
            default -> byUid(poll, part, growth);
        };
    }

    private static Claim live(Observation poll, Track edge, Climb growth) {
        String owner = edge.key.subject();
        Claim claim = Claim.ofGrowth(
                Kind.PROXY_GROWTH, edge, growth, edge.holder() + " holds more and more Binder objects of " + owner);
        claim.culprit = owner;
        return withInterface(poll, claim, edge, growth);
    }

    private static Claim dead(Observation poll, Track dead, Climb growth) {
        Claim claim = Claim.ofGrowth(Kind.DEAD_PROXIES, dead, growth, "");
        List<Track> named = new ArrayList<>(poll.tracks().of(Metric.DEAD_EDGE_REFS, dead.holder()));
        named.removeIf(edge -> edge.key.subject().equals(Owners.UNSEEN));
        Track owner = Blame.sampled(dead, growth.from(), named);
        Track uid = Blame.part(dead, growth.from(), poll.tracks().of(Metric.UID_PROXIES, dead.holder()));
        if (owner != null) {
            claim.culprit = owner.key.subject();
            claim.series.add(owner.key);
        } else if (uid != null
                && poll.tracks().of(Metric.EDGE_REFS, dead.holder()).stream()
                        .noneMatch(edge ->
                                belongsTo(poll, edge.key.subject(), uid) && Blame.follows(edge, uid, growth.from()))) {
            // The uid's growth is not in living objects, so it is in these.
            blameUid(claim, uid);
        }
        // Objects die in heaps, with their owner. The uid's count takes them as they come, and so has the truer rate.
        poll.tracks().of(Metric.UID_PROXIES, dead.holder()).stream()
                .filter(sender -> claim.culprit != null && belongsTo(poll, claim.culprit, sender))
                .flatMap(sender -> Stream.ofNullable(sender.growth()))
                .forEach(sent -> claim.ratePerHour = sent.ratePerHour());
        claim.what = deadWhat(claim);
        return withInterface(poll, claim, dead, growth);
    }

    private static String deadWhat(Claim claim) {
        String owner = claim.culprit != null ? claim.culprit : claim.uid != null ? "uid " + claim.uid : null;
        return claim.holder + " keeps proxies to dead objects of "
                + requireNonNullElse(owner, "processes that were never seen running");
    }

    private static Claim byUid(Observation poll, Track uid, Climb growth) {
        Track deadRow = poll.tracks().get(new SeriesKey(Metric.INTERFACE_PROXIES, SYSTEM_SERVER, ProxyCounts.DEAD));
        boolean dead = Blame.follows(deadRow, uid, growth.from()) || outlivedOwner(poll, uid, growth);
        Claim claim = Claim.ofGrowth(dead ? Kind.DEAD_PROXIES : Kind.PROXY_GROWTH, uid, growth, "");
        blameUid(claim, uid);
        claim.what = dead
                ? deadWhat(claim)
                : SYSTEM_SERVER + " holds more and more Binder proxies from "
                        + requireNonNullElse(claim.culprit, "the packages of uid " + claim.uid);
        return withInterface(poll, claim, uid, growth);
    }

    /** Without root nothing says that a proxy is dead; a count that rises through its app's restarts implies it. */
    private static boolean outlivedOwner(Observation poll, Track uid, Climb growth) {
        return poll.identities().lives().restartsSince(mainProcess(uid), growth.from()) >= AppLives.RESTARTS_KEPT;
    }

    private static void blameUid(Claim claim, Track uid) {
        claim.uid = Integer.valueOf(uid.key.subject());
        claim.culprit = uid.key.process().isEmpty() ? null : uid.key.process();
    }

    private static Claim withInterface(Observation poll, Claim claim, Track track, Climb growth) {
        List<Track> rows = new ArrayList<>(poll.tracks().of(Metric.INTERFACE_PROXIES, claim.holder));
        rows.removeIf(row -> !isInterface(row.key.subject()));
        // With two leaks in one holder, each takes the interface that grew at its own pace.
        int lift = track.lift(growth.from());
        rows.stream()
                .filter(row -> Blame.follows(row, track, growth.from()) && row.lift(growth.from()) <= 3L * lift)
                .min(Comparator.comparingInt(row -> Math.abs(row.lift(growth.from()) - lift)))
                .ifPresent(row -> {
                    claim.subject = row.key.subject();
                    claim.series.add(row.key);
                });
        return claim;
    }

    public static boolean isInterface(String name) {
        return !name.isEmpty() && !name.startsWith("<") && !name.equals("null") && !name.equals("unknown");
    }

    private static @Nullable Claim pile(Observation poll, Track track) {
        Metric metric = track.key.metric();
        String owner = track.key.subject();
        if (metric == Metric.EDGE_REFS
                && track.value() >= LIVE_PILE
                && track.value() > STILL_GROWING * track.before(1)) {
            double before = Math.nextDown(poll.now());
            return live(
                    poll,
                    track,
                    new Climb(before, 0, track.value(), requireNonNullElse(track.ratePerHour(before), 0.0), true));
        }
        if (metric == Metric.BINDER_DEAD_REFS && track.value() >= DEAD_PILE) {
            Claim claim = Claim.ofLevel(Kind.DEAD_PROXIES, Severity.WARNING, track, "");
            Track bulk = Blame.bulk(track.value(), poll.tracks().of(Metric.DEAD_EDGE_REFS, track.holder()));
            claim.culprit = bulk == null || bulk.key.subject().equals(Owners.UNSEEN) ? null : bulk.key.subject();
            claim.what = deadWhat(claim);
            return claim;
        }
        // Three readings give the holder's collector time to free what a dead process left.
        if (metric == Metric.DEAD_EDGE_REFS
                && !owner.equals(Owners.UNSEEN)
                && track.readingsSince(0) >= 3
                && track.before(2) >= LEFT_BEHIND
                && track.value() >= LEFT_BEHIND) {
            Claim claim = Claim.ofLevel(Kind.DEAD_PROXIES, Severity.INFO, track, "");
            claim.culprit = owner;
            claim.what = deadWhat(claim);
            return claim;
        }
        return null;
    }
}
