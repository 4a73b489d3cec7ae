package dev.binderwatch.parse.logs;

import dev.binderwatch.snapshot.Snapshot;

/**
 * A count that a log gave at one of several times.
 *
 * @param seconds when it was logged, on a clock that never goes back and starts at about the device's boot
 */
public record LoggedCount(double seconds, Snapshot snapshot) {}
