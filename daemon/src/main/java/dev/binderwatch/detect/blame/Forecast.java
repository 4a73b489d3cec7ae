package dev.binderwatch.detect.blame;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.leak.TableUse;
import dev.binderwatch.leak.Tables;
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

    /** Null where no limit applies: a native holder, or a user build that only ever runs out of memory. */
    public static @Nullable Forecast of(Claim claim, Observation poll) {
        if (claim.resource != null) {
            return claim.limit == null ? null : stated(claim, claim.resource, claim.limit);
        }
        Track main = poll.mainTrack(claim.identity());
        Double since = claim.since;
        return new Tables(poll)
                .firstToFill(
                        claim.identity(),
                        requireNonNullElse(claim.ratePerHour, 0.0),
                        count -> main != null && since != null && Blame.follows(poll.track(count), main, since),
                        count -> rateOf(poll.track(count), since))
                .map(filling -> of(filling, claim, main, poll))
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

    /** Whether Android refuses the app's next call. Only two of the caps stop the count one short of the limit. */
    @JsonIgnore
    public boolean isAtCap() {
        return resource.refusesAt(used, limit)
                && (used == limit || resource == Resource.NETWORK_CALLBACKS || resource == Resource.CONNECTIONS);
    }

    public boolean isFor(TableUse table) {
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

    private static Forecast of(Tables.Filling filling, Claim claim, @Nullable Track main, Observation poll) {
        TableUse table = filling.table();
        Track measure = poll.track(table.count());
        double own = requireNonNullElse(claim.ratePerHour, 0.0);
        double perObject = main == null || main.equals(measure) || own <= 0 ? 1 : filling.rate() / own;
        return new Forecast(
                table.process(),
                table.resource(),
                table.used(),
                table.limit(),
                secondsToFill(table.limit() - table.used(), filling.rate()),
                main == null ? requireNonNullElse(claim.value, 0) : countThen(claim, main, table, measure),
                perObject);
    }

    /** An estimate of a table is a sum of other counters, which the growth test does not judge itself. */
    private static double rateOf(Track table, @Nullable Double since) {
        FloorRise rise = table.growth();
        if (rise != null) {
            return rise.ratePerHour();
        }
        return table.load() == 0 && since != null && table.readingsSince(since) >= Parameters.FEWEST_READINGS
                ? requireNonNullElse(table.ratePerHour(since), 0.0)
                : 0;
    }

    /** The leak's own count at the time when the table was read, which may be before or after its own last reading. */
    private static int countThen(Claim claim, Track main, TableUse table, Track measure) {
        int value = requireNonNullElse(claim.value, 0);
        if (table.resource().isPerSender() && measure.lastTime() < main.firstTime()) {
            return table.used(); // That reading is of an earlier life of the app, and its objects have gone.
        }
        double gained = requireNonNullElse(claim.ratePerHour, 0.0)
                * Math.abs(measure.lastTime() - main.lastTime())
                / Parameters.HOUR;
        return measure.lastTime() < main.lastTime()
                ? value - (int) Math.min(gained, main.rise(measure.lastTime()))
                : value + (int) Math.min(gained, measure.rise(main.lastTime()));
    }

    private static @Nullable Double secondsToFill(int room, @Nullable Double ratePerHour) {
        return ratePerHour == null || ratePerHour <= 0
                ? null
                : Double.valueOf(Math.max(0, room) * Parameters.HOUR / ratePerHour);
    }
}
