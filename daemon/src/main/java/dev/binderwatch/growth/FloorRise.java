package dev.binderwatch.growth;

/**
 * A rise of a counter's floor.
 *
 * @param from when it began, in device seconds
 * @param baseline the floor then
 * @param floor the floor now
 * @param sustained true once it is judged a leak; false while healthy load could still explain it
 */
public record FloorRise(double from, int baseline, int floor, double ratePerHour, boolean sustained) {
    /** Readings that reach this share of a rise's line still follow it. */
    private static final double NEAR_THE_LINE = 0.8;

    public int rise() {
        return floor - baseline;
    }

    FloorRise at(double otherRate) {
        return new FloorRise(from, baseline, floor, otherRate, sustained);
    }

    /** How long that rise took at this rate. */
    public double seconds() {
        return rise() * Parameters.HOUR / ratePerHour;
    }

    /** Whether the last reading is at most a fifth below its line, and at most an hour past its end. */
    public boolean mayGoOn(Series series) {
        double elapsed = series.lastTime() - from;
        return elapsed <= seconds() + Parameters.HOUR
                && series.last() - baseline >= NEAR_THE_LINE * ratePerHour * elapsed / Parameters.HOUR;
    }
}
