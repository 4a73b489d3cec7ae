package dev.binderwatch.trend;

/**
 * A rise of the floor.
 *
 * @param from when the judged stretch begins
 * @param baseline the floor then
 * @param floor the floor now
 * @param sustained false for a climb that is steady but still small and short enough to be garbage or warm-up
 */
public record Growth(double from, int baseline, int floor, double ratePerHour, boolean sustained) {}
