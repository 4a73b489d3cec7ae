package dev.binderwatch.leak;

import dev.binderwatch.finding.SeriesKey;

/** The last reading of one series. */
public interface Count {
    SeriesKey key();

    int value();

    /** When it was taken, on the device's clock. */
    double lastTime();
}
