package dev.binderwatch.finding;

import org.jspecify.annotations.Nullable;

/**
 * A rise that it is too early to call a leak or healthy load.
 *
 * @param rise the objects that it has added so far
 * @param secondsNeeded how much longer it must go on at this rate to be judged a leak, on the device's clock; 0 if
 *     waiting would not decide it, because the load that caused it is over
 * @param baseline the counter's floor before the rise; null if that is not known
 * @param limit the limit that the counter is heading for; null if there is none, or it is not known
 */
public record Undecided(
        SeriesKey series,
        int rise,
        double ratePerHour,
        double secondsNeeded,
        @Nullable Integer baseline,
        @Nullable Integer limit) {
    public Undecided(SeriesKey series, int rise, double ratePerHour, double secondsNeeded) {
        this(series, rise, ratePerHour, secondsNeeded, null, null);
    }
}
