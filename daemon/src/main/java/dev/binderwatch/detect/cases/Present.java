package dev.binderwatch.detect.cases;

import dev.binderwatch.detect.blame.Forecast;
import org.jspecify.annotations.Nullable;

/**
 * A leak's figures as of the last reading of its main counter. These are what the user reads. The {@link Measurement}
 * keeps those of the last claim, which may be from before a kill or before the count stopped.
 *
 * @param ratePerHour the rate now, or when it last grew
 * @param forecast has a time only while it grows
 * @param readAt the device time of that reading
 * @param growingSince when the rise that the rate is of began
 * @param lifeBegan readings before this time are of a process that has died since; null if none has
 * @param stretch null until the leak is first interrupted, or first stops
 * @param scatter how many objects its count usually falls behind its rate, through pauses and garbage
 */
public record Present(
        @Nullable Integer value,
        @Nullable Double ratePerHour,
        @Nullable Forecast forecast,
        boolean growing,
        double readAt,
        double growingSince,
        @Nullable Double lifeBegan,
        @Nullable Stretch stretch,
        double scatter) {
    /**
     * The readings since the leak last stopped, or last began again.
     *
     * @param earlierRate its rate before them, which stands until they contradict it
     */
    public record Stretch(double since, double earlierRate) {}

    /** The figures of a claim, as they are. */
    public static Present of(Measurement claimed, boolean growing) {
        return new Present(
                        null,
                        null,
                        null,
                        false,
                        claimed.objects().claimedAt(),
                        claimed.objects().since(),
                        null,
                        null,
                        0)
                .showing(claimed.value(), claimed.ratePerHour(), claimed.forecast(), growing);
    }

    Present showing(@Nullable Integer count, @Nullable Double rate, @Nullable Forecast limit, boolean grows) {
        Forecast now = limit == null ? null : limit.at(count, grows ? rate : null);
        return new Present(count, rate, now, grows, readAt, growingSince, lifeBegan, stretch, scatter);
    }

    Present read(double at, double since, @Nullable Stretch now, double usualScatter) {
        return new Present(value, ratePerHour, forecast, growing, at, since, lifeBegan, now, usualScatter);
    }

    /** A death has ended the life that the readings so far are of. */
    public Present interrupted() {
        double began = Math.nextUp(readAt);
        Stretch next = ratePerHour == null ? null : new Stretch(began, ratePerHour);
        return new Present(value, ratePerHour, forecast, false, readAt, growingSince, began, next, scatter)
                .showing(value, ratePerHour, forecast, false);
    }

    /** Whether it has been seen to stop, or has been interrupted, since it last grew. */
    boolean hasStopped() {
        return stretch != null && stretch.since > growingSince;
    }

    @Nullable
    Double secondsToLimit() {
        return forecast == null ? null : forecast.seconds();
    }
}
