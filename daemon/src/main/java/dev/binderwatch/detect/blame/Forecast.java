package dev.binderwatch.detect.blame;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.readings.Gauge;
import dev.binderwatch.detect.readings.Gauges;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.growth.Climb;
import dev.binderwatch.growth.Parameters;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The limit that a leak will reach first, and when.
 *
 * @param count the leak's own count at the time of {@code used}. The table may hold other objects too
 * @param perObject how many entries the table gains for each object of this leak
 */
public record Forecast(
        String process,
        Resource resource,
        int used,
        int limit,
        @Nullable Double seconds,
        int count,
        double perObject) {
    /** Two measurements of one climb differ by less than this. */
    private static final double CLEARLY_FASTER = 1.3;

    /** Null where no limit applies: a native holder, or a user build that only ever runs out of memory. */
    public static @Nullable Forecast of(Claim claim, Observation poll) {
        if (claim.resource != null) {
            return claim.limit == null ? null : stated(claim, claim.resource, claim.limit);
        }
        Gauges gauges = new Gauges(poll);
        List<@Nullable Gauge> fed = new ArrayList<>();
        Track main = claim.series.isEmpty() ? null : poll.tracks().get(claim.series.get(0));
        Gauge globals = gauges.globals(claim.holder);
        switch (claim.kind) {
            case PROXY_GROWTH, DEAD_PROXIES, BINDER_CYCLE -> {
                fed.add(gauges.proxyMap(claim.holder));
                fed.add(main == null ? null : perUid(claim, main, poll, gauges));
                fed.add(poll.limits().proxiesHoldGlobals() || rises(globals, main, claim) ? globals : null);
            }
            case CONNECTION_GROWTH -> {
                fed.add(gauges.connections(requireNonNullElse(claim.culprit, "")));
                fed.add(rises(globals, main, claim) ? globals : null);
                Gauge proxies = gauges.proxyMap(claim.holder);
                fed.add(rises(proxies, main, claim) ? proxies : null);
            }
            case GLOBAL_REF_GROWTH ->
                fed.add(
                        main != null && main.key.metric() == Metric.WEAK_GLOBAL_REFS
                                ? gauges.weakGlobals(claim.holder)
                                : globals);
            case DEATH_RECIPIENT_GROWTH -> {
                Gauge weak = gauges.weakGlobals(claim.holder);
                fed.add(rises(weak, main, claim) ? weak : globals);
            }
            case REGISTRY_GROWTH -> {
                fed.add(main == null ? null : gauges.own(main));
                // An entry is a Binder of the app in system_server, or one of system_server's in the app.
                String app = requireNonNullElse(claim.culprit, "");
                Stream.concat(
                                Stream.of(
                                        globals,
                                        gauges.weakGlobals(claim.holder),
                                        gauges.proxyMap(claim.holder),
                                        gauges.proxyMap(app)),
                                sentBy(claim, poll).map(gauges::perUid))
                        .filter(table -> rises(table, main, claim))
                        .forEach(fed::add);
            }
            case LOCAL_BINDER_GROWTH, STUCK_DESTROYING -> fed.add(globals);
            default -> fed.add(main == null ? null : gauges.own(main));
        }
        return fed.stream()
                .filter(Objects::nonNull)
                .map(gauge -> of(requireNonNull(gauge), claim, main))
                .min(Comparator.comparingDouble(forecast ->
                        forecast.seconds != null ? forecast.seconds : (double) forecast.limit - forecast.used))
                .orElse(null);
    }

    /** The same table once the leak has this count. It has a time only with a rate. */
    public Forecast at(@Nullable Integer value, @Nullable Double ratePerHour) {
        int now = value == null || value == count ? used : (int) Math.max(value, used + perObject * (value - count));
        return new Forecast(
                process,
                resource,
                now,
                limit,
                value == null || ratePerHour == null ? null : secondsToFill(limit - now, perObject * ratePerHour),
                requireNonNullElse(value, count),
                perObject);
    }

    /** Whether Android refuses the app's next call. Some caps count that call too, so the table stops one short. */
    @JsonIgnore
    public boolean isAtCap() {
        return resource.isPerSender() && resource != Resource.UID_PROXIES && used >= limit - 1 && used <= limit;
    }

    public boolean isFor(Gauge table) {
        return resource == table.resource() && process.equals(table.process());
    }

    /** For a claim that is about a limit itself. */
    private static Forecast stated(Claim claim, Resource resource, int limit) {
        int used = requireNonNullElse(claim.value, 0);
        boolean clients = resource.isPerSender() && resource != Resource.UID_PROXIES;
        return new Forecast(
                clients ? requireNonNullElse(claim.culprit, "") : claim.holder,
                resource,
                used,
                limit,
                claim.value == null ? null : secondsToFill(limit - used, claim.ratePerHour),
                used,
                1);
    }

    /** The series that count what the claim's app has sent to its holder. */
    private static Stream<Track> sentBy(Claim claim, Observation poll) {
        Identities identities = poll.identities();
        String app = requireNonNullElse(claim.culprit, "");
        return Stream.concat(
                poll.tracks().of(Metric.UID_PROXIES, claim.holder).stream()
                        .filter(uid -> uid.key.subject().equals(String.valueOf(claim.uid))
                                || (!app.isEmpty() && identities.sameApp(app, uid.key.process()))),
                poll.tracks().of(Metric.EDGE_REFS, claim.holder).stream()
                        .filter(edge -> identities.sameApp(edge.key.subject(), app)));
    }

    /** A table fills as fast as everything that leaks into it, which may be more than this one leak. */
    private static Forecast of(Gauge gauge, Claim claim, @Nullable Track main) {
        Climb whole = gauge.track().growth();
        Double rate =
                claim.ratePerHour != null && whole != null && whole.ratePerHour() > CLEARLY_FASTER * claim.ratePerHour
                        ? Double.valueOf(whole.ratePerHour())
                        : claim.ratePerHour;
        boolean own = main == null || main.key.equals(gauge.track().key);
        double perObject = own || rate == null || claim.ratePerHour == null || claim.ratePerHour <= 0
                ? 1
                : rate / claim.ratePerHour;
        return new Forecast(
                gauge.process(),
                gauge.resource(),
                gauge.used(),
                gauge.limit(),
                secondsToFill(gauge.limit() - gauge.used(), rate),
                requireNonNullElse(claim.value, 0) + (main == null ? 0 : gainedBy(gauge.track(), main, perObject)),
                perObject);
    }

    /** The two are read at different times. This is what the leak had gained, or had yet to gain, when the table was read. */
    private static int gainedBy(Track table, Track main, double perObject) {
        return table.lastTime() < main.lastTime()
                ? -main.rise(table.lastTime())
                : (int) (table.rise(main.lastTime()) / perObject);
    }

    private static @Nullable Double secondsToFill(int room, @Nullable Double ratePerHour) {
        return ratePerHour == null || ratePerHour <= 0
                ? null
                : Double.valueOf(Math.max(0, room) * Parameters.HOUR / ratePerHour);
    }

    private static boolean rises(@Nullable Gauge gauge, @Nullable Track main, Claim claim) {
        return gauge != null && main != null && claim.since != null && Blame.follows(gauge.track(), main, claim.since);
    }

    private static @Nullable Gauge perUid(Claim claim, Track main, Observation poll, Gauges gauges) {
        Integer uid = claim.uid != null || claim.culprit == null
                ? claim.uid
                : poll.identities().uidOf(claim.culprit);
        if (Objects.equals(uid, Limits.SYSTEM_UID) || (uid == null && claim.culprit == null)) {
            return null;
        }
        // The uid's own count is what the kill goes by, but it is read less often than the kernel's.
        Track counted = poll.tracks().of(Metric.UID_PROXIES, claim.holder).stream()
                .filter(track -> track.key.subject().equals(String.valueOf(uid)))
                .findFirst()
                .orElse(main);
        return gauges.perUid(counted.value() >= main.value() || counted.lastTime() >= main.lastTime() ? counted : main);
    }
}
