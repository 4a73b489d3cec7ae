package dev.binderwatch.leak;

import org.jspecify.annotations.Nullable;

/**
 * How fast a count rises.
 *
 * @param objects in the unit of the test that measured it: an hour, a round, or all the time between two dumps
 * @param error by how much {@code objects} may be off
 * @param perHour what a budget by the hour is held against; null if no clock tells
 * @param perRound the same for a budget by the round
 */
public record Rate(
        double objects,
        double error,
        @Nullable Double perHour,
        @Nullable Double perRound) {
    /** Two measurements of one leak by time agree to within a quarter, so each is given half of that. */
    private static final double ERROR_BY_TIME = 0.125;

    public static Rate perHour(double objects) {
        return new Rate(objects, objects * ERROR_BY_TIME, objects, null);
    }
}
